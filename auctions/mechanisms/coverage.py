"""Hire whoever adds the most new spots for their price, and pay each winner their threshold."""

from collections.abc import Iterator
from heapq import heapify, heappop, heapreplace
from typing import NamedTuple

from auctions.mechanisms.auction import Auction, Bid, Hiring, LossReason, Money, PaymentReason, Winner
from auctions.mechanisms.limits import admitted, award, explained


class Offer(NamedTuple):
    """A bid in the queue. Offers sort best first, then in tie order."""

    rate: int  # price per new spot, scaled to a whole number
    place: int  # in the tie order
    new: int  # spots that it added when last looked at
    amount: Money
    spots: frozenset[str]


class Turn(NamedTuple):
    """One chance to be hired: what is covered so far, and the best offer left."""

    covered: frozenset[str]
    best: Offer | None
    hired: bool


def run(auction: Auction) -> Hiring:
    bids = admitted(auction)
    spots = [bid.spots if auction.spots is None else bid.spots & auction.spots for bid in bids]
    # Unequal rates differ by at least 1 ÷ (most spots in a bid)², so at this scale flooring keeps their exact order.
    scale = max(map(len, spots), default=1) ** 2
    queue = [
        Offer(bid.amount * scale // len(own), place, len(own), bid.amount, own)
        for place, (bid, own) in enumerate(zip(bids, spots, strict=True))
        if own
    ]
    heapify(queue)

    turns: list[Turn] = []
    winners: list[Winner] = []
    covered: frozenset[str] = frozenset()
    for turn in _turns(queue, covered, auction.places, auction.budget, scale):
        turns.append(turn)
        if turn.best is not None and turn.hired:
            # They lost every earlier turn at their own bid, so only turns from here on can set a higher threshold.
            without = _turns(queue.copy(), covered, auction.places - len(winners), auction.budget, scale)
            threshold = max(_highest_winning_bid(turn.best, later, auction.budget) for later in without)
            winners.append(award(auction, bids[turn.best.place], threshold, PaymentReason.THRESHOLD))
            covered |= turn.best.spots

    spots_of = {bid.executor: own for bid, own in zip(bids, spots, strict=True)}

    def why_lost(bid: Bid) -> LossReason:
        own = spots_of[bid.executor]
        if any(_wins_as_first_in_tie(bid.amount, own, turn, auction.budget) for turn in turns):
            return LossReason.LOST_TIE
        new = len(own - covered)
        if not new:
            return LossReason.NO_NEW_SPOTS
        if len(winners) == auction.places:
            return LossReason.ENOUGH_HIRED
        if bid.amount > _allowance(new, covered, auction.budget):
            return LossReason.BUDGET_SHORT
        return LossReason.STOPPED_EARLIER

    return explained(auction, winners, why_lost)


def _allowance(new: int, covered: frozenset[str], budget: Money) -> Money:
    """The highest bid c with c ÷ m ≤ (B ÷ 2) ÷ v(S with them)."""
    return budget * new // (2 * (len(covered) + new))


def _turns(queue: list[Offer], covered: frozenset[str], places: int, budget: Money, scale: int) -> Iterator[Turn]:
    """Take offers off the queue until one is too dear, none is left or the places are full."""
    for _ in range(places):
        best = _pop_best(queue, covered, scale)
        if best is None or best.amount > _allowance(best.new, covered, budget):
            yield Turn(covered, best, hired=False)
            return
        yield Turn(covered, best, hired=True)
        covered |= best.spots


def _pop_best(queue: list[Offer], covered: frozenset[str], scale: int) -> Offer | None:
    # An offer only gets worse as spots are covered, so one that is still current at the top is the best.
    while queue:
        top = queue[0]
        new = len(top.spots - covered)
        if new == top.new:
            return heappop(queue)
        if new:
            heapreplace(queue, Offer(top.amount * scale // new, top.place, new, top.amount, top.spots))
        else:
            heappop(queue)
    return None


def _highest_winning_bid(offer: Offer, turn: Turn, budget: Money) -> Money:
    """The most that `offer` could ask and take this turn from its holder; -1 if no bid would do."""
    new = len(offer.spots - turn.covered)
    if not new:
        return -1
    allowance = _allowance(new, turn.covered, budget)
    if turn.best is None:
        return allowance
    must_undercut = offer.place > turn.best.place
    return min(allowance, (turn.best.amount * new - must_undercut) // turn.best.new)


def _wins_as_first_in_tie(amount: Money, spots: frozenset[str], turn: Turn, budget: Money) -> bool:
    new = len(spots - turn.covered)
    if not new or turn.best is None:
        return False
    return amount * turn.best.new == turn.best.amount * new and amount <= _allowance(new, turn.covered, budget)
