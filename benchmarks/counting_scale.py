"""Count a million made-up ballots and 100,000 of the same kind. Exits 1 if time or memory grows more than 12 times.

python benchmarks/counting_scale.py [RULE...]
"""

import random
import sys
import tempfile
from itertools import accumulate
from pathlib import Path

from counting_process import report, tally

RULES = ["bulinc", "greedy", "knapsack", "optimal", "equalshares", "equalshares/add1"]
PROJECTS = 150
FUND_PER_BALLOT = 60  # the fund and the costs grow with the city, so add1 needs as many reruns at both sizes


def write_election(path: Path, ballots: int) -> None:
    """Ranked ballots of up to five choices, of which most are unlike any other."""
    chance = random.Random(1)
    fund = FUND_PER_BALLOT * ballots
    ids = [str(number) for number in range(1, PROJECTS + 1)]
    popularity = list(accumulate(1 / (rank + 3) for rank in range(PROJECTS)))
    with path.open("w") as file:
        file.write(
            f"META\nkey;value\nnum_votes;{ballots}\nbudget;{fund}\nvote_type;ordinal\nPROJECTS\nproject_id;cost\n"
        )
        file.writelines(f"{each};{int(fund * chance.uniform(0.002, 0.08))}\n" for each in ids)
        file.write("VOTES\nvoter_id;vote\n")
        for voter in range(ballots):
            choices = dict.fromkeys(chance.choices(ids, cum_weights=popularity, k=chance.randint(1, 5)))
            file.write(f"{voter};{','.join(choices)}\n")


def main() -> int:
    met = []
    with tempfile.TemporaryDirectory() as folder:
        small, large = Path(folder, "small.pb"), Path(folder, "large.pb")
        write_election(small, 100_000)
        write_election(large, 1_000_000)
        for rule in sys.argv[1:] or RULES:
            few, many = tally(small, rule, repeats=3), tally(large, rule)
            time, memory = many.seconds / few.seconds, many.megabytes / few.megabytes
            met.append(report(f"{rule}: {few.seconds:.2f} s to {many.seconds:.2f} s", time, "<= 12", time <= 12))
            sizes = f"{rule}: {few.megabytes:.0f} MB to {many.megabytes:.0f} MB"
            met.append(report(sizes, memory, "<= 12", memory <= 12))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
