from django.urls import path

from acquisition.api import first_generation, views

app_name = "device_api"
urlpatterns = [
    path("receiveData", first_generation.ReceiveData.as_view(), name="receive_data"),
    path("api/v1/device/", views.ThisDevice.as_view(), name="device"),
    path("api/v1/recordings/", views.Recordings.as_view(), name="recordings"),
    path("api/v1/recordings/<uuid:id>/", views.RecordingStatus.as_view(), name="recording"),
    path("api/v1/recordings/<uuid:id>/frames/", views.Frames.as_view(), name="frames"),
    path("api/v1/recordings/<uuid:id>/finish/", views.Finish.as_view(), name="finish"),
]
