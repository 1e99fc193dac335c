from django.urls import include, path

from followup.home.views import care, joining

app_name = "followup"

_of_a_patient = [
    path("today/", care.care, name="today"),
    path("care/", care.care, name="care"),
    path("care/enrolment/", care.enrol, name="enrol"),
    path("care/enrolment/end/", care.end, name="end"),
    path("care/invite/", care.invite, name="invite"),
    path("care/invitations/<uuid:pk>/cancel/", care.cancel_invitation, name="cancel_invitation"),
    path("care/people/<uuid:pk>/withdraw/", care.withdraw, name="withdraw"),
]

urlpatterns = [
    path("follow-up/", joining.start, name="start"),
    path("follow-up/<uuid:patient_id>/", include(_of_a_patient)),
    path("join/<str:token>/", joining.join, name="join"),
]
