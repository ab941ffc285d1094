import os
import tempfile

# The settings of a site that is run from the same shell must not reach the tests.
FOR_TESTS = {"AER_REFERENCE_DIR", "AER_CHROMIUM", "AER_SCREENSHOTS", "AER_EVERY_PAIR"}
for name in set(os.environ) - FOR_TESTS:
    if name.startswith("AER_"):
        del os.environ[name]
os.environ["AER_DATA_DIR"] = tempfile.mkdtemp(prefix="aer-tests-")

from aer.settings import *  # noqa: E402, F403
from aer.settings import DATA_DIR, DATABASES  # noqa: E402

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
LOGGING = {"version": 1, "disable_existing_loggers": False}  # pytest shows a failed test's logs.
WHITENOISE_AUTOREFRESH = True  # Otherwise each new test client lists every static file.

# Django's test runner stands in for the mail server.
HAS_MAIL_SERVER = True
ACCOUNT_EMAIL_VERIFICATION = "mandatory"
MFA_ALLOW_UNVERIFIED_EMAIL = False

if "sqlite" in DATABASES["default"]["ENGINE"]:
    # A file, so that threads lock it as a real server's do; flushing it to disk only costs time.
    DATABASES["default"]["TEST"] = {"NAME": str(DATA_DIR / "test.sqlite3")}
    DATABASES["default"]["OPTIONS"]["init_command"] = (
        "PRAGMA journal_mode=WAL; PRAGMA synchronous=0"
    )
