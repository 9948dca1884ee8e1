"""What goes into an auction and what comes out."""

from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction
from typing import NamedTuple

Money = int


class PaymentReason(StrEnum):
    """What set a winner's payment. Where two bounds agree, the one that says less about other bids is named."""

    TOP_PRICE = "top_price"  # the most that the task pays one executor
    BUDGET_SHARE = "budget_share"  # their share of the task's budget
    NEXT_BID = "next_bid"  # the best offer that was not hired
    THRESHOLD = "threshold"  # the highest bid at which they would still have won
    OWN_BID = "own_bid"  # only under the `greedy` baseline


class LossReason(StrEnum):
    """Why a bid lost. Each can be told to the bidder without naming anyone or quoting another bid."""

    ABOVE_TOP_PRICE = "above_top_price"
    ABOVE_BUDGET = "above_budget"
    LOST_TIE = "lost_tie"  # the same bid would have won from the first place in the tie order
    NO_NEW_SPOTS = "no_new_spots"  # the winners cover every spot that it offered
    ENOUGH_HIRED = "enough_hired"
    BUDGET_SHORT = "budget_short"  # the budget could not pay one more at this price
    STOPPED_EARLIER = "stopped_earlier"  # hiring ended at an offer ahead of it, which the budget could not pay


@dataclass(frozen=True, slots=True)
class Bid:
    executor: str
    amount: Money
    quality: int | Fraction = 1
    spots: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Auction:
    """One task's auction. Raises ValueError if it could not be run fairly."""

    budget: Money
    bids: tuple[Bid, ...]  # in tie order
    max_executors: int | None = None
    max_price: Money | None = None
    spots: frozenset[str] | None = None  # the task's own list; None counts every spot that a bid names

    def __post_init__(self) -> None:
        for name in ("budget", "max_executors", "max_price"):
            value = getattr(self, name)
            if (value is not None or name == "budget") and (type(value) is not int or value < 0):
                raise ValueError(f"{name} must be a whole number, zero or more, not {value!r}")
        seen = set()
        for bid in self.bids:
            if type(bid.amount) is not int or bid.amount < 0:
                raise ValueError(f"the bid of {bid.executor} must be whole minor units, zero or more")
            if type(bid.quality) not in (int, Fraction) or bid.quality <= 0:
                raise ValueError(f"the quality of {bid.executor} must be an integer or a fraction above zero")
            if bid.executor in seen:
                raise ValueError(f"{bid.executor} has more than one bid")
            seen.add(bid.executor)

    @property
    def ceiling(self) -> Money:
        """Bids above this are turned away, and play no part in who wins or what they are paid."""
        return self.budget if self.max_price is None else min(self.budget, self.max_price)

    @property
    def places(self) -> int:
        """The most executors that may be hired."""
        return len(self.bids) if self.max_executors is None else self.max_executors


@dataclass(frozen=True, slots=True)
class Winner:
    executor: str
    payment: Money
    reason: PaymentReason = PaymentReason.THRESHOLD


class Loser(NamedTuple):
    executor: str
    reason: LossReason


@dataclass(frozen=True)
class Hiring:
    winners: tuple[Winner, ...]  # in the order hired
    losers: tuple[Loser, ...] = ()  # in tie order, which says nothing about their bids; baselines leave it empty

    @property
    def spent(self) -> Money:
        return sum(winner.payment for winner in self.winners)
