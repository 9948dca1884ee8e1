"""What a command makes sure of before it touches the data."""

from django.conf import settings
from django.core.management import call_command
from django.db import OperationalError, connection
from django.db.migrations.executor import MigrationExecutor

from pbsense.base.errors import InputError
from pbsense.operations.ballot_secret import encrypted_samples, secret_problem
from pbsense.operations.checks import unsafe_settings


def require_safe_settings() -> None:
    if problems := list(unsafe_settings()):
        hint = "\nTo try PBSense out at this address instead, set PBSENSE_MODE=trial." if settings.PRODUCTION else ""
        raise InputError("these settings are unsafe:" + "".join(f"\n- {problem}" for problem in problems) + hint)


def require_connection() -> None:
    try:
        connection.ensure_connection()
    except OperationalError as error:
        raise InputError(f"the database cannot be reached: {str(error).splitlines()[0]}") from None


def require_current_schema() -> None:
    """A trial's SQLite database is set up on first use."""
    executor = MigrationExecutor(connection)
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        if connection.vendor != "sqlite":
            raise InputError("the database is not up to date; run `pbsense migrate` first")
        call_command("migrate", verbosity=0)


def require_durable_commits() -> None:
    if not settings.PRODUCTION:
        return
    with connection.cursor() as cursor:
        for name in ("fsync", "synchronous_commit"):
            cursor.execute("SELECT current_setting(%s)", [name])
            if cursor.fetchone()[0] == "off":
                raise InputError(f"PostgreSQL has {name} off, so a crash could lose ballots that were confirmed")


def require_right_ballot_secret() -> None:
    if problem := secret_problem(encrypted_samples()):
        raise InputError(f"{problem}; set the one that this database was used with")
