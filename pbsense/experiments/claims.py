"""Judge each of the paper's claims from the samples."""

from collections.abc import Iterable, Iterator, Sequence
from math import sqrt
from statistics import NormalDist
from typing import Literal

from pbsense.experiments.estimates import Z_95, Row, estimate
from pbsense.experiments.hiring import INFLATED, Samples
from pbsense.experiments.timing import Times

Verdict = Literal["held", "failed", "unclear"]

HIRING_ORDERS = [
    ("utility", "bulinc", "chen"),
    ("utility", "chen", "jalaly"),
    ("utility", "jalaly", "greedy"),
    ("utility", INFLATED, "greedy"),
    ("spent", "greedy", "bulinc"),
    ("spent", "bulinc", "jalaly"),
    ("spent", "jalaly", "chen"),
]
TIME_ORDERS = [("greedy", "bulinc"), ("bulinc", "chen"), ("bulinc", "jalaly")]


def judge(funding: Sequence[Row], samples: Samples, times: Times) -> list[Row]:
    """One row for each claim: in how many settings it held, failed, or was too close to call."""
    claims = [*_funding_claims(funding), *_hiring_claims(samples), *_time_claims(times)]
    return [
        {"claim": claim, **{verdict: verdicts.count(verdict) for verdict in ("held", "failed", "unclear")}}
        for claim, verdicts in claims
    ]


def exceeds(larger: Iterable[float], smaller: Iterable[float]) -> Verdict:
    """Compare run by run, since both saw the same costs."""
    gap = estimate([a - b for a, b in zip(larger, smaller, strict=True)])
    if gap.low > 0:
        return "held"
    return "failed" if gap.high <= 0 else "unclear"


def _verdict(held: bool) -> Verdict:
    return "held" if held else "failed"


def _funding_claims(rows: Sequence[Row]) -> Iterator[tuple[str, list[Verdict]]]:
    # Equality is tested at every point at once, so the intervals widen to share one 5% risk of a false alarm.
    z = NormalDist().inv_cdf(1 - 0.025 / len(rows))
    for model in ("coin", "bulinc"):
        margins = [z / Z_95 * (row[f"{model}_high"] - row[model]) for row in rows]
        yield (
            f"funded ({model}): the mean is Np",
            [_verdict(abs(row[model] - row["expected"]) <= margin) for row, margin in zip(rows, margins, strict=True)],
        )
        yield (
            f"funded ({model}): 3Np or more at most a third of the time",
            [_verdict(row[f"{model}_at_least_3np"] <= 1 / 3) for row in rows],
        )
        yield (
            f"funded ({model}): at least one with chance 1 - (1 - p)^N",
            [
                _verdict(_share_agrees(row[f"{model}_at_least_one"], row["expected_at_least_one"], row["elections"], z))
                for row in rows
            ],
        )


def _share_agrees(share: float, chance: float, trials: int, z: float) -> bool:
    # One trial's slack, because the normal approximation is too strict about rare events.
    return abs(share - chance) <= z * sqrt(chance * (1 - chance) / trials) + 1 / trials


def _hiring_claims(samples: Samples) -> Iterator[tuple[str, list[Verdict]]]:
    for measure, larger, smaller in HIRING_ORDERS:
        yield (
            f"{measure}: {larger} > {smaller}",
            [
                exceeds(*([getattr(run, measure) for run in runs[name]] for name in (larger, smaller)))
                for runs in samples.values()
            ],
        )
    yield (
        "utility: greedy = 0",
        [_verdict(all(run.utility == 0 for run in runs["greedy"])) for runs in samples.values()],
    )
    yield (
        "spent: every run is within budget",
        [
            _verdict(all(run.spent <= slot.budget for runs in by_mechanism.values() for run in runs))
            for slot, by_mechanism in samples.items()
        ],
    )


def _time_claims(times: Times) -> Iterator[tuple[str, list[Verdict]]]:
    for quicker, slower in TIME_ORDERS:
        yield f"time: {quicker} < {slower}", [exceeds(batches[slower], batches[quicker]) for batches in times.values()]
