from typing import Any

import django.utils.timezone
from django.db import migrations, models


def end_access_of_leavers(apps: Any, schema_editor: Any) -> None:
    """Earlier releases only suspended the tokens and sessions of a user who was switched off."""
    tokens = apps.get_model("accounts", "Token").objects
    tokens.filter(user__is_active=False, revoked=None).update(revoked=django.utils.timezone.now())
    apps.get_model("accounts", "User").objects.filter(is_active=False).update(access_version=1)


class Migration(migrations.Migration):

    dependencies = [
        ('accounts', '0003_organisations'),
    ]

    operations = [
        migrations.CreateModel(
            name='FormReceipt',
            fields=[
                ('digest', models.CharField(max_length=64, primary_key=True, serialize=False)),
                ('sender', models.CharField(db_index=True, max_length=64)),
                ('page', models.CharField(max_length=64)),
                ('attempt', models.UUIDField()),
                ('at', models.DateTimeField(db_index=True, default=django.utils.timezone.now)),
                ('encrypted_answer', models.BinaryField(null=True)),
                ('last_change_id', models.BigIntegerField(null=True)),
            ],
        ),
        migrations.AddField(
            model_name='user',
            name='access_version',
            field=models.PositiveIntegerField(db_default=0, default=0, editable=False),
        ),
        migrations.RunPython(end_access_of_leavers, migrations.RunPython.noop),
    ]
