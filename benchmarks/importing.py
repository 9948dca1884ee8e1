"""Import and settle Kraków's 2024 election, on SQLite and on PostgreSQL. Exits 1 if a target is missed.

python -m benchmarks.importing [FOLDER]     FOLDER holds Poland_Krakow_2024.pb and expected.json
"""

import json
import os
import sys
import tempfile
import time
from pathlib import Path

from benchmarks import city

# isort: split
from benchmarks.counting_process import ROOT, measure, report
from tests.live.installation import Installation

FILE = "Poland_Krakow_2024.pb"
MOST_SECONDS, MOST_MEGABYTES = 10, 300


def timed(label: str, *arguments: str) -> tuple[str, bool]:
    started = time.perf_counter()
    run = measure([sys.executable, "-m", "pbsense", *arguments])
    seconds = time.perf_counter() - started
    is_quick = report(f"{label}, seconds", seconds, f"< {MOST_SECONDS}", seconds < MOST_SECONDS)
    is_small = report(f"{label}, MB", run.megabytes, f"< {MOST_MEGABYTES}", run.megabytes < MOST_MEGABYTES)
    return run.output, is_quick and is_small


def import_and_settle(site: Installation, folder: Path) -> bool:
    os.environ.update(site.environment, DJANGO_SETTINGS_MODULE="pbsense.settings")
    database = site.database_url.partition(":")[0]
    slug, import_met = timed(f"{database}: import", "import", str(folder / FILE), "--rule", "bulinc")
    output, settle_met = timed(f"{database}: settle", "settle", slug.strip())
    [funded] = [line.partition(" funds: ")[2].split(", ") for line in output.splitlines() if " funds: " in line]
    if set(funded) != set(json.loads((folder / "expected.json").read_text())[FILE]["funded"]["bulinc"]):
        raise ValueError("Other proposals were funded than expected.json lists.")
    return import_met and settle_met


def main() -> int:
    folder = Path(sys.argv[1] if sys.argv[1:] else ROOT.parent / "shared/pabulib").resolve()
    with tempfile.TemporaryDirectory() as home:
        # A new trial, so the import's time includes making the tables.
        on_sqlite = import_and_settle(Installation(Path(home)), folder)
    with city.production() as site:
        on_postgresql = import_and_settle(site, folder)
    return 0 if on_sqlite and on_postgresql else 1


if __name__ == "__main__":
    sys.exit(main())
