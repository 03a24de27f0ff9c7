import django.contrib.auth.validators
import django.core.validators
import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import uncertainty_lab.accounts.models
import uncertainty_lab.core.jsontext


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="User",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("password", models.CharField(max_length=128, verbose_name="password")),
                ("last_login", models.DateTimeField(blank=True, null=True, verbose_name="last login")),
                (
                    "username",
                    models.CharField(
                        max_length=150,
                        unique=True,
                        validators=[django.contrib.auth.validators.UnicodeUsernameValidator()],
                        verbose_name="user name",
                    ),
                ),
                (
                    "name",
                    models.CharField(
                        help_text="As it should print on a certificate.", max_length=200, verbose_name="full name"
                    ),
                ),
                (
                    "function",
                    models.CharField(
                        blank=True, help_text="Printed with the name, such as Quality manager.", max_length=200
                    ),
                ),
                ("roles", uncertainty_lab.core.jsontext.JSONTextField(default=list)),
                ("is_active", models.BooleanField(default=True, verbose_name="May sign in")),
            ],
            options={
                "verbose_name": "person",
                "ordering": ("name", "pk"),
            },
        ),
        migrations.CreateModel(
            name="Laboratory",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=200)),
                ("address", models.TextField(blank=True, max_length=500)),
                ("accreditation_number", models.CharField(blank=True, max_length=100)),
                ("logo", models.BinaryField(blank=True, default=b"")),
                ("paper", models.CharField(choices=[("A4", "A4"), ("Letter", "Letter")], default="A4", max_length=10)),
                (
                    "time_zone",
                    models.CharField(choices=uncertainty_lab.accounts.models.time_zones, default="UTC", max_length=64),
                ),
                (
                    "date_format",
                    models.CharField(
                        choices=[
                            ("iso", "2026-03-31"),
                            ("day-month-name", "31 Mar 2026"),
                            ("day-month-dots", "31.03.2026"),
                            ("day-month", "31/03/2026"),
                            ("month-day", "03/31/2026"),
                        ],
                        default="iso",
                        max_length=20,
                    ),
                ),
                (
                    "decimal_mark",
                    models.CharField(
                        choices=[(".", "Point: 12.5"), (",", "Comma: 12,5")],
                        default=".",
                        help_text="For pages, forms and new PDFs. Formulas, JSON and the API always use the point.",
                        max_length=1,
                    ),
                ),
                (
                    "review_months",
                    models.PositiveSmallIntegerField(
                        default=12,
                        help_text="Counted from a budget's approval, or from its last periodic review.",
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(120),
                        ],
                        verbose_name="months between budget reviews",
                    ),
                ),
                (
                    "number_prefix",
                    models.CharField(
                        blank=True,
                        help_text="With CAL-, certificates are numbered CAL-2026-00001 and so on.",
                        max_length=12,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A[A-Za-z0-9-]*\\Z", "Use letters, digits and hyphens."
                            )
                        ],
                    ),
                ),
                (
                    "public_url",
                    models.CharField(
                        blank=True,
                        help_text="Where clients reach this server, such as https://lab.example.com. Certificates then get a QR code.",
                        max_length=200,
                        validators=[
                            django.core.validators.URLValidator(["http", "https"]),
                            django.core.validators.RegexValidator("\\A[^?#@]*\\Z", "Leave out any ?, # or @ part."),
                        ],
                        verbose_name="public address",
                    ),
                ),
                (
                    "timestamp_url",
                    models.CharField(
                        blank=True,
                        help_text="The address of an RFC 3161 service. Every PDF then gets its time stamp, and nothing is issued while it fails.",
                        max_length=200,
                        validators=[
                            django.core.validators.URLValidator(["http", "https"]),
                            django.core.validators.RegexValidator("\\A[^#@]*\\Z", "Leave out any # or @ part."),
                        ],
                        verbose_name="time-stamp service",
                    ),
                ),
                (
                    "traceability",
                    models.TextField(
                        blank=True,
                        help_text="Offered on each new calibration certificate.",
                        max_length=2000,
                        verbose_name="traceability statement",
                    ),
                ),
                (
                    "self_approval",
                    models.BooleanField(
                        default=False,
                        help_text="For a laboratory of one. Each revision approved this way says so.",
                        verbose_name="Authors may approve their own budgets",
                    ),
                ),
            ],
            options={
                "constraints": [models.CheckConstraint(condition=models.Q(("pk", 1)), name="one_laboratory")],
            },
        ),
        migrations.CreateModel(
            name="Token",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(help_text="What will use it, such as LIMS.", max_length=100)),
                ("digest", models.BinaryField(max_length=32, unique=True)),
                ("hint", models.CharField(max_length=12)),
                ("scopes", uncertainty_lab.core.jsontext.JSONTextField(blank=True, null=True)),
                ("expires_on", models.DateField(blank=True, null=True, verbose_name="last day of use")),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("revoked_at", models.DateTimeField(blank=True, null=True)),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="tokens", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
            options={
                "ordering": ("-pk",),
            },
        ),
    ]
