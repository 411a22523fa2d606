import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("sites", "0009_indexes_of_holders"),
    ]

    operations = [
        migrations.CreateModel(
            name="InferredValues",
            fields=[
                (
                    "site",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="sites.site",
                    ),
                ),
                ("entries", models.JSONField(default=list)),
            ],
        ),
    ]
