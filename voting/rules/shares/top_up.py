"""Find the rerun at which add1 stops, without making every rerun.

Spending does not always rise with the share, so a bisection would be wrong. Every share is instead screened, or lies
in a stretch that is proved to give one result throughout.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import ceil
from typing import NamedTuple

from voting.rules.shares.electorate import Electorate
from voting.rules.shares.exact import Run, equal_share, run
from voting.rules.shares.horizon import horizon
from voting.rules.shares.screen import screen

MOST_LANES = 1024
MOST_CELLS = 4_000_000  # of one batch: shares × groups of ballots
PROBES = 6  # in each stretch that is looked at more closely


class Stop(NamedTuple):
    share: int  # in whole units
    overspent: bool  # or else every candidate is funded


def top_up(electorate: Electorate) -> Run:
    """The last run before the first that overspends, or else the first that funds every candidate."""
    base, unit = equal_share(electorate), electorate.election.unit
    all_fit = sum(candidate.cost for candidate in electorate.candidates) <= electorate.election.fund
    if all_fit and _funds_all(first := run(electorate, base)):
        return first
    stop = _Search(electorate, start=base // unit + 1).first_stop()
    kept = stop.share - 1 if stop.overspent else stop.share
    return run(electorate, max(base, Fraction(kept * unit)))


def _funds_all(rerun: Run) -> bool:
    return len(rerun.winners) == len(rerun.electorate.candidates)


class _Search:
    """Shares are in whole units here. A stretch is a range of them, of which some are probed."""

    def __init__(self, electorate: Electorate, start: int) -> None:
        self.electorate = electorate
        self.unit = electorate.election.unit
        self.cleared = start  # add1 stops at no share below this
        self.lanes = max(2, min(MOST_LANES, MOST_CELLS // len(electorate.sizes)))

    def first_stop(self) -> Stop:
        # Runs change about as often as there are choices on distinct ballots; probe a little more finely than that.
        changes = sum(len(candidate.groups) for candidate in self.electorate.candidates)
        while True:
            start = self.cleared
            stride = max(1, start // (2 * changes))
            # Real elections mostly stop at about twice the first share, and a second batch costs more than a wider one.
            probes = range(start, 9 * start // 4 + 8, stride)[: self.lanes]
            if stop := self._probe([probes]):
                return stop
            self.cleared = max(self.cleared, probes[-1] + 1)

    def _probe(self, stretches: Sequence[Sequence[int]]) -> Stop | None:
        """The first stop from the first to the last probe of any stretch."""
        shares = [share for probes in stretches for share in probes]
        nexts = [share for probes in stretches for share in (*probes[1:], probes[-1] + 1)]
        found = screen(self.electorate, [share * self.unit for share in shares])
        gaps: list[range] = []
        for lane, (share, following) in enumerate(zip(shares, nexts, strict=True)):
            doubtful, overspent = found.doubtful[lane], bool(found.overspent[lane])
            if share >= self.cleared and (doubtful or overspent or found.all_funded[lane]):
                if stop := self._look_into(gaps):
                    return stop
                gaps = []
                if not doubtful:
                    return Stop(share, overspent)
                # One near tie is cheaper to settle alone; a lasting tie is worth skipping.
                lasting = following > share + 1 or found.doubtful[lane + 1 : lane + 2].all()
                if stop := self._settle(share, skip_ahead=bool(lasting)):
                    return stop
            if following > share + 1 and not found.like_next[lane]:
                gaps.append(range(share + 1, following))
        return self._look_into(gaps)

    def _look_into(self, gaps: Sequence[range]) -> Stop | None:
        for batch in self._batches(gaps):
            if stop := self._probe(batch):
                return stop
        return None

    def _batches(self, gaps: Sequence[range]) -> Iterator[list[list[int]]]:
        batch: list[list[int]] = []
        for gap in gaps:
            first, last = max(gap.start, self.cleared), gap.stop - 1
            if first <= last:
                batch.append(sorted({first + (last - first) * step // (PROBES - 1) for step in range(PROBES)}))
            if len(batch) * PROBES >= self.lanes:
                yield batch
                batch = []
        if batch:
            yield batch

    def _settle(self, share: int, skip_ahead: bool) -> Stop | None:
        """Decide a doubtful share in exact arithmetic."""
        if share < self.cleared:
            return None
        rerun = run(self.electorate, Fraction(share * self.unit))
        overspent = rerun.spent > self.electorate.election.fund
        if overspent or _funds_all(rerun):
            return Stop(share, overspent)
        self.cleared = max(share + 1, ceil(horizon(rerun) / self.unit) if skip_ahead else 0)
        return None
