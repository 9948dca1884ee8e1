"""A baseline that is not truthful: hire the cheapest while their bids fit, and pay each their bid."""

from bisect import bisect_right
from collections.abc import Iterable
from itertools import accumulate
from operator import attrgetter

from auctions.mechanisms.auction import Auction, Hiring, Money, PaymentReason, Winner
from auctions.mechanisms.limits import admitted


def run(auction: Auction) -> Hiring:
    ranking = sorted(admitted(auction), key=attrgetter("amount"))[: auction.places]
    count = most_affordable([bid.amount for bid in ranking], auction.budget)
    return Hiring(tuple(Winner(bid.executor, bid.amount, PaymentReason.OWN_BID) for bid in ranking[:count]))


def most_affordable(amounts: Iterable[Money], budget: Money) -> int:
    """How many of these prices the budget can pay."""
    return bisect_right(list(accumulate(sorted(amounts))), budget)
