from django.db import migrations, models

import uncertainty_lab.core.jsontext


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Outcome",
            fields=[
                ("name", models.CharField(max_length=64, primary_key=True, serialize=False)),
                ("fingerprint", models.CharField(max_length=64)),
                ("scopes", uncertainty_lab.core.jsontext.JSONTextField(null=True)),
                ("created_at", models.DateTimeField(db_index=True)),
                ("status", models.PositiveSmallIntegerField()),
                ("headers", uncertainty_lab.core.jsontext.JSONTextField()),
                ("content", models.BinaryField()),
            ],
        ),
    ]
