from django.apps import AppConfig


class HomeConfig(AppConfig):
    name = "followup.home"

    def ready(self) -> None:
        from followup.home import wearables  # noqa: F401
