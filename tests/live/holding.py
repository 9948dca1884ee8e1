"""Stopping a process at a known point, by holding a PostgreSQL lock that it needs next."""

from contextlib import contextmanager

import psycopg
from django.db import connection

from tests.live.processes import wait_until


@contextmanager
def holding(installation, statement, *parameters):
    holder = psycopg.connect(installation.database_url)
    try:
        holder.execute(statement, parameters or None)
        yield
    finally:
        holder.close()


def holding_rows(installation, rows):
    table = rows[0]._meta.db_table
    return holding(installation, f"SELECT FROM {table} WHERE id = ANY(%s) FOR UPDATE", [row.pk for row in rows])


def holding_table(installation, model):
    """It can be read, and not written."""
    return holding(installation, f"LOCK TABLE {model._meta.db_table} IN SHARE MODE")


ROW, TABLE, ROUND = ("transactionid", "tuple"), ("relation",), ("advisory",)


def waiting_for(kind):
    """How many connections wait for a lock of this kind. A vacuum, which soon gives up, is not counted."""
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() "
            "AND wait_event_type = 'Lock' AND wait_event = ANY(%s) AND query NOT LIKE 'VACUUM%%'",
            [list(kind)],
        )
        return cursor.fetchone()[0]


def wait_for_waiters(kind, count):
    wait_until(lambda: waiting_for(kind) == count, f"{count} wait for a lock of kind {kind[0]}")
