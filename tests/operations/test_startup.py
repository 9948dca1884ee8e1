"""What PBSense refuses to start with."""

import pytest

from pbsense.base.errors import InputError
from pbsense.operations import startup
from pbsense.operations.checks import unsafe_settings
from pbsense.settings import variables
from tests.factories import make_fund, make_round
from tests.live.installation import Installation
from voting.models import PaperBallot, PaperBatch
from voting.paper.sheets import seal_sheet

STRONG = "abcdefghijklmnopqrstuvwxyz0123456789-ABCDEFGHIJKLMNOPQRSTUVWXYZ"


@pytest.fixture
def unconnected(tmp_path):
    """Production's variables. Nothing is started, and these commands connect to nothing."""
    return Installation(tmp_path, "postgres://127.0.0.1:8499/none", "redis://127.0.0.1:8499/0")


@pytest.fixture
def safe(settings, monkeypatch):
    settings.PRODUCTION, settings.STORED_SECRETS, settings.PROXY_COUNT = True, {}, 1
    settings.SECRET_KEY, settings.BALLOT_SECRET = STRONG, STRONG[::-1]
    settings.SITE_URL, settings.REDIS_URL = "https://vote.test.example", "redis://127.0.0.1:8499/0"
    settings.OUTBOX_DELIVERY_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    monkeypatch.setitem(settings.DATABASES, "default", {"ENGINE": "django.db.backends.postgresql"})
    assert list(unsafe_settings()) == []
    return settings


def test_production_passes_the_deployment_check_without_a_warning(unconnected):
    done = unconnected.run("check", "--deploy", "--fail-level=WARNING")
    assert (done.returncode, done.stdout) == (0, "System check identified no issues (0 silenced).\n")


@pytest.mark.parametrize(
    ("name", "value", "named"),
    [
        ("SECRET_KEY", "short", "SECRET_KEY must be at least"),
        ("BALLOT_SECRET", "ab" * 40, "BALLOT_SECRET must be at least"),
        ("BALLOT_SECRET", STRONG, "must differ"),
        ("STORED_SECRETS", {"BALLOT_SECRET": "a file"}, "BALLOT_SECRET must be set"),
        ("METRICS_TOKEN", "metrics", "PBSENSE_METRICS_TOKEN"),
        ("DEBUG", True, "DEBUG"),
        ("SITE_URL", "http://vote.test.example", "https://"),
        ("PROXY_COUNT", 0, "PBSENSE_PROXIES"),
        ("REDIS_URL", "", "REDIS_URL"),
        ("OUTBOX_DELIVERY_BACKEND", "django.core.mail.backends.console.EmailBackend", "EMAIL_URL"),
        ("LANGUAGE_CODE", "xx", "PBSENSE_LANGUAGE"),
    ],
)
def test_each_unsafe_setting_is_named(safe, name, value, named):
    setattr(safe, name, value)
    [problem] = unsafe_settings()
    assert named in problem


@pytest.mark.parametrize("command", ["serve", "worker", "beat"])
def test_a_public_address_means_production_and_a_trials_settings_then_stop_the_start(tmp_path, command):
    done = Installation(tmp_path).run(command, PBSENSE_URL="https://vote.test.example", BALLOT_SECRET="")
    assert done.returncode == 2
    assert all(name in done.stderr for name in ("BALLOT_SECRET", "DATABASE_URL", "REDIS_URL", "PBSENSE_MODE=trial"))
    assert not (tmp_path / "pbsense.sqlite3").exists()


def test_a_wrong_ballot_secret_stops_the_start(trial):
    round = make_round()
    done = trial.run("serve", BALLOT_SECRET=STRONG)
    assert done.returncode == 2
    assert f"BALLOT_SECRET does not open the ballots of round {round.slug}" in done.stderr


@pytest.mark.django_db
def test_the_ballot_secret_can_be_changed_once_no_key_depends_on_it(settings):
    round = make_round()
    settings.BALLOT_SECRET = STRONG
    with pytest.raises(InputError):
        startup.require_right_ballot_secret()
    round.store(ballot_key=None)
    startup.require_right_ballot_secret()


@pytest.mark.django_db
def test_paper_ballots_depend_on_the_secret_after_the_key_is_gone(settings):
    fund = make_fund()
    fund.round.store(ballot_key=None)
    batch = PaperBatch.objects.create(fund=fund, label="Box 1")
    PaperBallot.objects.create(batch=batch, position=1, sealed=seal_sheet(None, batch.pk))
    startup.require_right_ballot_secret()
    settings.BALLOT_SECRET = STRONG
    with pytest.raises(InputError, match="paper ballots"):
        startup.require_right_ballot_secret()


def test_a_database_that_confirms_before_it_has_written_stops_the_start(production, postgres):
    postgres.execute(f"ALTER DATABASE {production.database_url.rpartition('/')[2]} SET synchronous_commit = off")
    done = production.run("serve")
    assert done.returncode == 2
    assert "synchronous_commit off" in done.stderr


@pytest.mark.parametrize(
    ("read", "value"),
    [
        (lambda name: variables.site_url(name, ""), "vote.test.example"),
        (lambda name: variables.site_url(name, ""), "https://vote.test.example/budget"),
        (lambda name: variables.database(name, None), "mysql://city:hunter2@db/city"),
        (lambda name: variables.database(name, None), "postgres://city:hunter2/x@db/city"),
        (variables.redis_url, "localhost:6379"),
        (variables.mail_server, "mail.test.example"),
        (lambda name: variables.whole_number(name, 0), "yes"),
        (lambda name: variables.seconds(name, 5), "0.0"),
        (lambda name: variables.choice(name, ["trial"], "trial"), "prod"),
    ],
)
def test_a_bad_variable_is_named_and_not_quoted(monkeypatch, read, value):
    monkeypatch.setenv("SOMETHING", value)
    with pytest.raises(InputError, match="SOMETHING must") as error:
        read("SOMETHING")
    assert value not in str(error.value)


def test_a_variable_can_come_from_a_file(monkeypatch, tmp_path):
    (tmp_path / "secret").write_text(f"{STRONG}\r\n")
    monkeypatch.setenv("SOMETHING_FILE", str(tmp_path / "secret"))
    assert variables.text("SOMETHING") == STRONG
