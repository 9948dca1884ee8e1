"""What an archive says about itself."""

import json
from dataclasses import asdict, dataclass
from pathlib import PurePosixPath
from zipfile import ZipFile

from pbsense.base.errors import InputError
from pbsense.operations.ballot_secret import Sample

FORMAT = "pbsense-backup"
VERSION = 1
MANIFEST = "manifest.json"
SECRETS = "secrets.json"
UPLOADS = "uploads/"
MAX_MANIFEST_BYTES = 200 * 2**20


@dataclass(frozen=True)
class Table:
    columns: list[str]
    rows: int
    last_id: int | None  # the highest that was ever given out, where the database numbers the rows


@dataclass(frozen=True)
class Manifest:
    taken_at: str
    migrations: list[tuple[str, str]]
    tables: dict[str, Table]
    uploads: list[str]
    missing_uploads: list[str]
    samples: list[Sample]
    has_secrets: bool

    @property
    def summary(self) -> str:
        return f"{sum(table.rows for table in self.tables.values()):,} rows and {len(self.uploads):,} uploads"

    def to_json(self) -> str:
        return json.dumps({"format": FORMAT, "version": VERSION, **asdict(self)}, indent=1)


def table_member(name: str) -> str:
    return f"tables/{name}.jsonl"


def read_manifest(archive: ZipFile) -> Manifest:
    """Raises InputError, or whatever a damaged part causes."""
    is_there = MANIFEST in archive.namelist() and archive.getinfo(MANIFEST).file_size <= MAX_MANIFEST_BYTES
    stored = json.loads(archive.read(MANIFEST)) if is_there else None
    if not isinstance(stored, dict) or stored.get("format") != FORMAT:
        raise InputError("this is not an archive of `pbsense backup`")
    if stored["version"] > VERSION:
        raise InputError(f"it has format version {stored['version']} and this PBSense reads {VERSION}; upgrade first")
    manifest = Manifest(
        taken_at=stored["taken_at"],
        migrations=[(app, name) for app, name in stored["migrations"]],
        tables={name: Table(**table) for name, table in stored["tables"].items()},
        uploads=stored["uploads"],
        missing_uploads=stored["missing_uploads"],
        samples=[Sample(**sample) for sample in stored["samples"]],
        has_secrets=stored["has_secrets"],
    )
    for name in manifest.uploads:
        if PurePosixPath(name).is_absolute() or ".." in PurePosixPath(name).parts:
            raise InputError(f"it names an upload outside the uploads folder: {name!r}")
    parts = {*map(table_member, manifest.tables), *(UPLOADS + name for name in manifest.uploads)}
    if missing := parts - set(archive.namelist()):
        raise InputError(f"it is damaged: {min(missing)} is missing")
    return manifest
