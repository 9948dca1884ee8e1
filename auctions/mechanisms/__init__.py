"""Slot scheduling and the auctions. Pure: no database, clock, I/O or randomness."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from auctions.mechanisms import bulinc, chen, coverage, greedy, jalaly, quality
from auctions.mechanisms.auction import Auction, Hiring


@dataclass(frozen=True)
class Mechanism:
    name: str
    run: Callable[[Auction], Hiring]
    title: str
    description: str


MECHANISMS: dict[str, Mechanism] = {
    mechanism.name: mechanism
    for mechanism in (
        Mechanism(
            "bulinc",
            bulinc.run,
            "Lowest price",
            "The cheapest offers are hired while an equal share of the budget covers them. All get the same pay.",
        ),
        Mechanism(
            "quality",
            quality.run,
            "Best quality for the price",
            "Offers are ranked by price per point of quality. A better record wins more often and is paid more.",
        ),
        Mechanism(
            "coverage",
            coverage.run,
            "Most spots for the price",
            "Offers that add the most new spots for their price are hired. "
            "Each is paid the highest price at which it would still have won.",
        ),
    )
}

# For experiments only. The second argument is a coin, drawn uniformly from [0, 1).
BASELINES: dict[str, Callable[[Auction, Fraction], Hiring]] = {
    "greedy": lambda auction, coin: greedy.run(auction),
    "chen": chen.run,
    "jalaly": jalaly.run,
}
