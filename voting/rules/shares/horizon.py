"""How far a run's share can rise before anything about the run changes.

While the same candidates are funded in the same order and drain the same groups, every holding and every rate is a
straight line in the share. So one replay of the run, with slopes, finds the first share at which a comparison could
turn. This skips the reruns in which a lasting tie would leave every screened share doubtful.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from voting.rules.shares.electorate import Candidate
from voting.rules.shares.exact import Offer, Purse, Run


class Line(NamedTuple):
    value: Fraction
    slope: Fraction


def horizon(run: Run) -> Fraction:
    """Every share from the run's own up to this one, not including it, funds the same candidates."""
    return run.share + min(_turning_points(run), default=0)


def _turning_points(run: Run) -> Iterator[Fraction]:
    candidates, groups = run.electorate.candidates, len(run.electorate.sizes)
    holdings, growth = Purse(groups, run.share), Purse(groups, Fraction(1))
    # A rate worked out for any set of drained groups is never above the true one, so a rival's line stays a safe bound.
    rates = {index: Line(Fraction(1, each.backers), Fraction(0)) for index, each in enumerate(candidates)}
    for index, offer, funded in run.visits:
        candidate = candidates[index]
        del rates[index]
        if offer is None:
            if slope := growth.held_by(candidate):
                yield (candidate.cost - holdings.held_by(candidate)) / slope
            continue
        cap = Line(offer.cap, _cap_slope(candidate, offer, growth))
        rate = Line(cap.value / candidate.cost, cap.slope / candidate.cost)
        if not funded:
            rates[index] = rate
            continue
        for rival in rates.values():
            if rival.slope < rate.slope:
                yield (rival.value - rate.value) / (rate.slope - rival.slope)
        drained = candidate.groups[offer.drained]
        for held, grows in set(zip(holdings.numerators(drained), growth.numerators(drained), strict=True)):
            if closing := Fraction(grows, growth.denominator) - cap.slope:
                yield (cap.value - Fraction(held, holdings.denominator)) / closing
        holdings.charge(candidate, offer)
        growth.charge(candidate, Offer(cap.slope, offer.drained))


def _cap_slope(candidate: Candidate, offer: Offer, growth: Purse) -> Fraction:
    """What the drained groups gain, the others need not pay."""
    sizes = candidate.sizes[offer.drained]
    gained = growth.numerators(candidate.groups[offer.drained]).dot(sizes)
    return Fraction(-gained, growth.denominator * (candidate.backers - int(sizes.sum())))
