"""Inserting many rows without building a model instance for each."""

from collections.abc import Iterable, Sequence
from itertools import islice

from django.db import connection, models

BATCH_SIZE = 20_000


def insert_rows(model: type[models.Model], columns: Sequence[str], rows: Iterable[Sequence[int | str | None]]) -> None:
    """`columns` are database column names. Values are numbers, text or None; a UUID is its 32 hex digits."""
    quote = connection.ops.quote_name
    target = f"{quote(model._meta.db_table)} ({', '.join(map(quote, columns))})"
    remaining = iter(rows)
    while batch := list(islice(remaining, BATCH_SIZE)):
        with connection.cursor() as cursor, connection.wrap_database_errors:
            if connection.vendor == "postgresql":
                with cursor.copy(f"COPY {target} FROM STDIN") as copy:
                    for row in batch:
                        copy.write_row(row)
            else:
                cursor.executemany(f"INSERT INTO {target} VALUES ({', '.join(['%s'] * len(columns))})", batch)
