"""Changing one person on the roll."""

from collections.abc import Mapping
from typing import Any

from django.db import transaction

from pbsense.base import audit
from pbsense.base.errors import Refused
from pbsense.base.locks import lock
from pbsense.base.models import User
from voting.models import Round, Voter
from voting.roll.changes import NO_CODE
from voting.roll.ids import MAX_LENGTH, roll_id_of

EDITABLE = ("name", "address", "email", "language", "district")


def roll_is_open(round: Round) -> bool:
    return round.sealed_at is None and (not round.is_frozen or round.takes_ballots)


def require_open_roll(round: Round) -> None:
    if not roll_is_open(round):
        raise Refused("Voting has closed, so the roll and its codes can no longer be changed.")


def lock_roll(round_id: int) -> Round:
    """Changes to a roll go in single file. Voters are not held up."""
    round = Round.locked(round_id, shared=True)
    lock(f"roll:{round_id}")
    require_open_roll(round)
    return round


def locked_voter(pk: int) -> Voter:
    voter = Voter.objects.select_for_update().filter(pk=pk).first()
    if voter is None:
        raise Refused("This person is no longer on the roll.")
    return voter


@transaction.atomic
def add_voter(round: Round, written_id: str, details: Mapping[str, Any], actor: User | None) -> Voter:
    round, roll_id = lock_roll(round.pk), roll_id_of(written_id)
    if not 0 < len(roll_id) <= MAX_LENGTH:
        raise Refused(f"An id has from 1 to {MAX_LENGTH} visible characters.")
    if same := round.voters.filter(roll_id=roll_id).first():
        raise Refused(f"“{same}” is already on the roll. Case and leading zeros do not tell ids apart.")
    voter = Voter(round=round, roll_id=roll_id, written_id=written_id.strip())
    _store(voter, details)
    audit.record(round.audit_chain, "voter added", actor)
    return voter


@transaction.atomic
def change_voter(voter: Voter, details: Mapping[str, Any], actor: User | None) -> None:
    round = lock_roll(voter.round_id)
    voter = locked_voter(voter.pk)
    changed = [name for name in EDITABLE if name in details and details[name] != getattr(voter, name)]
    if "district" in changed and voter.channel:
        raise Refused("This person has voted, so they stay in their district for this round.")
    if voter.link_hash and details.get("email", voter.email).lower() != voter.email:
        for name, value in NO_CODE.items():
            setattr(voter, name, value)
    if changed:
        _store(voter, details)
        audit.record(round.audit_chain, "voter changed", actor, fields=changed)


@transaction.atomic
def remove_voter(voter: Voter, actor: User | None) -> None:
    round = lock_roll(voter.round_id)
    locked_voter(voter.pk).delete()
    audit.record(round.audit_chain, "voter removed", actor)


def _store(voter: Voter, details: Mapping[str, Any]) -> None:
    for name in EDITABLE:
        if name in details:
            setattr(voter, name, details[name])
    if voter.district and voter.district.round_id != voter.round_id:
        raise Refused("That district belongs to another round.")
    voter.email, voter.address = voter.email.lower(), "\n".join(voter.address.splitlines())
    voter.save()
