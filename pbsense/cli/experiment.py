"""`pbsense experiment`: rerun the paper's experiments and write tables and figures."""

import sys
from argparse import ArgumentParser, Namespace
from importlib.util import find_spec
from pathlib import Path

from tqdm import tqdm

from pbsense.base.errors import InputError
from pbsense.experiments import claims, funding, hiring, output, timing
from pbsense.experiments.estimates import FEWEST_SAMPLES, Row

MOST_SAMPLES = 100_000
NO_FIGURES = "No figures were drawn or updated: they need matplotlib, which the `plots` extra of pbsense installs."


def main(argv: list[str]) -> int:
    options = _parse(argv)
    output.prepare(options.out)
    try:
        tables = _measure(options)
    except KeyboardInterrupt:
        print("pbsense: stopped; no results were written", file=sys.stderr)
        return 130

    files = {f"{name}.csv": output.as_csv(rows) for name, rows in tables.items()}
    if find_spec("matplotlib"):
        from pbsense.experiments import figures

        files |= figures.draw(tables)
    else:
        print(NO_FIGURES, file=sys.stderr)
    output.write(options.out, files)

    width = max(len(row["claim"]) for row in tables["claims"])
    print(f"{'The paper claims':<{width}}  held  failed  unclear")
    for row in tables["claims"]:
        print(f"{row['claim']:<{width}}{row['held']:>6}{row['failed']:>8}{row['unclear']:>9}")
    print(f"\nWrote to {options.out}: {', '.join(files)}")
    return 0


def _parse(argv: list[str]) -> Namespace:
    parser = ArgumentParser(prog="pbsense experiment", description="Rerun the experiments of the BULINC paper.")
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="folder for the tables and figures")
    parser.add_argument("--seed", type=int, default=1, help="fixes every result but the times (%(default)s)")
    parser.add_argument("--runs", type=int, default=5000, help="auctions for each slot (%(default)s)")
    parser.add_argument("--elections", type=int, default=100, help="elections for each N and p (%(default)s)")
    parser.add_argument("--batches", type=int, default=30, help="timed batches for each size (%(default)s)")
    options = parser.parse_args(argv)
    for name in ("runs", "elections", "batches"):
        if not FEWEST_SAMPLES <= getattr(options, name) <= MOST_SAMPLES:
            raise InputError(f"--{name} must be from {FEWEST_SAMPLES} to {MOST_SAMPLES:,}")
    return options


def _measure(options: Namespace) -> dict[str, list[Row]]:
    with _progress("Funding", len(funding.POINTS) * options.elections, "election") as bar:
        funded = funding.measure(options.seed, options.elections, bar.update)
    with _progress("Hiring", len(hiring.SLOTS) * options.runs, "run") as bar:
        samples = hiring.measure(options.seed, options.runs, bar.update)
    with _progress("Timing", len(timing.SIZES) * options.batches, "batch") as bar:
        times = timing.measure(options.seed, options.batches, bar.update)
    return {
        "funding": funded,
        "hiring": hiring.summarise(samples),
        "timing": timing.summarise(times),
        "claims": claims.judge(funded, samples, times),
    }


def _progress(title: str, total: int, unit: str) -> tqdm:
    # A log file gets a line now and then; a terminal gets a live bar.
    return tqdm(desc=title, total=total, unit=unit, mininterval=0.1 if sys.stderr.isatty() else 10)
