"""What an export declares as its META `rule`.

Pabulib's validator recounts by its own reading of a declared rule. That reading differs from ours at the edges, so a
rule is declared only where both give the same result. Otherwise it is `unknown`, and the export's note names it.
"""

from dataclasses import replace

from voting.pabulib.file import WITHDRAWN_COST
from voting.rules.election import Election, Outcome, Reason
from voting.rules.shares.electorate import Electorate
from voting.rules.shares.exact import equal_share, run
from voting.rules.shares.top_up import top_up

UNKNOWN = "unknown"


def pabulib_rule(election: Election, outcome: Outcome, rule: str) -> str:
    if rule in ("greedy", "greedy-threshold", "greedy-no-skip") and _same_greedy(election, outcome):
        return "greedy-threshold" if rule == "greedy" and election.threshold else rule
    if rule in ("equalshares", "equalshares/add1", "equalshares/add1-comparison") and _same_shares(election, rule):
        return rule
    return UNKNOWN


def _whole_amounts(election: Election) -> bool:
    return not any(amount % election.unit for amount in (election.fund, *(each.cost for each in election.proposals)))


def _same_greedy(election: Election, outcome: Outcome) -> bool:
    """The validator funds proposals without votes, skips withdrawn ones, and rounds amounts."""
    exact = _whole_amounts(election)
    rounding = 0 if exact else (len(outcome.funded) + 1) * election.unit
    for step in outcome.steps:
        if step.score.denominator > 1:
            return False
        if step.score < election.threshold:
            continue
        if step.funded and not exact and not step.left:
            return False
        if not step.funded and step.reason is not Reason.COUNT_ENDED and step.cost <= step.left + rounding:
            return False
        if step.cost == WITHDRAWN_COST * election.unit:
            return False
    return True


def _same_shares(election: Election, rule: str) -> bool:
    """The validator rounds amounts, breaks ties by cost first and has no tie order; it checks only approvals."""
    if election.vote_type != "approval":
        return True
    ours = Electorate.of(election)
    if not _whole_amounts(election) or any(proposal.cost == 0 for proposal in election.proposals):
        return False
    if len({(each.cost, each.backers) for each in ours.candidates}) < len(ours.candidates):
        return False
    theirs = replace(ours, candidates=tuple(sorted(ours.candidates, key=lambda each: each.cost)))
    if rule == "equalshares":
        runs = [run(electorate, equal_share(electorate)) for electorate in (ours, theirs)]
    elif sum(each.cost for each in ours.candidates) <= election.fund:
        return False  # its top-up would never end
    elif rule.endswith("comparison") and (election.threshold or len(ours.candidates) < len(election.proposals)):
        return False  # its greedy has no threshold, and funds proposals without votes
    else:
        runs = [top_up(electorate) for electorate in (ours, theirs)]
    return {each.proposal for each in runs[0].winners} == {each.proposal for each in runs[1].winners}
