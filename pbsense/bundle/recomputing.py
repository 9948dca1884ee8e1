"""Funding, slots and prices, worked out again from a bundle. Each starts from what was published before it."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from itertools import accumulate, zip_longest
from math import lcm
from typing import TypeVar

from auctions.mechanisms import MECHANISMS, auction
from auctions.mechanisms.budgets import task_budget, tasks_that_run
from auctions.mechanisms.slots import TimedTask, schedule
from pbsense.base.lottery import in_tie_order
from pbsense.base.money import Money, decimal_string
from pbsense.bundle.format import MAX_DENOMINATOR, Ballot, Bundle, Decision, Fund, Proposal, Round
from voting import rules
from voting.rules import election
from voting.rules.live import build_election
from voting.rules.serialize import score_text

OfFund = TypeVar("OfFund", Proposal, Decision, Ballot)


def check_funding(bundle: Bundle) -> Iterator[str]:
    offered, decided, cast = _by_fund(bundle.proposals), _by_fund(bundle.results.decisions), _by_fund(bundle.ballots)
    for fund in bundle.round.funds:
        proposals, published = offered[fund.id], decided[fund.id]
        costs = {proposal.id: proposal.cost for proposal in proposals}
        if sum(decision.granted for decision in published) > fund.amount:
            yield f"{fund.name}: more is granted than the fund holds"
        if any(decision.granted > costs[decision.proposal] for decision in published):
            yield f"{fund.name}: a proposal is granted more than it costs"
        if not fund.ballots_withheld:
            try:
                yield from _recount(bundle, fund, proposals, cast[fund.id], published)
            except rules.CannotCount as error:
                yield f"{fund.name}: {error}"


def _by_fund(records: Iterable[OfFund]) -> defaultdict[int, list[OfFund]]:
    grouped = defaultdict(list)
    for record in records:
        grouped[record.fund].append(record)
    return grouped


def _too_finely_divided(ballots: Iterable[election.Ballot]) -> bool:
    """Fractions with many different denominators add up to numbers of any length."""
    denominators = {points.denominator for ballot in ballots for points in ballot.points}
    return any(common > MAX_DENOMINATOR for common in accumulate(denominators, lcm))


def _recount(
    bundle: Bundle, fund: Fund, proposals: list[Proposal], cast: list[Ballot], published: list[Decision]
) -> Iterator[str]:
    round = bundle.round
    ballots: Counter[election.Ballot] = Counter()
    for ballot in cast:
        points = tuple(int(text) if text.isdecimal() else Fraction(text) for text in ballot.points)
        ballots[election.Ballot(ballot.choices, points)] += bundle.ballots[ballot]
    if _too_finely_divided(ballots):
        yield f"{fund.name}: the ballots' points are more finely divided than any round or .pb file allows"
        return
    if faults := sorted(set(filter(None, map(_ballot_check(round, fund, proposals), ballots)))):
        yield from (f"{fund.name}: a ballot {fault}" for fault in faults)
        return

    steps = rules.count(_election(round, fund, proposals, ballots), round.rule).steps
    recounted = (_describe(round, s.proposal, s.funded, s.granted, s.backers, score_text(s.score)) for s in steps)
    given = (_describe(round, d.proposal, d.funded, d.granted, d.backers, d.score) for d in published)
    for place, (ours, theirs) in enumerate(zip_longest(recounted, given, fillvalue="nothing"), start=1):
        if ours != theirs:
            yield f"{fund.name}, place {place}: published {theirs}; recounted {ours}"


def _describe(round: Round, proposal: str, funded: bool, granted: Money, backers: int, score: str) -> str:
    grant = f"{'funded' if funded else 'not funded'}, granted {decimal_string(granted, round.money_places)}"
    return f"proposal {proposal} ({grant}, {backers} backers, score {score})"


def _ballot_check(round: Round, fund: Fund, proposals: list[Proposal]) -> Callable[[election.Ballot], str | None]:
    costs = {proposal.id: 0 if proposal.withdrawn else proposal.cost for proposal in proposals}
    most = 1 if round.ballot_type == "choose-1" else round.max_choices

    def fault(ballot: election.Ballot) -> str | None:
        if len(set(ballot.choices)) < len(ballot.choices):
            return "names a proposal twice"
        if ballot.points and len(ballot.points) != len(ballot.choices):
            return "does not have points for each choice"
        if round.imported:
            return None  # cast under another city's limits
        if most and len(ballot.choices) > most:
            return "has too many choices"
        if round.budget_cap and sum(costs[choice] for choice in ballot.choices) > fund.amount:
            return "costs more than the fund"
        total = round.points_total if round.ballot_type == "cumulative" else 0
        if sum(ballot.points) > total or not all(1 <= n <= (round.max_points or total) for n in ballot.points):
            return "has points that the round did not allow"
        return None

    return fault


def _election(
    round: Round, fund: Fund, proposals: list[Proposal], ballots: Counter[election.Ballot]
) -> election.Election:
    listed = in_tie_order(round, "proposal", proposals, lambda proposal: proposal.id)
    offered = tuple(election.Proposal(proposal.id, proposal.cost) for proposal in listed)
    threshold, unit = Fraction(fund.threshold), 10**round.money_places
    if round.imported:
        return election.Election(fund.amount, offered, ballots, round.ballot_type, threshold, unit)
    return build_election(
        fund=fund.amount,
        proposals=offered,
        withdrawn={proposal.id for proposal in proposals if proposal.withdrawn},
        ballots=ballots,
        vote_type=round.ballot_type,
        threshold=threshold,
        unit=unit,
        max_choices=round.max_choices,
        budget_cap=round.budget_cap,
    )


def check_slots(bundle: Bundle) -> Iterator[str]:
    costs = {(proposal.fund, proposal.id): proposal.cost for proposal in bundle.proposals}
    grants = {(each.fund, each.proposal): each.granted for each in bundle.results.decisions if each.funded}
    tasks = defaultdict(list)
    for task in bundle.tasks:
        tasks[task.fund, task.proposal].append(task)
    budgets, running = {}, []
    for proposal, own in tasks.items():
        if proposal in grants:
            for task in own[: tasks_that_run(costs[proposal], grants[proposal], len(own))]:
                budgets[task.id] = task_budget(costs[proposal], len(own))
                running.append(TimedTask(str(task.id), task.start, task.finish))

    def describe(slot: int, turn: int, budget: Money) -> str:
        return f"slot {slot}, turn {turn}, budget {decimal_string(budget, bundle.round.money_places)}"

    ours = {
        int(task_id): describe(slot, turn, budgets[int(task_id)])
        for slot, ids in enumerate(schedule(in_tie_order(bundle.round, "task", running, lambda t: t.id)), start=1)
        for turn, task_id in enumerate(ids, start=1)
    }
    theirs = {lot.task: describe(lot.slot, lot.turn, lot.budget) for lot in bundle.results.lots}
    for task_id in sorted(ours.keys() | theirs.keys()):
        published, recomputed = theirs.get(task_id, "no slot"), ours.get(task_id, "no slot")
        if published != recomputed:
            yield f"task {task_id}: published {published}; recomputed {recomputed}"


def check_prices(bundle: Bundle) -> Iterator[str]:
    round = bundle.round
    if round.mechanism not in MECHANISMS:
        yield f"there is no auction called {round.mechanism!r}"
        return
    tasks = {task.id: task for task in bundle.tasks}
    bids = defaultdict(list)
    for bid in bundle.bids:
        bids[bid.task].append(auction.Bid(bid.pseudonym, bid.amount, bid.quality, frozenset(bid.spots)))

    def describe(payment: Money | None) -> str:
        return "not hired" if payment is None else f"paid {decimal_string(payment, round.money_places)}"

    for lot in bundle.results.lots:
        task = tasks[lot.task]
        in_order = tuple(in_tie_order(round, "bid", bids[lot.task], lambda bid: bid.executor))
        held = auction.Auction(lot.budget, in_order, task.max_executors, task.max_price, frozenset(task.spots))
        ours = {winner.executor: winner.payment for winner in MECHANISMS[round.mechanism].run(held).winners}
        for bidder in sorted(ours.keys() | lot.payments.keys()):
            published, recomputed = describe(lot.payments.get(bidder)), describe(ours.get(bidder))
            if published != recomputed:
                yield f"task {lot.task}, bidder {bidder}: published {published}; recomputed {recomputed}"
