"""What the operator decides, read from environment variables. With none set, this is a trial on SQLite."""

from urllib.parse import urlsplit

import environ

from pbsense.home import data_home, stored_secret

_env = environ.Env()

PBSENSE_HOME = data_home()
MEDIA_ROOT = PBSENSE_HOME / "uploads"
DEBUG = False

SECRET_KEY = _env.str("SECRET_KEY", "") or stored_secret(PBSENSE_HOME / "secret-key")
# Encrypts each round's ballot key. Kept apart from SECRET_KEY, so that rotating that one loses no ballot.
BALLOT_SECRET = _env.str("BALLOT_SECRET", "") or stored_secret(PBSENSE_HOME / "ballot-secret")

SITE_URL = _env.str("PBSENSE_URL", "http://127.0.0.1:8000").rstrip("/")
_site = urlsplit(SITE_URL)
ALLOWED_HOSTS = [_site.hostname, "127.0.0.1", "localhost"]
CSRF_TRUSTED_ORIGINS = [SITE_URL]
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = LANGUAGE_COOKIE_SECURE = _site.scheme == "https"
ALLAUTH_TRUSTED_PROXY_COUNT = _env.int("PBSENSE_PROXIES", 0)

LANGUAGE_CODE = _env.str("PBSENSE_LANGUAGE", "en")
MAP_TILES = _env.str("PBSENSE_MAP_TILES", "https://tile.openstreetmap.org/{z}/{x}/{y}.png")
MAP_CREDIT = _env.str("PBSENSE_MAP_CREDIT", "© OpenStreetMap contributors")

_database = _env.db_url_config(_env.str("DATABASE_URL", "") or f"sqlite:///{PBSENSE_HOME / 'pbsense.sqlite3'}")
if _database["ENGINE"].endswith("sqlite3"):
    _database["OPTIONS"] = {
        # Writers queue at BEGIN. A reader that tried to become a writer later would fail at once instead.
        "transaction_mode": "IMMEDIATE",
        "timeout": 60,
        # secure_delete overwrites the open ballots and their key when voting closes.
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; PRAGMA secure_delete=ON",
    }
DATABASES = {"default": {**_database, "CONN_MAX_AGE": 600, "CONN_HEALTH_CHECKS": True}}

_email = _env.email_url_config(_env.str("EMAIL_URL", "") or "consolemail://")
OUTBOX_DELIVERY_BACKEND = _email.pop("EMAIL_BACKEND")
globals().update(_email)
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = _env.str("EMAIL_FROM", f"pbsense@{_site.hostname}")

REDIS_URL = _env.str("REDIS_URL", "")
TICK_SECONDS = _env.float("PBSENSE_TICK_SECONDS", 5)
CELERY_BROKER_URL = REDIS_URL or "memory://localhost/"
CELERY_BROKER_TRANSPORT_OPTIONS = (
    {"socket_connect_timeout": 1, "socket_timeout": 5, "max_retries": 0} if REDIS_URL else {"polling_interval": 0.2}
)
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_PUBLISH_RETRY = False
CELERY_TASK_ACKS_LATE = True
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
CELERY_BEAT_SCHEDULE = {"tick": {"task": "pbsense.tasks.tick", "schedule": TICK_SECONDS, "options": {"expires": 60}}}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "handlers": {"console": {"class": "logging.StreamHandler"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {"django.request": {"level": "ERROR"}},
}
