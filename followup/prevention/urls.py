from django.urls import include, path

from followup.prevention import api
from followup.prevention.forms.profile import STEPS
from followup.prevention.models import FitnessTest
from followup.prevention.views import activity, food, pressure, profile, removing, summary

app_name = "prevention"

_of_a_patient = [
    path("", summary.overview, name="overview"),
    path("risk/", summary.risk, name="risk"),
    path("progress/", summary.progress, name="progress"),
    path("report/", summary.report, name="report"),
    path("report.pdf", summary.report_pdf, name="report_pdf"),
    path("profile/", profile.profile, name="profile"),
    *(path(f"profile/{name}/", profile.profile_step, {"name": name}, f"profile_{name}") for name in STEPS),
    path("weight/", profile.body, name="body"),
    path("weight/body-fat/", profile.body_fat, name="body_fat"),
    path("pressure/", pressure.pressure, name="pressure"),
    path("pressure/cuff/", pressure.cuff, name="cuff"),
    path("pressure/<uuid:pk>/", pressure.reading, name="reading"),
    path("activity/", activity.activity, name="activity"),
    *(
        path(f"activity/{kind}/", activity.fitness_test, {"kind": kind}, f"{kind}_test")
        for kind in FitnessTest.Kind
    ),
    path("food/", food.food, name="food"),
    path("food/find/", food.find_food, name="find_food"),
    path("food/add/", food.add_food, name="add_food"),
    path("food/symptoms/", food.meal_symptom, name="meal_symptom"),
    path("food/habits/", food.habits, name="habits"),
    path("removed/", removing.removed, name="removed"),
    path("entries/<uuid:pk>/remove/", removing.set_removed, {"is_removed": True}, "remove"),
    path("entries/<uuid:pk>/restore/", removing.set_removed, {"is_removed": False}, "restore"),
]

urlpatterns = [
    path("follow-up/<uuid:patient_id>/health/", include(_of_a_patient)),
    path("api/v1/device/cuff/", api.Cuff.as_view(), name="device_cuff"),
]
