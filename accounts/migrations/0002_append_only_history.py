from django.db import migrations

from accounts import append_only


class Migration(migrations.Migration):
    dependencies = [("accounts", "0001_initial")]

    operations = [
        migrations.RunPython(
            lambda _, editor: append_only.protect(editor.connection),
            lambda _, editor: append_only.unprotect(editor.connection),
        )
    ]
