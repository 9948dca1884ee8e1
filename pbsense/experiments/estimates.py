"""Means with their confidence intervals, and the rows that carry them."""

from collections.abc import Sequence
from math import fsum, sqrt
from statistics import NormalDist, fmean
from typing import Any, NamedTuple

Row = dict[str, Any]

Z_95 = NormalDist().inv_cdf(0.975)
FEWEST_SAMPLES = 10


class Estimate(NamedTuple):
    """A mean and its 95% interval, by the normal approximation."""

    mean: float
    low: float
    high: float

    def columns(self, name: str) -> Row:
        return {name: self.mean, f"{name}_low": self.low, f"{name}_high": self.high}


def estimate(samples: Sequence[float]) -> Estimate:
    mean = fmean(samples)
    variance = fsum((sample - mean) ** 2 for sample in samples) / (len(samples) - 1)
    margin = Z_95 * sqrt(variance / len(samples))
    return Estimate(mean, mean - margin, mean + margin)


def where(rows: Sequence[Row], **wanted: object) -> list[Row]:
    return [row for row in rows if all(row[column] == value for column, value in wanted.items())]
