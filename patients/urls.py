from django.urls import path

from patients import views

app_name = "patients"
urlpatterns = [
    path("patients/", views.patient_list, name="list"),
    path("patients/add/", views.add, name="add"),
    path("patients/<uuid:pk>/", views.detail, name="detail"),
    path("patients/<uuid:pk>/edit/", views.edit, name="edit"),
    path("patients/<uuid:pk>/photo.jpg", views.photo, name="photo"),
    path("patients/<uuid:pk>/archive/", views.set_archived, {"archived": True}, name="archive"),
    path("patients/<uuid:pk>/restore/", views.set_archived, {"archived": False}, name="restore"),
    path("patients/<uuid:pk>/merge/", views.choose_merge, name="choose_merge"),
    path("patients/<uuid:pk>/merge/<uuid:target_pk>/", views.merge, name="merge"),
]
