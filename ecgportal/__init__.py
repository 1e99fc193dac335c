"""Settings, URLs, the Celery app, the `ecgportal` command and health checks."""
