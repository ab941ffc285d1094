"""Settings, read from the environment. docs/deployment.md lists them."""

import os
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlsplit

import django_stubs_ext
from csp.constants import NONE, SELF
from django.utils.functional import lazy
from platformdirs import user_data_dir

from aer import environment
from aer.core.assets import ASSETS_DIR
from aer.secret_key import stored_secret_key

django_stubs_ext.monkeypatch()

DEMO = environment.flag("AER_DEMO")
DEBUG = environment.flag("AER_DEBUG")
DATA_DIR = Path(os.environ.get("AER_DATA_DIR") or user_data_dir("aer")).expanduser().resolve()
with suppress(OSError):  # Commands that only read a file must work without this folder.
    DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)

SECRET_KEY = os.environ.get("AER_SECRET_KEY") or lazy(stored_secret_key, str)(DATA_DIR)

INSTALLED_APPS = [
    "district",
    "api",
    "enrolling",
    "inventory",
    "screening",
    "billing",
    "forms_reports",
    "herds",
    "emissions",
    "letters",
    "facilities",
    "aer",
    "allauth",
    "allauth.account",
    "allauth.mfa",
    "allauth.socialaccount",
    "allauth.socialaccount.providers.openid_connect",
    "bootstrap",
    "crispy_bootstrap5",
    "crispy_forms",
    "django_filters",
    "django_htmx",
    "django_tables2",
    "django_tasks",
    "django_tasks_db",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
]

MIDDLEWARE = [
    "aer.middleware.health_checks",
    "aer.middleware.trusted_proxies",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "aer.middleware.request_log",
    "aer.turns.taking_turns",
    "aer.middleware.room_for_calls",
    "aer.middleware.whole_downloads",
    "api.middleware.ApiAnswers",
    "csp.middleware.CSPMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "aer.middleware.RequestLimits",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "facilities.middleware.PersonsLanguage",
    "aer.session_expiry.SignInRequired",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "facilities.middleware.StaffSecondFactor",
    "aer.middleware.Refusals",
]

ROOT_URLCONF = "aer.urls"
WSGI_APPLICATION = "aer.wsgi.application"

# The site's address, and HTTPS

SITE_URL = environment.site_url()
_host = urlsplit(SITE_URL).hostname or ""
ALLOWED_HOSTS = [f"[{_host}]" if ":" in _host else _host, *environment.allowed_hosts()]
TRUSTED_PROXIES = environment.trusted_proxies()
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if TRUSTED_PROXIES else None

_https = SITE_URL.startswith("https:")
SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = _https
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = _https
SECURE_HSTS_SECONDS = environment.number("AER_HSTS_SECONDS", 365 * 24 * 3600) if _https else 0
CSRF_FAILURE_VIEW = "aer.session_expiry.csrf_failure"

# Limits

MAX_REQUEST_BYTES = environment.number("AER_MAX_REQUEST_MB", 60, least=1) * 2**20
DATA_UPLOAD_MAX_MEMORY_SIZE = 8 * 2**20  # Everything in a request but its files.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 25_000
RATE_FACTOR = environment.number("AER_RATE_FACTOR", 1)
REQUESTS_PER_MINUTE = 1200 * RATE_FACTOR


def _per_address(a_minute: int, *other_limits: str) -> str:
    by_address = [f"{a_minute * RATE_FACTOR}/m/ip"] if RATE_FACTOR else []
    return ",".join([*by_address, *other_limits])


ACCOUNT_RATE_LIMITS = {
    "login": _per_address(120),
    "login_failed": _per_address(30, "5/5m/key"),
    "signup": _per_address(20),
    "reset_password": _per_address(20, "3/10m/key"),
    "reset_password_from_key": _per_address(20),
}

# Database

WEB_THREADS = environment.number("AER_THREADS", 8, least=1)
DATABASES = {
    "default": environment.database(
        {} if DEMO else environment.database_url(),
        fallback=DATA_DIR / ("demo.sqlite3" if DEMO else "aer.sqlite3"),
        threads=WEB_THREADS,
    )
}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
TASKS = {"default": {"BACKEND": "django_tasks_db.DatabaseBackend"}}
CACHES = {
    "default": {  # In the database, so that every process counts against the same rate limits.
        "BACKEND": "aer.cache.DatabaseCache",
        "LOCATION": "aer_cache",
    },
    "pdfs": {
        "BACKEND": "django.core.cache.backends.locmem.LocMemCache",
        "TIMEOUT": 3600,
        "OPTIONS": {"MAX_ENTRIES": 60},
    },
}

# Mail

_mail_server = environment.mail_server()
HAS_MAIL_SERVER = bool(_mail_server)
EMAIL_HOST = _mail_server.get("EMAIL_HOST", "")
EMAIL_PORT = _mail_server.get("EMAIL_PORT", 25)
EMAIL_HOST_USER = _mail_server.get("EMAIL_HOST_USER") or ""
EMAIL_HOST_PASSWORD = _mail_server.get("EMAIL_HOST_PASSWORD") or ""
EMAIL_USE_TLS = _mail_server.get("EMAIL_USE_TLS", False)
EMAIL_USE_SSL = _mail_server.get("EMAIL_USE_SSL", False)
EMAIL_TIMEOUT = 600  # RFC 5321, 4.5.3.2.6: giving up on an answer sooner delivers a second copy.
DEFAULT_FROM_EMAIL = environment.mail_sender(default=f"aer@{_host}")

# Accounts

AUTH_USER_MODEL = "facilities.User"
AUTHENTICATION_BACKENDS = ["allauth.account.auth_backends.AuthenticationBackend"]
PASSWORD_HASHERS = ["aer.passwords.LeanArgon2Hasher"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}", "OPTIONS": options}
    for name, options in {
        "MinimumLengthValidator": {"min_length": 10},
        "CommonPasswordValidator": {},
        "NumericPasswordValidator": {},
        "UserAttributeSimilarityValidator": {"user_attributes": ["email", "name"]},
    }.items()
]
LOGIN_URL = ACCOUNT_LOGOUT_REDIRECT_URL = "account_login"
LOGIN_REDIRECT_URL = "/"
SESSION_COOKIE_AGE = environment.number("AER_SESSION_HOURS", 12, least=1) * 3600
PASSWORD_RESET_TIMEOUT = 24 * 3600

ACCOUNT_ADAPTER = "facilities.accounts.adapter.AccountAdapter"
ACCOUNT_FORMS = {
    "login": "facilities.accounts.forms.SignInForm",
    "signup": "facilities.accounts.forms.SignUpForm",
    "add_email": "facilities.accounts.forms.NewEmailForm",
    "reauthenticate": "facilities.accounts.forms.PasswordAgainForm",
    "reset_password": "facilities.accounts.forms.ForgotPasswordForm",
    "change_password": "facilities.accounts.forms.ChangePasswordForm",
    "reset_password_from_key": "facilities.accounts.forms.ResetPasswordForm",
}
ACCOUNT_LOGIN_METHODS = {"email"}
ACCOUNT_SIGNUP_FIELDS = ["email*", "password1*"]
ACCOUNT_USER_MODEL_USERNAME_FIELD = None
ACCOUNT_EMAIL_VERIFICATION = "mandatory" if HAS_MAIL_SERVER else "none"
ACCOUNT_CHANGE_EMAIL = ACCOUNT_REAUTHENTICATION_REQUIRED = ACCOUNT_EMAIL_NOTIFICATIONS = True
ACCOUNT_EMAIL_UNKNOWN_ACCOUNTS = False
ACCOUNT_LOGIN_ON_EMAIL_CONFIRMATION = True
ACCOUNT_SESSION_REMEMBER = True
SOCIALACCOUNT_ADAPTER = "facilities.accounts.sign_on.SignOnAdapter"
SOCIALACCOUNT_PROVIDERS = environment.sign_on_providers()
SOCIALACCOUNT_LOGIN_ON_GET = True
SOCIALACCOUNT_EMAIL_VERIFICATION = "none"  # The adapter takes only what the provider has verified.
MFA_ADAPTER = "facilities.accounts.adapter.SecondFactorAdapter"
MFA_FORMS = {
    "authenticate": "facilities.accounts.forms.CodeForm",
    "reauthenticate": "facilities.accounts.forms.CodeAgainForm",
    "activate_totp": "facilities.accounts.forms.FirstCodeForm",
}
MFA_TOTP_ISSUER = "AER"
MFA_TOTP_TOLERANCE = 1
MFA_ALLOW_UNVERIFIED_EMAIL = not HAS_MAIL_SERVER

# Logs

_log_level = environment.log_level(default="WARNING" if DEMO else "INFO")
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"json": {} if DEBUG else {"()": "aer.logs.JsonFormatter"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "json"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "aer": {"level": _log_level},
        "django_tasks": {"level": _log_level},
        "django": {"handlers": [], "level": "ERROR"},
        "_granian": {"level": "ERROR"},
        "granian.access": {"level": "ERROR"},
        "psycopg.pool": {"level": "ERROR"},
        "weasyprint": {"level": "CRITICAL"},
        "fontTools": {"level": "ERROR"},
    },
}

# Pages

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": [
                "aer.templatetags.kit",
                "crispy_forms.templatetags.crispy_forms_tags",
                "django.templatetags.i18n",
            ],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "facilities.context_processors.site",
            ],
        },
    }
]
CRISPY_ALLOWED_TEMPLATE_PACKS = CRISPY_TEMPLATE_PACK = "bootstrap5"
DJANGO_TABLES2_TEMPLATE = "kit/table.html"

STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSETS_DIR / "static"]
WHITENOISE_USE_FINDERS = True  # Serves straight from the package, with no collectstatic step.

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [SELF],
        "img-src": [SELF, "data:"],
        "base-uri": [NONE],
        "form-action": [SELF],
        "frame-ancestors": [NONE],
        "object-src": [NONE],
    }
}

TIME_ZONE = "America/Los_Angeles"

# Languages

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("es", "Español")]
LOCALE_PATHS = [ASSETS_DIR / "locale"]
FORMAT_MODULE_PATH = "aer.formats"
LANGUAGE_COOKIE_AGE = 400 * 24 * 3600  # As long as browsers allow: farms come once a year.
LANGUAGE_COOKIE_HTTPONLY, LANGUAGE_COOKIE_SECURE, LANGUAGE_COOKIE_SAMESITE = True, _https, "Lax"
MESSAGE_STORAGE = "aer.language.FlashMessages"
