"""A baseline: Jalaly and Tardos's Random-EOM, for executors of equal value."""

from bisect import bisect_left
from fractions import Fraction

from auctions.mechanisms import best_single
from auctions.mechanisms.auction import Auction, Hiring, Money, PaymentReason
from auctions.mechanisms.greedy import most_affordable
from auctions.mechanisms.limits import admitted, award

CHANCE_OF_BEST_SINGLE = Fraction(1, 2)


def run(auction: Auction, coin: Fraction) -> Hiring:
    """`coin` is drawn uniformly from [0, 1)."""
    if coin < CHANCE_OF_BEST_SINGLE:
        return best_single.run(auction)
    bids = admitted(auction)
    ranking = sorted((bid.amount, place) for place, bid in enumerate(bids))
    hired = ranking[: _number_hired(auction, [amount for amount, _ in ranking])]
    return Hiring(
        tuple(
            award(auction, bids[place], _threshold(auction, ranking, place), PaymentReason.THRESHOLD)
            for _, place in hired
        )
    )


def _number_hired(auction: Auction, amounts: list[Money]) -> int:
    return min(most_affordable(amounts, auction.budget) // 2, auction.places)


def _threshold(auction: Auction, ranking: list[tuple[Money, int]], place: int) -> Money:
    others = [entry for entry in ranking if entry[1] != place]
    amounts = [amount for amount, _ in others]

    def loses(amount: Money) -> bool:
        return bisect_left(others, (amount, place)) >= _number_hired(auction, [*amounts, amount])

    return bisect_left(range(auction.ceiling + 1), True, key=loses) - 1
