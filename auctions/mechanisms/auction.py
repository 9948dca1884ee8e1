"""What goes into an auction and what comes out."""

from dataclasses import dataclass
from fractions import Fraction

Money = int


@dataclass(frozen=True)
class Bid:
    executor: str
    amount: Money
    quality: int | Fraction = 1
    spots: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Auction:
    budget: Money
    bids: tuple[Bid, ...]  # in tie order
    max_executors: int | None = None
    max_price: Money | None = None


@dataclass(frozen=True)
class Winner:
    executor: str
    payment: Money


@dataclass(frozen=True)
class Hiring:
    winners: tuple[Winner, ...]  # in the order hired

    @property
    def spent(self) -> Money:
        return sum(winner.payment for winner in self.winners)
