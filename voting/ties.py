from collections.abc import Callable, Iterable
from typing import TypeVar

from pbsense.base.lottery import tie_key
from voting.models import Round

Item = TypeVar("Item")


def in_tie_order(round: Round, kind: str, listed: Iterable[Item], identify: Callable[[Item], object]) -> list[Item]:
    """The round's lottery order; or, for an election from a file, the order in which the items are given."""
    if round.ties_by_listing:
        return list(listed)
    return sorted(listed, key=lambda item: tie_key(round.lottery_seed, kind, identify(item)))
