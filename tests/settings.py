import os
import tempfile

os.environ["AER_DATA_DIR"] = tempfile.mkdtemp(prefix="aer-tests-")

from aer.settings import *  # noqa: F403
from aer.settings import DATA_DIR, DATABASES

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]

if "sqlite" in DATABASES["default"]["ENGINE"]:
    # A file, so that threads lock it as a real server's do; flushing it to disk only costs time.
    DATABASES["default"]["TEST"] = {"NAME": str(DATA_DIR / "test.sqlite3")}
    DATABASES["default"]["OPTIONS"]["init_command"] = (
        "PRAGMA journal_mode=WAL; PRAGMA synchronous=0"
    )
