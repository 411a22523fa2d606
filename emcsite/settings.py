"""Settings, all from the environment. docs/deployment.md describes each variable."""

import logging
import os
import secrets
import warnings
from pathlib import Path
from urllib.parse import urlsplit
from zoneinfo import ZoneInfo

from django.core.exceptions import ImproperlyConfigured

from core.paths import BUNDLE, DATABASE_FILE, created_once, data_dir
from emcsite import environment as env
from emcsite.folder_lock import share_until_exit
from emcsite.swap import undo_interrupted_swap

# pyHanko imports DSA, which we never sign with.
warnings.filterwarnings("ignore", "DSA is deprecated")

DATA_DIR = data_dir()
# Here, since every process that uses the data reads the settings first.
share_until_exit(DATA_DIR)
undo_interrupted_swap(DATA_DIR)
DEBUG = False
SECRET_KEY = (
    os.environ.get("EMCSITE_SECRET_KEY")
    or created_once(DATA_DIR / "secret", lambda: secrets.token_urlsafe(50).encode()).decode()
)

PUBLIC_URL = env.setting("EMCSITE_PUBLIC_URL", "", env.public_address, "like https://emc.example")
_public = urlsplit(PUBLIC_URL)
ALLOWED_HOSTS = [
    *("localhost", "127.0.0.1", "[::1]"),
    *filter(None, [_public.hostname]),
    *env.hosts("EMCSITE_ALLOWED_HOSTS", rf"\*|{env.HOST}", "emc.example,10.0.0.5, with no ports"),
]
CSRF_TRUSTED_ORIGINS = [f"{_public.scheme}://{_public.netloc}"] if PUBLIC_URL else []
BEHIND_PROXY = env.switch("EMCSITE_BEHIND_PROXY")
if BEHIND_PROXY:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
if _public.scheme == "https":
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_REDIRECT_EXEMPT = [r"^healthz$", r"^readyz$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

_ESCAPED = "with any of / ? # ; % in the password percent-encoded"
_EMBEDDED = {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_DIR / DATABASE_FILE}
DATABASES = {
    "default": env.setting("DATABASE_URL", _EMBEDDED, env.database, f"a postgres URL, {_ESCAPED}")
}
USES_SQLITE = str(DATABASES["default"]["ENGINE"]).endswith("sqlite3")
DATABASES["default"].update(CONN_MAX_AGE=60, CONN_HEALTH_CHECKS=True)
WRITE_WAIT_S = env.number("EMCSITE_WRITE_WAIT_S", 10, float, 1, 600)
# Workers and commands outwait any import.
SQLITE_WAIT_S = 3_600
if USES_SQLITE:
    DATABASES["default"]["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": SQLITE_WAIT_S,
        "init_command": "PRAGMA journal_mode=WAL",
    }
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

BROKER_URL = env.setting("CELERY_BROKER_URL", "", env.broker_address, f"a Redis URL, {_ESCAPED}")
WORKER_TIMEOUT_S = env.number("EMCSITE_WORKER_TIMEOUT_S", 15, float, 1, 86_400)
JOBS_PER_USER = env.number("EMCSITE_JOBS_PER_USER", 500, int, 1, 10**6)

SIGNING_KEY_FILE = os.environ.get("EMCSITE_SIGNING_KEY", "")
SIGNING_KEY_PASSWORD = os.environ.get("EMCSITE_SIGNING_PASSWORD", "")
WEBHOOK_HOSTS = env.hosts("EMCSITE_WEBHOOK_HOSTS", rf"({env.HOST})(:[0-9]+)?", "crm,erp:8443")
API_REQUESTS_PER_MINUTE = env.number("EMCSITE_API_REQUESTS_PER_MINUTE", 12_000, int, 1, 10**9)
TIME_STAMP_URL = env.setting("EMCSITE_TIME_STAMP_URL", "", env.web_address, "an http or https URL")

_mail = env.setting(
    "EMCSITE_MAIL_URL",
    env.MailServer(),
    env.mail_server,
    f"an smtp, smtp+tls or smtps URL, {_ESCAPED}",
)
SENDS_MAIL = bool(_mail.host)
if SENDS_MAIL and not PUBLIC_URL:
    raise ImproperlyConfigured("EMCSITE_PUBLIC_URL must be set too, for the links in mail")
EMAIL_HOST, EMAIL_PORT = _mail.host, _mail.port
EMAIL_HOST_USER, EMAIL_HOST_PASSWORD = _mail.user, _mail.password
EMAIL_USE_TLS, EMAIL_USE_SSL = _mail.scheme == "smtp+tls", _mail.scheme == "smtps"
EMAIL_TIMEOUT = 10
EMAIL_BACKEND = "core.mail.backend.EmailBackend"
MAIL_HELO = env.setting("EMCSITE_MAIL_HELO", "", env.full_host_name, "like emc.example.org")
DEFAULT_FROM_EMAIL = env.setting(
    "EMCSITE_MAIL_FROM",
    f"emcsite@{_public.hostname or 'localhost'}",
    env.mail_sender,
    "like emc@example.org, or EMC <emc@example.org>",
)
LONG_JOB_S = env.number("EMCSITE_LONG_JOB_S", 60, float, 0, 10**6)

INSTALLED_APPS = [
    "emcsite",  # First, so that its commands replace Django's.
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "django_otp",
    "django_otp.plugins.otp_static",
    "django_otp.plugins.otp_totp",
    "core.accounts",
    "core.records",
    "core.organisations",
    "core.jobs",
    "core.mail",
    "core.webhooks",
    "equipment",
    "sites",
    "assessments",
]
MIDDLEWARE = [
    "core.web.middleware.request_id",
    "django.middleware.security.SecurityMiddleware",
    "core.web.middleware.content_security_policy",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "core.jobs.duties.DailyDuties",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "core.web.middleware.bounded_request",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "core.web.revealing.RevealHiddenCharacters",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "core.accounts.second_factor.sessions.SecondFactorGate",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "core.organisations.tenant_scope.ClosedToApplicants",
    "core.web.repeats.middleware.FormsOnce",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "core.web.middleware.LimitedWaiting",
    "core.web.middleware.RefusalPages",
]
# Not in the session, where showing a message would be a write.
MESSAGE_STORAGE = "django.contrib.messages.storage.cookie.CookieStorage"
ROOT_URLCONF = "emcsite.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [BUNDLE / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.template.context_processors.i18n",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "core.accounts.permissions.allowed_actions",
            ],
            "builtins": [
                "django.templatetags.i18n",
                "django.templatetags.static",
                "core.web.filters",
                "core.web.navigation",
                "sites.presenting.value_cells",
                "assessments.presenting.filters",
                "assessments.presenting.touched",
            ],
        },
    }
]
FORM_RENDERER = "django.forms.renderers.TemplatesSetting"
STATIC_URL = "/static/"
STATICFILES_DIRS = [BUNDLE / "static"]
# Served from where they lie, so that there is no collectstatic step to forget.
WHITENOISE_USE_FINDERS = True
# Only a proxy needs the collected copy, so WhiteNoise need not miss it.
STATIC_ROOT = Path(os.environ.get("EMCSITE_STATIC_ROOT") or DATA_DIR / "static").expanduser()
warnings.filterwarnings("ignore", "No directory at")

MAX_REQUEST_BYTES = 25 * 1024 * 1024
DATA_UPLOAD_MAX_MEMORY_SIZE = MAX_REQUEST_BYTES
DATA_UPLOAD_MAX_NUMBER_FIELDS = 5_000

AUTH_USER_MODEL = "accounts.User"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "sign-in"
LOGIN_REDIRECT_URL = "home"
EVERYONE_NEEDS_SECOND_FACTOR = env.switch("EMCSITE_REQUIRE_SECOND_FACTOR")
OTP_TOTP_ISSUER = f"EMCSite {_public.hostname or ''}".strip()

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["core.api.access.BearerToken"],
    "DEFAULT_PERMISSION_CLASSES": ["core.api.access.RolePermission"],
    "DEFAULT_PARSER_CLASSES": ["core.api.parsing.BoundedJsonParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "core.api.parsing.AnyAccept",
    "DEFAULT_FILTER_BACKENDS": ["core.api.listing.Filters", "core.api.listing.Ordering"],
    "DEFAULT_PAGINATION_CLASS": "core.api.listing.Pages",
    "DEFAULT_METADATA_CLASS": None,
    "DEFAULT_SCHEMA_CLASS": "core.api.schema.Schema",
    "EXCEPTION_HANDLER": "core.api.errors.error_response",
    "URL_FORMAT_OVERRIDE": None,
    "UNICODE_JSON": False,
}
SPECTACULAR_SETTINGS = {
    "TITLE": "EMCSite",
    "DESCRIPTION": "Electromagnetic compatibility of the radios on one tower or roof.",
    "VERSION": "1",
    "OAS_VERSION": "3.1.0",
    "SERVE_INCLUDE_SCHEMA": False,
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "COMPONENT_SPLIT_REQUEST": True,
    # Enumerations stay inline, where their names cannot collide.
    "POSTPROCESSING_HOOKS": ["core.api.schema.add_shared_components"],
}

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("uk", "Українська"), ("ru", "Русский")]
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
LOCALE_PATHS = [BUNDLE / "locale"]
TIME_ZONE = env.setting(
    "EMCSITE_TIME_ZONE", "UTC", lambda name: ZoneInfo(name.strip()).key, "a zone like Europe/Kyiv"
)

_LOG_LEVEL = env.setting(
    "EMCSITE_LOG_LEVEL",
    logging.INFO,
    lambda name: logging.getLevelNamesMapping()[name.strip().upper()],
    "DEBUG, INFO, WARNING, ERROR or CRITICAL",
)
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "filters": {"request_id": {"()": "core.logs.RequestIdFilter"}},
    "formatters": {"line": {"format": "%(asctime)s %(levelname)s [%(request_id)s] %(message)s"}},
    "handlers": {
        "stderr": {"class": "logging.StreamHandler", "filters": ["request_id"], "formatter": "line"}
    },
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        **{name: {"level": _LOG_LEVEL} for name in ("emcsite", "core", "assessments")},
        # The request log already has a line for each 4xx.
        "django.request": {"level": "ERROR"},
        "waitress.queue": {"level": "ERROR"},
        "fontTools": {"level": "ERROR"},
        "pyhanko": {"level": "CRITICAL"},
    },
}
