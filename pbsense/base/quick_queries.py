"""For the few pages that a whole city opens at once, where building and sending a query costs more than answering it.

Nothing here caches a row.
"""

from collections.abc import Sequence
from functools import cache
from typing import Any, TypeVar

from django.db import DEFAULT_DB_ALIAS, connections, models

M = TypeVar("M", bound=models.Model)
Statement = tuple[str, Sequence[Any]]  # SQL and its parameters


def run_together(*statements: Statement) -> list[int]:
    """Run them in order, on PostgreSQL in one round trip. Returns how many rows each one found or changed."""
    connection = connections[DEFAULT_DB_ALIAS]
    with connection.cursor() as cursor:
        if connection.vendor != "postgresql":
            results = (cursor.execute(sql, values) for sql, values in statements)
            return [len(result.fetchall()) if result.description else result.rowcount for result in results]
        cursor.execute("; ".join(sql for sql, _ in statements), [value for _, values in statements for value in values])
        counts = [cursor.rowcount]
        while cursor.nextset():
            counts.append(cursor.rowcount)
        return counts


def read_row(model: type[M], value: int | str, *, by: str = "pk", also: str = "") -> M | None:
    """The row whose unique field `by` has this value, with the SQL built only once.

    `also` names a field of a related row, such as "round__revision". It comes as the attribute `also`.
    """
    connection = connections[DEFAULT_DB_ALIAS]
    sql, columns = _query(model, by, also, connection.vendor)
    with connection.cursor() as cursor:
        cursor.execute(sql, [value])
        row = cursor.fetchone()
    if row is None:
        return None
    values = list(row)
    for index, column in columns:
        for convert in connection.ops.get_db_converters(column) + column.get_db_converters(connection):
            values[index] = convert(values[index], column, connection)
    extra = {"also": values.pop()} if also else {}
    found = model.from_db(DEFAULT_DB_ALIAS, (), values)
    vars(found).update(extra)
    return found


@cache
def _query(model: type[models.Model], by: str, also: str, vendor: str) -> tuple[str, list[tuple[int, Any]]]:
    """The SQL, and those of its columns whose values need converting."""
    rows = model._base_manager.filter(**{by: 1}).order_by()
    compiler = (rows.annotate(also=models.F(also)) if also else rows).query.get_compiler(DEFAULT_DB_ALIAS)
    sql, _ = compiler.as_sql()
    converted = compiler.get_converters([column for column, *_ in compiler.select])
    return sql, [(index, column) for index, (_, column) in converted.items()]
