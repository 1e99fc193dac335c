from django.apps import AppConfig


class AlertsConfig(AppConfig):
    name = "review.alerts"

    def ready(self) -> None:
        from review.alerts import episodes  # noqa: F401
