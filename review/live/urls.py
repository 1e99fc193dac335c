from django.urls import path

from review.live import views

app_name = "live"
urlpatterns = [
    path("live/<uuid:pk>/", views.watch, name="watch"),
    path("live/<uuid:pk>/status/", views.status, name="status"),
    path("live/<uuid:pk>/thread/", views.thread, name="thread"),
    path("live/<uuid:pk>/ask/", views.ask, name="ask"),
    path("live/<uuid:pk>/message/", views.message, name="message"),
    path("live/<uuid:pk>/vitals/", views.vitals, name="vitals"),
    path("live/<uuid:pk>/transport/", views.transport, name="transport"),
    path("live/<uuid:pk>/position/", views.position, name="position"),
]
