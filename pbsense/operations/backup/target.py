"""The installation that an archive is restored into."""

import filecmp
import os
import shutil
import sqlite3
import tempfile
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from zipfile import ZipFile

from django.conf import settings
from django.db import connection, transaction

from pbsense.base.errors import InputError
from pbsense.operations.backup import schema
from pbsense.operations.backup.manifest import UPLOADS, Manifest

# `migrate` fills these by itself, so their rows are no sign of use. The archive's take their place.
SEEDED_TABLES = {"django_content_type", "auth_permission", "auth_group", "auth_group_permissions"}
HOUSEKEEPING_TABLES = {"django_migrations", "pbsense_cache"}
STAGING_FOLDER = ".restoring"


def require_empty_database(manifest: Manifest) -> None:
    with connection.cursor() as cursor:
        for name in sorted(set(connection.introspection.table_names()) - SEEDED_TABLES - HOUSEKEEPING_TABLES):
            cursor.execute(f"SELECT 1 FROM {connection.ops.quote_name(name)} LIMIT 1")
            if cursor.fetchone():
                raise InputError(f"the database is not empty ({name} has rows); restore into a new one")
    if connection.vendor == "postgresql" and schema.applied_migrations() - set(manifest.migrations):
        raise InputError("it is older than the database's tables; restore into a new database, without `migrate`")


@contextmanager
def all_or_nothing() -> Iterator[None]:
    if connection.vendor == "postgresql":
        with transaction.atomic():
            yield
        return
    # SQLite cannot be migrated inside a transaction. So the work is done in another file, and copied in one step.
    real = connection.settings_dict["NAME"]
    with tempfile.TemporaryDirectory(dir=Path(real).parent, prefix=STAGING_FOLDER) as folder:
        scratch = str(Path(folder, "database"))
        _switch_to(scratch)
        try:
            yield
        finally:
            _switch_to(real)
        with closing(sqlite3.connect(scratch)) as source, closing(sqlite3.connect(real)) as destination:
            source.backup(destination)


def _switch_to(file: str) -> None:
    connection.close()
    connection.settings_dict["NAME"] = file


@contextmanager
def staged_uploads(archive: ZipFile, manifest: Manifest) -> Iterator[Callable[[], None]]:
    """Unpack them out of sight, and give a function that puts them in place. An error takes them away again."""
    root = Path(settings.MEDIA_ROOT)
    staging = root / STAGING_FOLDER
    shutil.rmtree(staging, ignore_errors=True)
    present = {path.relative_to(root).as_posix() for path in root.rglob("*") if path.is_file()}
    new = set(manifest.uploads) - present

    def place() -> None:
        for name in new:
            (root / name).parent.mkdir(parents=True, exist_ok=True)
            (staging / name).rename(root / name)

    try:
        for name in manifest.uploads:
            _unpack(archive, UPLOADS + name, staging / name)
        # The archive's own files may be there: the database was lost and they were not, or a restore was killed.
        for name in sorted(present):
            if not (staging / name).is_file() or not filecmp.cmp(staging / name, root / name, shallow=False):
                raise InputError(f"{root} is not empty: it holds {name}, which the archive does not")
        yield place
    except BaseException:
        for name in new:
            (root / name).unlink(missing_ok=True)
        raise
    finally:
        shutil.rmtree(staging, ignore_errors=True)


def _unpack(archive: ZipFile, member: str, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with archive.open(member) as source, path.open("wb") as file:
        shutil.copyfileobj(source, file)
        file.flush()
        os.fsync(file.fileno())
