"""Entering paper ballots in batches, sheet by sheet or all at once."""

import hashlib
from collections.abc import Sequence

from django.db import transaction

from pbsense.base import audit
from pbsense.base.errors import Refused
from pbsense.base.locks import lock
from pbsense.base.models import User
from voting.models import Fund, PaperBallot, PaperBatch, Round
from voting.paper.repeats import marks_of, refuse_repeat
from voting.paper.sheets import PaperSheet, SheetChecker, open_sheet, seal_sheet
from voting.paper.window import lock_paper
from voting.uploads.cells import name_key

State = PaperBatch.State

MAX_SHEETS = 10_000


def require_unused_label(fund: Fund, label: str) -> None:
    if not label.strip():
        raise Refused("Give the batch the label that is written on its bundle.")
    if used := fund.paper_batches.filter(label_key=_label_key(label)).exclude(state=State.VOID).first():
        raise Refused(f"This fund already has a batch “{used}”. To enter it again, void it first.")


@transaction.atomic
def open_batch(fund: Fund, label: str, actor: User | None) -> PaperBatch:
    round = _lock_fund(fund)
    require_unused_label(fund, label)
    batch = PaperBatch.objects.create(fund=fund, label=label.strip(), label_key=_label_key(label))
    # The label is staff's free text, so the public log has the batch's number instead.
    audit.record(round.audit_chain, "paper batch opened", actor, batch=batch.pk, fund=fund.pk)
    return batch


@transaction.atomic
def add_sheet(batch: PaperBatch, position: int, sheet: PaperSheet) -> list[str]:
    """Returns its choices that will not be counted. With its `position`, a form sent twice adds the sheet once."""
    round = _lock_open(batch)
    if position != batch.sheets + 1:
        raise Refused(f"That was not entered: the batch has moved on, and sheet {batch.sheets + 1} is next.")
    checker = SheetChecker(round, batch.fund_id)
    _append(batch, [checker.check(sheet)])
    return checker.off_the_ballot(sheet)


@transaction.atomic
def take_back_sheet(batch: PaperBatch, position: int, actor: User | None) -> None:
    round = _lock_open(batch)
    if not 0 < position == batch.sheets:
        raise Refused("Only the last sheet can be taken back.")
    row = batch.ballots.get(position=position)
    _count(batch, [open_sheet(row.sealed, batch.pk)], -1)
    row.delete()
    audit.record(round.audit_chain, "paper ballot taken back", actor, batch=batch.pk)


@transaction.atomic
def finish_batch(batch: PaperBatch, counted_by_hand: int, actor: User | None, *, is_different: bool = False) -> None:
    round = _lock_open(batch)
    if not batch.sheets:
        raise Refused("This batch has no ballots yet.")
    if counted_by_hand != batch.sheets:
        raise Refused(f"You counted {counted_by_hand:,}, and {batch.sheets:,} are entered. Find the difference first.")
    sheets = [open_sheet(row.sealed, batch.pk) for row in batch.ballots.order_by("position")]
    refuse_repeat(batch.fund_id, sheets, is_different=is_different)
    batch.state = State.ENTERED
    batch.content_mark, batch.order_mark = marks_of(sheets)
    batch.save()
    numbers = {"valid": batch.valid, "spoiled": batch.spoiled, "vouched_as_different": is_different}
    audit.record(round.audit_chain, "paper batch entered", actor, batch=batch.pk, fund=batch.fund_id, **numbers)


@transaction.atomic
def enter_batch(
    fund: Fund, label: str, sheets: Sequence[PaperSheet], actor: User | None, *, is_different: bool = False
) -> PaperBatch:
    """A whole batch, or nothing."""
    batch = open_batch(fund, label, actor)
    checker = SheetChecker(Round.objects.get(pk=fund.round_id), fund.pk)
    _append(batch, [checker.check(sheet) for sheet in sheets])
    finish_batch(batch, len(sheets), actor, is_different=is_different)
    return batch


@transaction.atomic
def void_batch(batch: PaperBatch, reason: str, actor: User | None) -> None:
    round = _lock_fund(batch.fund)
    batch.refresh_from_db()
    if batch.state == State.VOID:
        raise Refused("This batch is already void.")
    if not reason.strip():
        raise Refused("Give the reason for voiding the batch.")
    batch.ballots.all().delete()
    batch.state, batch.void_reason, batch.content_mark, batch.order_mark = State.VOID, reason.strip(), "", ""
    batch.save()
    audit.record(round.audit_chain, "paper batch voided", actor, batch=batch.pk, sheets=batch.sheets)


def _lock_fund(fund: Fund) -> Round:
    round = lock_paper(fund.round_id)
    lock(f"paper:{fund.pk}")
    return round


def _lock_open(batch: PaperBatch) -> Round:
    round = _lock_fund(batch.fund)
    batch.refresh_from_db()
    if batch.state != State.OPEN:
        raise Refused(f"This batch is already {batch.get_state_display().lower()}.")
    return round


def _append(batch: PaperBatch, sheets: Sequence[PaperSheet]) -> None:
    if batch.sheets + len(sheets) > MAX_SHEETS:
        raise Refused(f"A batch holds at most {MAX_SHEETS:,} sheets. Start another.")
    rows = (
        PaperBallot(batch=batch, position=position, sealed=seal_sheet(sheet, batch.pk))
        for position, sheet in enumerate(sheets, start=batch.sheets + 1)
    )
    PaperBallot.objects.bulk_create(rows, batch_size=1000)
    _count(batch, sheets, +1)


def _count(batch: PaperBatch, sheets: Sequence[PaperSheet], sign: int) -> None:
    spoiled = sum(sheet is None for sheet in sheets)
    batch.spoiled += sign * spoiled
    batch.valid += sign * (len(sheets) - spoiled)
    batch.save(update_fields=["valid", "spoiled"])


def _label_key(label: str) -> str:
    return hashlib.sha256(name_key(label).encode()).hexdigest()
