"""Whatever stops a restore is named, and the target stays as it was."""

import pytest
from django.db import connection

from pbsense.base.errors import InputError
from pbsense.base.models import City
from pbsense.operations.backup.restoring import restore_backup
from pbsense.operations.backup.writing import write_backup
from tests.factories import make_user
from tests.live.election import Election
from tests.live.fixtures import new_trial
from tests.operations.archives import add_upload, altered, everything, uploads_of


@pytest.fixture(scope="module")
def archive(tmp_path_factory, django_db_blocker):
    source = new_trial(tmp_path_factory.mktemp("source"), tmp_path_factory)
    add_upload(source, "pictures/logo.png", b"a picture")
    with django_db_blocker.unblock(), source.as_our_database():
        Election().fill()
    assert source.run("backup", source.home / "good.zip").returncode == 0
    return source.home / "good.zip"


@pytest.fixture
def target(trial, settings):
    settings.MEDIA_ROOT = trial.home / "uploads"
    return trial


def refusal(installation, path):
    before = everything(), uploads_of(installation)
    with pytest.raises(InputError, match="Nothing was restored") as error:
        restore_backup(path)
    assert (everything(), uploads_of(installation)) == before
    return str(error.value)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda members, manifest: manifest.update(version=2), "format version 2"),
        (lambda members, manifest: manifest.update(format="other"), "not an archive of"),
        (lambda members, manifest: manifest.pop("tables"), "damaged"),
        (lambda members, manifest: manifest["migrations"].append(["voting", "9999_later"]), "newer PBSense"),
        (lambda members, manifest: manifest["uploads"].append("../elsewhere"), "outside the uploads folder"),
        (lambda members, manifest: members.pop("uploads/pictures/logo.png"), "logo.png is missing"),
        (lambda members, manifest: members.update({"tables/voting_openballot.jsonl": b""}), "should have 6 rows"),
    ],
)
def test_an_archive_that_is_newer_or_incomplete(target, archive, change, cause):
    assert cause in refusal(target, altered(archive, change))


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda good: good[: len(good) // 2], "damaged, or not a backup"),
        (lambda good: b"", "damaged, or not a backup"),
        (lambda good: good.replace(b"a picture", b"a pictura"), "does not match its checksum"),
    ],
)
def test_a_damaged_file(target, archive, tmp_path, damage, cause):
    (tmp_path / "damaged.zip").write_bytes(damage(archive.read_bytes()))
    assert cause in refusal(target, tmp_path / "damaged.zip")


def test_another_ballot_secret(target, archive, settings):
    settings.BALLOT_SECRET = "another"
    assert "BALLOT_SECRET does not open the ballots of round" in refusal(target, archive)


def test_a_database_in_use(target, archive):
    make_user()
    assert "not empty (base_user has rows)" in refusal(target, archive)


def test_other_uploads(target, archive):
    add_upload(target, "pictures/logo.png", b"another picture")
    assert "it holds pictures/logo.png" in refusal(target, archive)


def test_on_postgresql_a_late_failure_leaves_not_even_a_table(target, archive, new_database):
    def lose_the_funds(members, manifest):
        members["tables/voting_fund.jsonl"], manifest["tables"]["voting_fund"]["rows"] = b"", 0

    target.database_url = new_database(migrated=False)
    with target.as_our_database():
        with pytest.raises(InputError, match="violates foreign key constraint"):
            restore_backup(altered(archive, lose_the_funds))
        assert (connection.introspection.table_names(), uploads_of(target)) == ([], {})


def test_a_backup_replaces_nothing_and_names_an_upload_that_is_gone(target, tmp_path):
    City(logo="pictures/gone.png").save()
    assert write_backup(tmp_path / "once.zip").missing_uploads == ["pictures/gone.png"]
    with pytest.raises(InputError, match="exists already"):
        write_backup(tmp_path / "once.zip")
