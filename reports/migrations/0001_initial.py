import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import uncertainty_lab.core.jsontext


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("budgets", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Certificate",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("draft", "Draft"),
                            ("issued", "Issued"),
                            ("superseded", "Superseded"),
                            ("withdrawn", "Withdrawn"),
                            ("void", "Void"),
                        ],
                        default="draft",
                        max_length=20,
                    ),
                ),
                ("status_note", models.TextField(blank=True)),
                ("serial", models.PositiveIntegerField(blank=True, null=True, unique=True)),
                ("number", models.CharField(blank=True, db_index=True, max_length=40)),
                ("version", models.PositiveIntegerField(default=1)),
                ("client_name", models.CharField(max_length=300, verbose_name="client")),
                ("client_address", models.TextField(max_length=1000, verbose_name="client's address")),
                ("item_description", models.TextField(max_length=2000, verbose_name="item")),
                ("item_identifier", models.CharField(max_length=200, verbose_name="serial or sample number")),
                (
                    "reference",
                    models.CharField(
                        blank=True,
                        db_index=True,
                        help_text="Your own job or LIMS number. It is not printed.",
                        max_length=200,
                    ),
                ),
                ("received_on", models.DateField(blank=True, null=True, verbose_name="date received")),
                ("performed_on", models.DateField(db_index=True, verbose_name="date of work")),
                (
                    "place",
                    models.CharField(
                        blank=True,
                        help_text="Only if not at the laboratory.",
                        max_length=500,
                        verbose_name="place of work",
                    ),
                ),
                (
                    "conditions",
                    models.TextField(
                        blank=True,
                        help_text="Temperature, humidity and the like. A calibration must state them.",
                        max_length=2000,
                    ),
                ),
                ("actual_conditions", uncertainty_lab.core.jsontext.JSONTextField(blank=True, default=dict)),
                (
                    "due_on",
                    models.DateField(
                        blank=True, help_text="Only if agreed with the client.", null=True, verbose_name="due again"
                    ),
                ),
                (
                    "deviations",
                    models.TextField(blank=True, max_length=5000, verbose_name="deviations from the method"),
                ),
                (
                    "traceability",
                    models.TextField(
                        blank=True,
                        help_text="A calibration must have one.",
                        max_length=2000,
                        verbose_name="traceability statement",
                    ),
                ),
                ("excluding", models.CharField(blank=True, max_length=500, verbose_name="U excludes the effect of")),
                (
                    "specification",
                    models.CharField(blank=True, help_text="Where the limits come from.", max_length=300),
                ),
                (
                    "method_result_name",
                    models.CharField(blank=True, max_length=100, verbose_name="name of the method's own result"),
                ),
                ("remarks", models.TextField(blank=True, max_length=5000)),
                (
                    "report_uncertainty",
                    models.BooleanField(
                        default=True, verbose_name="State the uncertainty, and attach the budget and readings"
                    ),
                ),
                (
                    "relative_uncertainty",
                    models.BooleanField(default=False, verbose_name="Also give U as a percentage"),
                ),
                (
                    "report_probability",
                    models.BooleanField(default=False, verbose_name="Give the probability of conformance and the TUR"),
                ),
                ("budget_annex", models.BooleanField(default=False, verbose_name="Print the budget table as an annex")),
                (
                    "as_received",
                    models.BooleanField(default=False, verbose_name="Tested as received; sampling is not included"),
                ),
                ("amendment_reason", models.TextField(blank=True, max_length=2000)),
                ("reevaluated", models.BooleanField(default=False)),
                ("verify_token", models.CharField(blank=True, db_index=True, max_length=40)),
                ("standards_objections", uncertainty_lab.core.jsontext.JSONTextField(blank=True, default=list)),
                ("standards_reason", models.TextField(blank=True, max_length=2000)),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("issued_at", models.DateTimeField(blank=True, db_index=True, null=True)),
                ("frozen", models.TextField(blank=True)),
                (
                    "created_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "issued_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "replaces",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="corrections",
                        to="reports.certificate",
                    ),
                ),
                (
                    "revision",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="certificates", to="budgets.revision"
                    ),
                ),
            ],
            options={
                "ordering": ("-pk",),
                "abstract": False,
                "base_manager_name": "objects",
            },
        ),
        migrations.CreateModel(
            name="Client",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("key", models.CharField(max_length=900, unique=True)),
                ("name", models.CharField(max_length=300)),
                ("address", models.TextField(blank=True)),
            ],
            options={
                "ordering": ("key",),
            },
        ),
        migrations.CreateModel(
            name="SignedPdf",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("content", models.BinaryField()),
                ("sha256", models.CharField(db_index=True, max_length=64)),
            ],
            options={
                "verbose_name": "signed PDF",
                "abstract": False,
                "base_manager_name": "objects",
            },
        ),
        migrations.CreateModel(
            name="SigningKey",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("fingerprint", models.CharField(db_index=True, max_length=64)),
                ("subject", models.TextField()),
                ("issuer", models.TextField()),
                ("chain", models.TextField()),
                ("valid_from", models.DateTimeField()),
                ("valid_until", models.DateTimeField()),
                ("installed_at", models.DateTimeField(auto_now_add=True)),
            ],
            options={
                "ordering": ("-pk",),
                "abstract": False,
                "base_manager_name": "objects",
            },
        ),
        migrations.CreateModel(
            name="Agreement",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "client_name",
                    models.CharField(
                        help_text="As it is written on their certificates.", max_length=300, verbose_name="client"
                    ),
                ),
                ("client_key", models.CharField(db_index=True, max_length=900)),
                (
                    "rule",
                    models.CharField(
                        choices=[
                            ("simple", "Simple acceptance (shared risk)"),
                            ("guarded", "Guarded acceptance"),
                            ("four-way", "Guarded, with conditional results"),
                            ("method-6", "Managed guard band (Method 6)"),
                        ],
                        max_length=20,
                        verbose_name="decision rule",
                    ),
                ),
                ("guard_factor", models.FloatField(blank=True, null=True, verbose_name="guard band ÷ U")),
                ("agreed_on", models.DateField(help_text="It applies to work done from this day on.")),
                (
                    "reference",
                    models.CharField(
                        help_text="The order, quotation or letter in which it was agreed.", max_length=300
                    ),
                ),
                ("recorded_at", models.DateTimeField(auto_now_add=True)),
                (
                    "procedure",
                    models.ForeignKey(
                        blank=True,
                        help_text="Leave empty if it covers all work.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="budgets.procedure",
                    ),
                ),
                (
                    "recorded_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
            options={
                "verbose_name": "agreed rule",
                "ordering": ("-agreed_on", "-pk"),
                "abstract": False,
                "base_manager_name": "objects",
            },
        ),
        migrations.CreateModel(
            name="Item",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("key", models.CharField(max_length=600)),
                ("identifier", models.CharField(max_length=200)),
                ("description", models.TextField()),
                (
                    "client",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="items", to="reports.client"
                    ),
                ),
            ],
            options={
                "ordering": ("key",),
            },
        ),
        migrations.CreateModel(
            name="Point",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveIntegerField()),
                ("label", models.CharField(blank=True, max_length=200)),
                ("inputs", uncertainty_lab.core.jsontext.JSONTextField()),
                ("lower", models.FloatField(blank=True, null=True)),
                ("upper", models.FloatField(blank=True, null=True)),
                (
                    "stage",
                    models.CharField(
                        blank=True,
                        choices=[("before", "Before adjustment"), ("after", "After adjustment")],
                        max_length=10,
                    ),
                ),
                ("method_result", models.CharField(blank=True, max_length=40)),
                ("result", uncertainty_lab.core.jsontext.JSONTextField()),
                (
                    "agreement",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="reports.agreement",
                    ),
                ),
                (
                    "certificate",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="points", to="reports.certificate"
                    ),
                ),
                (
                    "revision",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="points", to="budgets.revision"
                    ),
                ),
            ],
            options={
                "ordering": ("position",),
                "abstract": False,
                "base_manager_name": "objects",
            },
        ),
        migrations.AddField(
            model_name="certificate",
            name="pdf",
            field=models.OneToOneField(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="certificate",
                to="reports.signedpdf",
            ),
        ),
        migrations.CreateModel(
            name="BudgetReport",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("signed_at", models.DateTimeField()),
                (
                    "revision",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="reports", to="budgets.revision"
                    ),
                ),
                (
                    "signed_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "pdf",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="%(class)s", to="reports.signedpdf"
                    ),
                ),
            ],
            options={
                "ordering": ("-pk",),
                "abstract": False,
                "base_manager_name": "objects",
            },
        ),
        migrations.AddField(
            model_name="signedpdf",
            name="key",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to="reports.signingkey"
            ),
        ),
        migrations.CreateModel(
            name="Trigram",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("letters", models.CharField(max_length=3)),
                ("block", models.PositiveIntegerField()),
                ("holders", models.BinaryField()),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("letters", "block"), name="one_trigram_per_block")],
            },
        ),
        migrations.CreateModel(
            name="Validation",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("signed_at", models.DateTimeField()),
                ("passed", models.BooleanField()),
                ("cases", models.PositiveIntegerField()),
                ("failures", models.PositiveIntegerField()),
                ("software", models.CharField(max_length=40)),
                ("frozen", models.TextField()),
                (
                    "pdf",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="%(class)s", to="reports.signedpdf"
                    ),
                ),
                (
                    "signed_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
            options={
                "verbose_name": "software validation",
                "ordering": ("-pk",),
                "abstract": False,
                "base_manager_name": "objects",
            },
        ),
        migrations.CreateModel(
            name="Filing",
            fields=[
                (
                    "certificate",
                    models.OneToOneField(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        primary_key=True,
                        related_name="filing",
                        serialize=False,
                        to="reports.certificate",
                    ),
                ),
                ("words", models.TextField()),
                (
                    "client",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="filings",
                        to="reports.client",
                    ),
                ),
                (
                    "item",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="filings", to="reports.item"
                    ),
                ),
            ],
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.UniqueConstraint(fields=("client", "key"), name="one_item_per_identifier"),
        ),
        migrations.AddIndex(
            model_name="certificate",
            index=models.Index(fields=["status", "id"], name="reports_cer_status_6706b0_idx"),
        ),
        migrations.AddIndex(
            model_name="filing",
            index=models.Index(fields=["client", "certificate"], name="reports_fil_client__a97de9_idx"),
        ),
    ]
