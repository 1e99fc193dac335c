from django.apps import AppConfig


class ReviewConfig(AppConfig):
    name = "review"

    def ready(self) -> None:
        from acquisition.api.responses import PARTS

        PARTS["review"] = lambda recording: None
