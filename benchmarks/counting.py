"""Time `equalshares/add1` beside pabutools, on real elections. Exits 1 if a target is missed.

python benchmarks/counting.py [--pabutools-python PATH]
"""

import argparse
import json
import os
import statistics
import sys
import time
from pathlib import Path

from counting_process import ROOT, measure, report, tally

RULE = "equalshares/add1"
LODZ, WIELICZKA, TOULOUSE = "Poland_Lodz_2022.pb", "Poland_Wieliczka_2023_Green_Budget.pb", "France_Toulouse_2022.pb"
REPEATS = 5


def count_with_pbsense(path: str) -> tuple[float, list[str]]:
    from voting.pabulib import read_pb
    from voting.rules import count

    election = read_pb(Path(path).read_bytes(), path).election
    times = []
    for _ in range(REPEATS):
        start = time.process_time()
        outcome = count(election, RULE)
        times.append(time.process_time() - start)
    return statistics.median(times), [step.proposal for step in outcome.funded]


def count_with_pabutools(path: str, merge: bool) -> tuple[float, list[str]]:
    from pabutools.election import Cost_Sat, parse_pabulib
    from pabutools.rules import method_of_equal_shares

    instance, profile = parse_pabulib(path)
    start = time.process_time()
    if merge:
        profile = profile.as_multiprofile()
    funded = method_of_equal_shares(instance, profile, sat_class=Cost_Sat, voter_budget_increment=1)
    return time.process_time() - start, [project.name for project in funded]


def compare(folder: Path, pabutools_python: str, merge: bool) -> bool:
    script, met, commands = str(Path(__file__).resolve()), [], {}
    for name, target in ((WIELICZKA, 20), (LODZ, 100)):
        path = str(folder / name)
        reference = measure([pabutools_python, script, "--child", "pabutools", path, *["--unmerged"] * (not merge)])
        their_seconds, their_set = json.loads(reference.output)
        our_seconds, our_set = json.loads(measure([sys.executable, script, "--child", "pbsense", path]).output)
        command = commands[name] = tally(folder / name, RULE, REPEATS)
        print(f"\n{name}; proposals funded by only one of the two: {sorted(set(our_set) ^ set(their_set))}")
        for tool, seconds, whole in (("pabutools", their_seconds, reference), ("pbsense", our_seconds, command)):
            print(f"  {tool:<10} rule {seconds:6.2f} s   command {whole.seconds:6.2f} s   {whole.megabytes:4.0f} MB")
        ratio = their_seconds / our_seconds
        met.append(report("  rule, times faster", ratio, f">= {target}", ratio >= target))
        if name == LODZ:
            faster, smaller = reference.seconds / command.seconds, reference.megabytes / command.megabytes
            met.append(report("  command, times faster", faster, ">= 30", faster >= 30))
            met.append(report("  memory, times smaller", smaller, ">= 3", smaller >= 3))
    toulouse = tally(folder / TOULOUSE, RULE, REPEATS)
    print(f"\n{TOULOUSE}\n  pbsense    command {toulouse.seconds:6.2f} s   {toulouse.megabytes:4.0f} MB")
    ratio = toulouse.seconds / commands[LODZ].seconds
    met.append(report("  command, over that for Lodz", ratio, "< 2", ratio < 2))
    return all(met)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pabutools-python", default=sys.executable, help="a Python that has the benchmark extra")
    parser.add_argument("--unmerged", action="store_true", help="do not let pabutools merge identical ballots")
    parser.add_argument("--child", nargs=2, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.child:
        tool, path = options.child
        result = count_with_pbsense(path) if tool == "pbsense" else count_with_pabutools(path, not options.unmerged)
        print(json.dumps(result))
        return 0
    folder = Path(os.environ.get("PBSENSE_SHARED", ROOT.parent / "shared")).resolve() / "pabulib"
    if not folder.is_dir():
        parser.error(f"the Pabulib files are not in {folder}; set PBSENSE_SHARED to the folder that holds pabulib/")
    return 0 if compare(folder, options.pabutools_python, not options.unmerged) else 1


if __name__ == "__main__":
    sys.exit(main())
