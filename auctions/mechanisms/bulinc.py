"""The paper's auction: hire the cheapest while an equal share of the budget covers them, and pay one price."""

from operator import attrgetter

from auctions.mechanisms.auction import Auction, Hiring, LossReason, PaymentReason
from auctions.mechanisms.limits import admitted, award, explained


def run(auction: Auction) -> Hiring:
    ranking = sorted(admitted(auction), key=attrgetter("amount"))
    most = min(auction.places, len(ranking))
    count = 0
    while count < most and ranking[count].amount * (count + 1) <= auction.budget:
        count += 1
    if count == 0:
        return explained(auction, (), lambda bid: LossReason.ENOUGH_HIRED)

    price, reason = auction.budget // count, PaymentReason.BUDGET_SHARE
    if count < len(ranking) and ranking[count].amount < price:
        price, reason = ranking[count].amount, PaymentReason.NEXT_BID
    winners = [award(auction, bid, price, reason) for bid in ranking[:count]]

    dearest_hired = ranking[count - 1].amount
    stop = LossReason.ENOUGH_HIRED if count == auction.places else LossReason.BUDGET_SHORT
    return explained(auction, winners, lambda bid: LossReason.LOST_TIE if bid.amount == dearest_hired else stop)
