from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandParser

from pbsense.operations.backup.writing import write_backup
from pbsense.operations.ballot_secret import secret_problem
from pbsense.operations.startup import require_connection


class Command(BaseCommand):
    """Not a DatabaseCommand: a backup must work before a migration, and must not cause one."""

    help = "Write the database and the uploads to one archive, while PBSense runs."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("archive", metavar="FILE.zip", type=Path, help="must not exist yet")
        parser.add_argument(
            "--with-secrets", action="store_true", help="include both secrets: the archive can then reveal open ballots"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        require_connection()
        manifest = write_backup(options["archive"], with_secrets=options["with_secrets"])
        self.stdout.write(f"Wrote {options['archive']}: {manifest.summary}.")
        needed_for = ", ".join(sample.what for sample in manifest.samples)
        if options["with_secrets"]:
            reveals = f" Whoever reads it can open {needed_for}, and see who voted how." if needed_for else ""
            self.stdout.write(f"It holds SECRET_KEY and BALLOT_SECRET.{reveals}")
        elif needed_for:
            self.stdout.write(f"BALLOT_SECRET is not in it. Restoring needs that secret, for {needed_for}.")
            self.stdout.write("Keep the two apart: together they reveal who voted how in a round that is still open.")
        else:
            self.stdout.write("It holds no open ballots, and can be restored without BALLOT_SECRET.")
        if problem := secret_problem(manifest.samples):
            self.stderr.write(f"pbsense: warning: this process's {problem}")
        for name in manifest.missing_uploads:
            self.stderr.write(f"pbsense: warning: the database names an upload that is not there: {name}")
