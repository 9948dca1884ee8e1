from typing import Any

from django.core.management import BaseCommand, call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from pbsense.base.errors import InputError, Refused
from voting.models import Round


class DatabaseCommand(BaseCommand):
    """A trial's SQLite database is set up on first use. A refusal exits 2, as bad input does."""

    requires_system_checks: list[str] = []

    def execute(self, *args: Any, **options: Any) -> Any:
        executor = MigrationExecutor(connection)
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            if connection.vendor != "sqlite":
                raise InputError("the database is not up to date; run `pbsense migrate` first")
            call_command("migrate", verbosity=0)
        try:
            return super().execute(*args, **options)
        except Refused as refusal:
            raise InputError(str(refusal)) from None


def round_named(slug: str) -> Round:
    round = Round.objects.filter(slug=slug).first()
    if round is None:
        known = ", ".join(Round.objects.values_list("slug", flat=True)[:20]) or "none"
        raise InputError(f"there is no round {slug!r}; the rounds are: {known}")
    return round
