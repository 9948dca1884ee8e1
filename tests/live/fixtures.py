"""One PostgreSQL for the session. Each test gets a database, a Redis and processes of its own."""

import shutil
from contextlib import contextmanager
from functools import cache
from itertools import count

import pytest
from django.contrib.contenttypes.models import ContentType

from tests.live.installation import Installation
from tests.live.servers import NotInstalled, Postgres, Redis

_numbers = count()


def _or_skip(server, *arguments):
    try:
        return server(*arguments)
    except NotInstalled as missing:
        pytest.skip(str(missing))


def _migrate(installation):
    done = installation.run("migrate")
    assert done.returncode == 0, done.stderr
    return installation


@cache
def _migrated_sqlite(folder):
    return _migrate(Installation(folder / "migrated")).home / "pbsense.sqlite3"


def new_trial(home, tmp_path_factory):
    installation = Installation(home)
    shutil.copy(_migrated_sqlite(tmp_path_factory.getbasetemp()), home)
    return installation


@pytest.fixture(scope="session")
def postgres(tmp_path_factory):
    with _or_skip(Postgres) as server:
        server.execute("CREATE DATABASE migrated")
        _migrate(Installation(tmp_path_factory.mktemp("home"), server.url("migrated")))
        yield server


@pytest.fixture
def new_database(postgres):
    """Makes a database, with tables or without, and gives its URL."""
    names = []

    def make(*, migrated=True):
        names.append(f"city_{next(_numbers)}")
        postgres.execute(f"CREATE DATABASE {names[-1]} TEMPLATE {'migrated' if migrated else 'template0'}")
        return postgres.url(names[-1])

    yield make
    for name in names:
        postgres.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture
def redis(tmp_path):
    with _or_skip(Redis, tmp_path) as server:
        yield server


@contextmanager
def _in_use(installation, django_db_blocker):
    with django_db_blocker.unblock(), installation.as_our_database(), installation:
        ContentType.objects.clear_cache()
        yield installation
        ContentType.objects.clear_cache()
    print(installation.logs()[-20_000:])  # shown if the test fails


@pytest.fixture
def production(tmp_path, new_database, redis, django_db_blocker):
    with _in_use(Installation(tmp_path / "production", new_database(), redis.url), django_db_blocker) as installation:
        yield installation


@pytest.fixture
def trial(tmp_path, tmp_path_factory, django_db_blocker):
    with _in_use(new_trial(tmp_path / "trial", tmp_path_factory), django_db_blocker) as installation:
        yield installation
