"""A baseline: Chen, Gravin and Lu's Random-SM, for executors of equal value."""

from dataclasses import replace
from fractions import Fraction

from auctions.mechanisms import best_single, coverage
from auctions.mechanisms.auction import Auction, Bid, Hiring

CHANCE_OF_BEST_SINGLE = Fraction(2, 5)


def run(auction: Auction, coin: Fraction) -> Hiring:
    """`coin` is drawn uniformly from [0, 1)."""
    if coin < CHANCE_OF_BEST_SINGLE:
        return best_single.run(auction)
    one_spot_each = tuple(Bid(bid.executor, bid.amount, spots=frozenset([bid.executor])) for bid in auction.bids)
    return Hiring(coverage.run(replace(auction, bids=one_spot_each, spots=None)).winners)
