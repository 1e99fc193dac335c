"""For `manage.py runserver` and other WSGI servers. `ecgportal serve` has its own, in web.py."""

import os

from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "ecgportal.settings")
application = get_wsgi_application()
