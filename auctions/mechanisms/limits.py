"""How a task's budget and its two limits act on every auction."""

from collections.abc import Callable, Sequence

from auctions.mechanisms.auction import Auction, Bid, Hiring, Loser, LossReason, Money, PaymentReason, Winner


def admitted(auction: Auction) -> list[Bid]:
    """The bids that take part, in tie order."""
    ceiling = auction.ceiling
    return [bid for bid in auction.bids if bid.amount <= ceiling]


def award(auction: Auction, bid: Bid, payment: Money, reason: PaymentReason) -> Winner:
    if auction.max_price is not None and auction.max_price <= payment:
        return Winner(bid.executor, auction.max_price, PaymentReason.TOP_PRICE)
    return Winner(bid.executor, payment, reason)


def explained(auction: Auction, winners: Sequence[Winner], why_lost: Callable[[Bid], LossReason]) -> Hiring:
    """Give every other bid its reason. `why_lost` is asked only about the bids that took part."""
    hired = {winner.executor for winner in winners}
    ceiling = auction.ceiling
    losers = [
        Loser(bid.executor, why_lost(bid) if bid.amount <= ceiling else _why_turned_away(auction, bid))
        for bid in auction.bids
        if bid.executor not in hired
    ]
    return Hiring(tuple(winners), tuple(losers))


def _why_turned_away(auction: Auction, bid: Bid) -> LossReason:
    if auction.max_price is not None and bid.amount > auction.max_price:
        return LossReason.ABOVE_TOP_PRICE
    return LossReason.ABOVE_BUDGET
