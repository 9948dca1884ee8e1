"""Named locks that last until the transaction ends."""

from django.db import connection

from pbsense.base.quick_queries import Statement, run_together


def lock(name: str, *, shared: bool = False) -> None:
    """Wait for the lock. Holders of a shared lock wait only for an exclusive holder, never for each other."""
    if statements := locking(name, shared=shared):
        run_together(*statements)


def locking(name: str, *, shared: bool = False) -> list[Statement]:
    """What takes the lock, for a caller that sends it together with its next statement."""
    if not connection.in_atomic_block:
        raise RuntimeError("A lock needs a transaction.")
    # On SQLite a transaction already excludes every other writer.
    if connection.vendor != "postgresql":
        return []
    function = "pg_advisory_xact_lock_shared" if shared else "pg_advisory_xact_lock"
    return [(f"SELECT {function}(hashtextextended(%s, 0))", [name])]


def is_taken(name: str) -> bool:
    """Whether someone holds the lock alone, or waits to. Call it outside a transaction. Never true on SQLite."""
    if connection.vendor != "postgresql":
        return False
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_try_advisory_xact_lock_shared(hashtextextended(%s, 0))", [name])
        return not cursor.fetchone()[0]
