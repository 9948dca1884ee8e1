"""Telling a batch that is entered twice from two that happen to be alike."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import groupby

from django.conf import settings
from django.utils.crypto import salted_hmac

from pbsense.base.errors import Refused
from voting.models import PaperBatch
from voting.paper.sheets import PaperSheet, sheet_text

# Past either of these, equal batches are not a coincidence.
MANY_KINDS_OF_BALLOT = 12
LOG_NO_COINCIDENCE = math.log(1e-6)


class LooksRepeated(Refused):
    """The batch equals another, but is so small or uniform that it may be a different one. Staff can say so."""


def marks_of(sheets: Sequence[PaperSheet]) -> tuple[str, str]:
    """The content mark and the order mark. Neither depends on the file's name or format."""
    texts = list(map(sheet_text, sheets))
    return _mark(sorted(texts)), _mark(texts)


def refuse_repeat(fund_id: int, sheets: Sequence[PaperSheet], *, is_different: bool) -> None:
    texts = list(map(sheet_text, sheets))
    content_mark, alike = _mark(sorted(texts)), None
    others = list(PaperBatch.objects.filter(fund=fund_id, state=PaperBatch.State.ENTERED))
    openings = {size: _mark(texts[:size]) for size in {other.sheets for other in others} if size <= len(texts)}
    for other in others:
        is_equal = other.content_mark == content_mark
        # A file that was added to and uploaded again starts with the earlier batch.
        starts_with_it = other.order_mark == openings.get(other.sheets)
        if (starts_with_it and _order_is_telling(texts[: other.sheets])) or (is_equal and _content_is_telling(texts)):
            which = "These ballots" if is_equal else f"The first {other.sheets:,} of these ballots"
            raise Refused(f"{which} are already entered, as batch “{other}”. To replace that batch, void it first.")
        if is_equal:
            alike = other
    if alike and not is_different:
        raise LooksRepeated(
            f"Batch “{alike}” has exactly the same ballots. Check that these are other sheets of paper."
        )


def _log_orders(texts: Sequence[str]) -> float:
    return math.lgamma(len(texts) + 1) - sum(math.lgamma(times + 1) for times in Counter(texts).values())


def _order_is_telling(texts: Sequence[str]) -> bool:
    """Sheets that were sorted into piles are in the same order whenever their tallies agree."""
    is_in_piles = len(list(groupby(texts))) == len(set(texts))
    return _content_is_telling(texts) or (not is_in_piles and -_log_orders(texts) < LOG_NO_COINCIDENCE)


def _content_is_telling(texts: Sequence[str]) -> bool:
    """By the chance that voters with just these leanings give exactly these tallies again."""
    tallies = Counter(texts).values()
    log_chance = _log_orders(texts) + sum(times * math.log(times / len(texts)) for times in tallies)
    return len(tallies) >= MANY_KINDS_OF_BALLOT or log_chance < LOG_NO_COINCIDENCE


def _mark(texts: Iterable[str]) -> str:
    return salted_hmac("paper batch", "\n".join(texts), settings.BALLOT_SECRET, algorithm="sha256").hexdigest()
