from django.urls import include, path

from ecgportal import health, home

urlpatterns = [
    path("", home.home, name="home"),
    path("healthz", health.healthz, name="healthz"),
    path("", include("accounts.urls")),
    path("", include("acquisition.api.urls")),
    path("", include("followup.home.urls")),
]
