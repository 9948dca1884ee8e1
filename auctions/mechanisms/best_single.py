"""The branch that the two randomised baselines share."""

from auctions.mechanisms.auction import Auction, Hiring, PaymentReason
from auctions.mechanisms.limits import admitted, award


def run(auction: Auction) -> Hiring:
    """Pay the whole budget to the most valuable bidder within it: among equals, the first in tie order."""
    first = admitted(auction)[: min(1, auction.places)]
    return Hiring(tuple(award(auction, bid, auction.budget, PaymentReason.THRESHOLD) for bid in first))
