"""Hire by price per unit of quality, and pay each winner in proportion to their quality."""

from dataclasses import replace
from math import lcm

from auctions.mechanisms.auction import Auction, Bid, Hiring, LossReason, PaymentReason, Winner
from auctions.mechanisms.limits import admitted, award, explained


def run(auction: Auction) -> Hiring:
    auction = _with_whole_qualities(auction)
    budget, places = auction.budget, auction.places
    ranking = _by_price_per_quality(admitted(auction))
    count = total = 0
    for bid in ranking[:places]:
        if bid.amount * (total + bid.quality) > budget * bid.quality:
            break
        count += 1
        total += int(bid.quality)
    runner_up = ranking[count] if count < len(ranking) else None
    winners = [_pay(auction, bid, total, runner_up) for bid in ranking[:count]]
    lost_tie = _tie_losers(auction, ranking, count)

    def why_lost(bid: Bid) -> LossReason:
        if bid.executor in lost_tie:
            return LossReason.LOST_TIE
        if count == places:
            return LossReason.ENOUGH_HIRED
        if bid.amount * (total + bid.quality) > budget * bid.quality:
            return LossReason.BUDGET_SHORT
        return LossReason.STOPPED_EARLIER

    return explained(auction, winners, why_lost)


def _with_whole_qualities(auction: Auction) -> Auction:
    """Only the proportions between qualities matter, and integers are much quicker than fractions."""
    scale = lcm(*{bid.quality.denominator for bid in auction.bids})
    if scale == 1:
        return auction
    return replace(auction, bids=tuple(replace(bid, quality=int(bid.quality * scale)) for bid in auction.bids))


def _by_price_per_quality(bids: list[Bid]) -> list[Bid]:
    # Unequal ratios differ by at least 1 ÷ (largest quality)², so at this scale flooring keeps their exact order.
    scale = max([bid.quality for bid in bids], default=1) ** 2
    return sorted(bids, key=lambda bid: bid.amount * scale // bid.quality)


def _pay(auction: Auction, bid: Bid, total_quality: int, runner_up: Bid | None) -> Winner:
    share = bid.quality * auction.budget // total_quality
    if runner_up is not None and (matched := bid.quality * runner_up.amount // runner_up.quality) < share:
        return award(auction, bid, matched, PaymentReason.NEXT_BID)
    return award(auction, bid, share, PaymentReason.BUDGET_SHARE)


def _tie_losers(auction: Auction, ranking: list[Bid], count: int) -> set[str]:
    """Those level with the best loser who would have been hired at the head of that tie."""
    if count == len(ranking):
        return set()
    amount, quality = ranking[count].amount, ranking[count].quality
    ahead = [bid.quality for bid in ranking[:count] if bid.amount * quality < amount * bid.quality]
    if len(ahead) == auction.places:
        return set()
    total_ahead = sum(ahead)
    losers = set()
    for bid in ranking[count:]:
        if bid.amount * quality != amount * bid.quality:
            break
        if bid.amount * (total_ahead + bid.quality) <= auction.budget * bid.quality:
            losers.add(bid.executor)
    return losers
