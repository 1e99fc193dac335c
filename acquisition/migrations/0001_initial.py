import uuid

import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("patients", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Device",
            fields=[
                ("search_key", models.TextField(default="", editable=False)),
                (
                    "id",
                    models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False),
                ),
                ("name", models.CharField(max_length=100)),
                (
                    "kind",
                    models.CharField(
                        choices=[("ambulance", "Ambulance"), ("wearable", "Wearable")],
                        default="ambulance",
                        max_length=20,
                    ),
                ),
                ("token_digest", models.CharField(editable=False, max_length=64, unique=True)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("revoked_at", models.DateTimeField(blank=True, null=True)),
                (
                    "wire_format",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("framed", "Our framed stream"),
                            ("sketch", "Common AD8232 sketch"),
                            ("pic", "First-generation PIC"),
                            ("wearable", "Chest wearable"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "fs",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(50),
                            django.core.validators.MaxValueValidator(2000),
                        ],
                        verbose_name="sampling rate (Hz)",
                    ),
                ),
                (
                    "counts_per_mv",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0.001),
                            django.core.validators.MaxValueValidator(1000000000.0),
                        ],
                        verbose_name="counts per mV",
                    ),
                ),
                ("clock_trusted", models.BooleanField(blank=True, null=True)),
                (
                    "axis_unit",
                    models.CharField(blank=True, choices=[("g", "g"), ("m/s2", "m/s²")], max_length=10),
                ),
                ("last_contact_at", models.DateTimeField(blank=True, null=True)),
                ("version", models.CharField(blank=True, max_length=40)),
                ("backlog_recordings", models.PositiveIntegerField(default=0)),
                ("backlog_s", models.FloatField(default=0)),
                ("refused", models.JSONField(blank=True, default=list)),
                ("problem", models.CharField(blank=True, max_length=300)),
                ("latitude", models.FloatField(blank=True, null=True)),
                ("longitude", models.FloatField(blank=True, null=True)),
                ("position_at", models.DateTimeField(blank=True, null=True)),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Recording",
            fields=[
                (
                    "id",
                    models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False),
                ),
                (
                    "source",
                    models.CharField(
                        choices=[("ambulance", "Ambulance"), ("home", "Home"), ("file", "File")],
                        max_length=20,
                    ),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[("open", "Open"), ("finished", "Finished"), ("abandoned", "Abandoned")],
                        default="open",
                        max_length=20,
                    ),
                ),
                ("started_at", models.DateTimeField(db_index=True)),
                ("reported_start", models.DateTimeField(null=True)),
                ("created_at", models.DateTimeField(db_index=True, default=django.utils.timezone.now)),
                ("last_frame_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("closed_at", models.DateTimeField(null=True)),
                ("archived_at", models.DateTimeField(null=True)),
                ("fs", models.FloatField()),
                ("leads", models.JSONField()),
                ("counts_per_mv", models.FloatField(null=True)),
                ("clock_trusted", models.BooleanField(default=True)),
                ("adc_range", models.JSONField(null=True)),
                ("pass_band_hz", models.JSONField(null=True)),
                ("motion_fs", models.FloatField(null=True)),
                ("received", models.JSONField(default=list)),
                ("declared_count", models.BigIntegerField(null=True)),
                ("compact", models.BooleanField(default=True)),
                (
                    "device",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="recordings",
                        to="acquisition.device",
                    ),
                ),
                (
                    "patient",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="recordings",
                        to="patients.patient",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Block",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("stream", models.PositiveSmallIntegerField(choices=[(0, "Ecg"), (1, "Motion")])),
                ("start", models.BigIntegerField()),
                ("stop", models.BigIntegerField()),
                ("data", models.BinaryField()),
                (
                    "recording",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="blocks",
                        to="acquisition.recording",
                    ),
                ),
            ],
        ),
        migrations.AddIndex(
            model_name="recording",
            index=models.Index(
                condition=models.Q(("state", "open")), fields=["last_frame_at"], name="open_recordings"
            ),
        ),
        migrations.AddIndex(
            model_name="recording",
            index=models.Index(
                condition=models.Q(("compact", False)), fields=["state"], name="loose_recordings"
            ),
        ),
        migrations.AddIndex(
            model_name="recording",
            index=models.Index(fields=["patient", "started_at"], name="recordings_by_patient"),
        ),
        migrations.AddConstraint(
            model_name="block",
            constraint=models.UniqueConstraint(fields=("recording", "stream", "start"), name="one_block"),
        ),
    ]
