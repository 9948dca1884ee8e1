"""Find the rerun at which add1 stops, without making each rerun in exact arithmetic."""

from fractions import Fraction
from math import ceil

import numpy as np

from voting.rules.shares.electorate import Electorate
from voting.rules.shares.exact import Run, equal_share, run
from voting.rules.shares.horizon import horizon
from voting.rules.shares.screen import screen

FIRST_BATCH = 32
MOST_CELLS = 2_000_000  # of one batch: shares × groups of ballots


def top_up(electorate: Electorate) -> Run:
    """The last run before the first that overspends, or else the first that funds every candidate."""
    base = equal_share(electorate)
    unit = electorate.election.unit
    if _could_fund_all(electorate) and _funds_all(first := run(electorate, base)):
        return first
    start = (base // unit + 1) * unit
    share, overspent = _first_stop(electorate, start)
    if overspent:
        return run(electorate, base if share == start else Fraction(share - unit))
    return run(electorate, Fraction(share))


def _could_fund_all(electorate: Electorate) -> bool:
    return sum(candidate.cost for candidate in electorate.candidates) <= electorate.election.fund


def _funds_all(rerun: Run) -> bool:
    return len(rerun.winners) == len(rerun.electorate.candidates)


def _first_stop(electorate: Electorate, share: int) -> tuple[int, bool]:
    """The first share that overspends or funds every candidate, and whether it overspends."""
    fund, unit = electorate.election.fund, electorate.election.unit
    widest = max(1, MOST_CELLS // (len(electorate.sizes) + len(electorate.candidates)))
    lanes = min(FIRST_BATCH, widest)
    while True:
        batch = range(share, share + lanes * unit, unit)
        found = screen(electorate, batch)
        check = found.doubtful | found.overspent | found.all_funded
        # A wide batch in which nothing changed may be the start of a long stretch that can be skipped.
        check[-1] |= lanes >= 4096 and np.ptp(found.spent) == 0
        for lane in np.flatnonzero(check).tolist():
            if batch[lane] < share:
                continue
            if not found.doubtful[lane] and (found.overspent[lane] or found.all_funded[lane]):
                return batch[lane], bool(found.overspent[lane])
            rerun = run(electorate, Fraction(batch[lane]))
            if rerun.spent > fund or _funds_all(rerun):
                return batch[lane], rerun.spent > fund
            share = batch[lane] + unit
            if lane == lanes - 1 or found.doubtful[lane + 1]:
                share = max(share, ceil(horizon(rerun) / unit) * unit)
        share = max(share, batch.stop)
        lanes = min(2 * lanes, widest)
