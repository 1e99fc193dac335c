from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("review", "0001_initial")]

    operations = [
        migrations.AddField(
            model_name="case", name="read_length", field=models.BigIntegerField(db_default=0, default=0)
        ),
    ]
