"""Where a live round's ballots become an Election. The web app and the offline verifier both come through here."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence, Set
from itertools import accumulate

from voting.rules.election import Ballot, Election, Money, Proposal, Score, UnsuitableBallots, VoteType


def longest_ballot(*, fund: Money, proposals: Sequence[Proposal], max_choices: int | None, budget_cap: bool) -> int:
    """The most choices that a ballot was allowed to hold."""
    longest = len(proposals)
    if budget_cap:
        longest = sum(total <= fund for total in accumulate(sorted(proposal.cost for proposal in proposals)))
    return min(longest, max_choices) if max_choices else longest


def build_election(
    *,
    fund: Money,
    proposals: Iterable[Proposal],
    withdrawn: Set[str],
    ballots: Mapping[Ballot, int],
    vote_type: VoteType,
    threshold: Score,
    unit: Money,
    max_choices: int | None,
    budget_cap: bool,
) -> Election:
    """`proposals` are in tie order and include the withdrawn ones, so a withdrawal does not change a place's points."""
    offered = tuple(proposals)
    known = {proposal.id for proposal in offered}
    longest = longest_ballot(fund=fund, proposals=offered, max_choices=max_choices, budget_cap=budget_cap)
    counted: Counter[Ballot] = Counter()
    for ballot, times in ballots.items():
        _check(ballot, known)
        places = [place for place, choice in enumerate(ballot.choices) if choice not in withdrawn]
        points: tuple[Score, ...] = ()
        if ballot.points:
            points = tuple(ballot.points[place] for place in places)
        elif vote_type == "ordinal":
            if len(places) > longest:
                raise UnsuitableBallots(f"a ballot ranks {len(places)} proposals, and the round allows {longest}")
            points = tuple(range(longest, longest - len(places), -1))
        counted[Ballot(tuple(ballot.choices[place] for place in places), points)] += times
    standing = tuple(proposal for proposal in offered if proposal.id not in withdrawn)
    return Election(fund, standing, dict(counted), vote_type, threshold, unit)


def _check(ballot: Ballot, known: Set[str]) -> None:
    # The messages name no choice, because they may reach a log.
    chosen = set(ballot.choices)
    if not chosen <= known:
        raise UnsuitableBallots("a ballot names a proposal that is not in this fund")
    if len(chosen) < len(ballot.choices):
        raise UnsuitableBallots("a ballot names a proposal twice")
    if ballot.points and len(ballot.points) != len(ballot.choices):
        raise UnsuitableBallots("a ballot does not have one number of points for each choice")
