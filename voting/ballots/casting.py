"""Casting an online ballot."""

from dataclasses import dataclass
from uuid import UUID, uuid4

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from pbsense.base.errors import Refused
from pbsense.base.templatetags.text import when
from voting.ballots.key import BallotKey
from voting.ballots.text import to_text
from voting.catalogue import catalogue, limits_for
from voting.models import OpenBallot, Round, Voter
from voting.rules.election import Ballot


@dataclass(frozen=True)
class Cast:
    ballot_id: UUID  # new with every cast
    receipt: str


def require_open_voting(round: Round) -> None:
    if round.takes_ballots:
        return
    if not round.is_frozen:
        raise Refused(_("Voting opens on %(time)s.") % {"time": when(round.voting_opens, round.zone)})
    raise Refused(_("Voting closed on %(time)s.") % {"time": when(round.voting_closes, round.zone)})


@transaction.atomic
def cast_ballot(voter: Voter, fund_id: int, ballot: Ballot) -> Cast:
    """Store the voter's ballot for a fund, in place of any earlier one. If this returns, the ballot is counted."""
    round = Round.locked(voter.round_id, shared=True)
    require_open_voting(round)
    fund = catalogue(round).funds.get(fund_id)
    if fund is None or not fund.is_open_to(voter.district_id):
        raise Refused(_("You cannot vote in this fund."))
    limits_for(round, fund_id).check(ballot)
    _mark_as_voted_online(voter, round)

    key = BallotKey(round)
    row = OpenBallot(
        id=uuid4(),
        fund_id=fund_id,
        voter_hash=key.voter_hash(voter.roll_id, fund_id),
        receipt=key.receipt(voter.roll_id, fund_id),
        sealed=key.seal(";".join(to_text(ballot)), f"ballot:{fund_id}"),
    )
    cast = Cast(row.id, row.receipt)
    if not OpenBallot.objects.filter(voter_hash=row.voter_hash).update(id=row.id, sealed=row.sealed):
        row.save(force_insert=True)
    return cast


def _mark_as_voted_online(voter: Voter, round: Round) -> None:
    """The update also locks the voter's row, which puts their casts and a clerk's check-in in single file."""
    still_entitled = Voter.objects.filter(pk=voter.pk, district=voter.district_id).exclude(channel=Voter.Channel.PAPER)
    first_day = voter.voted_on or timezone.localdate(timezone=round.zone)
    if still_entitled.update(channel=Voter.Channel.ONLINE, voted_on=first_day):
        return
    if Voter.objects.filter(pk=voter.pk, channel=Voter.Channel.PAPER).exists():
        raise Refused(_("You have been given a paper ballot, so you cannot also vote online."))
    raise Refused(_("You cannot vote in this fund."))


def casts_of(voter: Voter, round: Round, key: BallotKey) -> dict[int, Cast]:
    """The voter's standing ballots, by fund id."""
    if voter.channel != Voter.Channel.ONLINE:
        return {}
    hashes = [key.voter_hash(voter.roll_id, fund_id) for fund_id in catalogue(round).funds]
    rows = OpenBallot.objects.filter(voter_hash__in=hashes).values_list("fund_id", "id", "receipt")
    return {fund_id: Cast(ballot_id, receipt) for fund_id, ballot_id, receipt in rows}
