"""A table as lines of JSON, in a form that is the same for SQLite and PostgreSQL and loses nothing."""

import base64
import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date, time, timedelta
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.db import connection, models
from django.db.models.functions import Cast

from pbsense.base.bulk import BATCH_SIZE, insert_rows
from pbsense.operations.backup.schema import Model, fields_of

MICROSECOND = timedelta(microseconds=1)
WRITTEN_AS_TEXT = (models.DateField, models.TimeField, models.DecimalField, models.UUIDField)


def dump_rows(model: Model) -> Iterator[bytes]:
    """In the order of the primary key: the order on disk would show in which order people voted."""
    # JSON stays the text that it is, which keeps its null apart from the database's.
    columns = [
        Cast(field.attname, models.TextField()) if isinstance(field, models.JSONField) else field.attname
        for field in fields_of(model).values()
    ]
    encode = json.JSONEncoder(default=_as_json, separators=(",", ":")).encode
    for row in model._base_manager.order_by("pk").values_list(*columns).iterator(BATCH_SIZE):
        yield encode(row).encode() + b"\n"


def _as_json(value: object) -> str | int:
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        return value // MICROSECOND
    if isinstance(value, UUID | Decimal):
        return str(value)
    raise TypeError(f"A backup has no form for a {type(value).__name__}.")


def load_rows(model: Model, columns: Sequence[str], lines: Iterable[bytes]) -> None:
    fields = fields_of(model)
    readers = [_reader(fields[column]) for column in columns]

    def row_of(line: bytes) -> list[Any]:
        pairs = zip(readers, json.loads(line), strict=True)
        return [value if read is None or value is None else read(value) for read, value in pairs]

    insert_rows(model, columns, map(row_of, lines))


def _reader(field: models.Field) -> Callable[[Any], Any] | None:
    while isinstance(field, models.ForeignKey):
        field = field.target_field
    if isinstance(field, models.BinaryField):
        return base64.b64decode
    if isinstance(field, models.DurationField):
        return lambda value: field.get_db_prep_save(value * MICROSECOND, connection)
    # PostgreSQL reads these from the text itself.
    if isinstance(field, WRITTEN_AS_TEXT) and connection.vendor == "sqlite":
        return lambda value: field.get_db_prep_save(field.to_python(value), connection)
    return None
