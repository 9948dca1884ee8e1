"""After the close, clear the destroyed key and the open ballots out of the database's own files.

A database only marks a deleted row as free. What this cannot reach is listed in docs/backup.md.
"""

import logging

from django.core.cache import cache
from django.db import OperationalError, connection

from voting.models import OpenBallot, PaperBallot, Round, UploadedBytes

logger = logging.getLogger(__name__)

SCRUBBED_ROUNDS = "scrubbed"
# Voters queue behind a wait for the whole table, so it is short. The next tick tries again.
WAIT_MILLISECONDS = 200


def rounds_to_scrub() -> dict[int, str]:
    """By id, with what has been deleted: a round is scrubbed again once its paper ballots have been counted."""
    sealed = Round.objects.exclude(sealed_at=None).values_list("pk", "paper_ballots", "counted_at")
    deleted = {pk: "paper" if has_paper and counted_at else "online" for pk, has_paper, counted_at in sealed}
    return dict(deleted.items() - cache.get(SCRUBBED_ROUNDS, {}).items())


def scrub_sealed_rounds() -> None:
    rounds = rounds_to_scrub()
    if not rounds or connection.in_atomic_block:
        return
    if _rewrite_tables(list(rounds)) if connection.vendor == "postgresql" else _empty_the_log():
        cache.set(SCRUBBED_ROUNDS, cache.get(SCRUBBED_ROUNDS, {}) | rounds, None)
        logger.info("Scrubbed the traces of open ballots for rounds %s", sorted(rounds))


def _empty_the_log() -> bool:
    """SQLite has overwritten the rows already, but its write-ahead log holds their older pages."""
    with connection.cursor() as cursor:
        usual_wait = cursor.execute("PRAGMA busy_timeout").fetchone()[0]
        cursor.execute(f"PRAGMA busy_timeout = {WAIT_MILLISECONDS}")
        try:
            was_blocked = cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()[0]
        finally:
            cursor.execute(f"PRAGMA busy_timeout = {usual_wait}")
    return not was_blocked


def _rewrite_tables(rounds: list[int]) -> bool:
    if _old_rows_are_in_view(rounds):
        return False
    with connection.cursor() as cursor:
        cursor.execute(f"SET lock_timeout = {WAIT_MILLISECONDS}")
        try:
            # ANALYZE, because the planner's statistics hold sample values.
            cursor.execute(f"VACUUM (FULL, ANALYZE) {Round._meta.db_table}")
            for model in (OpenBallot, PaperBallot, UploadedBytes):
                # Rewriting shuts the table while it runs, so not while another round has ballots there.
                options = "ANALYZE" if model._base_manager.exists() else "FULL, ANALYZE"
                cursor.execute(f"VACUUM ({options}) {model._meta.db_table}")
        except OperationalError:
            return False
        finally:
            cursor.execute("RESET lock_timeout")
    return True


def _old_rows_are_in_view(rounds: list[int]) -> bool:
    """A vacuum keeps whatever a transaction from before the close, such as a backup, could still read."""
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND age(backend_xmin) >= "
            f"(SELECT min(age(xmin)) FROM {Round._meta.db_table} WHERE id = ANY(%s))",
            [rounds],
        )
        return cursor.fetchone() is not None
