"""The real settings, in a throwaway data folder and with a cheap password hash.

`DATABASE_URL` chooses PostgreSQL. `REDIS_URL` is taken out of the environment and only handed to the
tests that start a Celery worker.
"""

import atexit
import os
import shutil
import tempfile

_folder = os.environ["ECGPORTAL_DATA_DIR"] = tempfile.mkdtemp(prefix="ecgportal-tests-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)
os.environ.pop("ECGPORTAL_URL", None)
if "REDIS_URL" in os.environ:
    os.environ["TEST_REDIS_URL"] = os.environ.pop("REDIS_URL")

from ecgportal.settings import *  # noqa: E402, F403
from ecgportal.settings import DATABASES  # noqa: E402

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]

_database = DATABASES["default"]
_database["CONN_MAX_AGE"] = 0
if "sqlite" in _database["ENGINE"]:
    # A file, because browser tests use the database from several threads.
    _database["TEST"] = {"NAME": f"{_folder}/test.sqlite3"}
    _database["OPTIONS"]["init_command"] = "PRAGMA journal_mode=WAL; PRAGMA synchronous=OFF"
else:
    _database["TEST"] = {"NAME": f"ecgportal_test_{os.getpid()}"}
