import uuid

import django.db.models.deletion
import django.db.models.functions.text
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import accounts.validators


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Patient",
            fields=[
                ("search_key", models.TextField(default="", editable=False)),
                (
                    "id",
                    models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False),
                ),
                ("name", models.CharField(blank=True, max_length=200)),
                ("identifier", models.CharField(blank=True, max_length=100)),
                (
                    "birth_date",
                    models.DateField(
                        blank=True,
                        db_index=True,
                        null=True,
                        validators=[accounts.validators.plausible_birth_date],
                        verbose_name="date of birth",
                    ),
                ),
                (
                    "sex",
                    models.CharField(
                        blank=True, choices=[("female", "Female"), ("male", "Male")], max_length=10
                    ),
                ),
                (
                    "blood_type",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("O+", "O+"),
                            ("O-", "O−"),
                            ("A+", "A+"),
                            ("A-", "A−"),
                            ("B+", "B+"),
                            ("B-", "B−"),
                            ("AB+", "AB+"),
                            ("AB-", "AB−"),
                        ],
                        max_length=3,
                    ),
                ),
                ("conditions", models.TextField(blank=True, max_length=4000)),
                ("hypertension", models.BooleanField(default=False)),
                ("diabetes", models.BooleanField(default=False)),
                ("smoker", models.BooleanField(default=False)),
                ("high_cholesterol", models.BooleanField(default=False)),
                ("obesity", models.BooleanField(default=False)),
                (
                    "family_history",
                    models.BooleanField(default=False, verbose_name="family history of heart disease"),
                ),
                ("heart_disease", models.BooleanField(default=False, verbose_name="earlier heart disease")),
                ("stroke", models.BooleanField(default=False, verbose_name="earlier stroke")),
                ("unknown", models.BooleanField(default=False)),
                ("created_at", models.DateTimeField(db_index=True, default=django.utils.timezone.now)),
                ("archived_at", models.DateTimeField(blank=True, null=True)),
                ("revision", models.PositiveIntegerField(default=0, editable=False)),
                (
                    "merged_into",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="merged",
                        to="patients.patient",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Photo",
            fields=[
                (
                    "patient",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="photo",
                        serialize=False,
                        to="patients.patient",
                    ),
                ),
                ("jpeg", models.BinaryField()),
            ],
        ),
        migrations.CreateModel(
            name="CareLink",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("ended_at", models.DateTimeField(blank=True, null=True)),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="care_links",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "patient",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="care_links",
                        to="patients.patient",
                    ),
                ),
            ],
        ),
        migrations.AddIndex(
            model_name="patient",
            index=models.Index(fields=["archived_at", "created_at"], name="patients_by_standing"),
        ),
        migrations.AddIndex(
            model_name="patient",
            index=models.Index(
                django.db.models.functions.text.Lower("identifier"), name="patients_by_identifier"
            ),
        ),
        migrations.AddConstraint(
            model_name="carelink",
            constraint=models.UniqueConstraint(
                condition=models.Q(("ended_at", None)), fields=("patient", "user"), name="one_care_link"
            ),
        ),
    ]
