from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="WrongPassword",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("who", models.CharField(db_index=True, max_length=64)),
                ("place", models.CharField(choices=[("sign-in", "Sign In"), ("signing", "Signing")], max_length=10)),
                ("at", models.DateTimeField(db_index=True)),
            ],
        ),
    ]
