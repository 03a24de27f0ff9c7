from django.db import migrations, models

import uncertainty_lab.audit.models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Head",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("sequence", models.BigIntegerField(default=0)),
                ("last_seal", models.CharField(blank=True, max_length=64)),
                ("seal", models.CharField(blank=True, max_length=64)),
            ],
        ),
        migrations.CreateModel(
            name="Entry",
            fields=[
                ("sequence", models.BigIntegerField(primary_key=True, serialize=False)),
                ("at", models.DateTimeField(db_index=True)),
                ("username", models.CharField(blank=True, db_index=True, max_length=150)),
                ("name", models.CharField(blank=True, max_length=200)),
                ("action", models.CharField(max_length=60)),
                ("record_type", models.CharField(max_length=60)),
                ("record_id", models.BigIntegerField()),
                ("record_name", models.CharField(max_length=300)),
                ("old", uncertainty_lab.audit.models.ValuesField()),
                ("new", uncertainty_lab.audit.models.ValuesField()),
                ("basis", uncertainty_lab.audit.models.ValuesField(default=dict)),
                ("deleted", models.BooleanField(default=False)),
                ("previous", models.CharField(blank=True, max_length=64)),
                ("seal", models.CharField(max_length=64)),
            ],
            options={
                "verbose_name": "audit entry",
                "ordering": ("-sequence",),
                "abstract": False,
                "base_manager_name": "objects",
                "indexes": [
                    models.Index(fields=["record_type", "record_id"], name="audit_entry_record__f9f384_idx"),
                    models.Index(fields=["action", "record_type", "sequence"], name="entry_by_action"),
                ],
            },
        ),
    ]
