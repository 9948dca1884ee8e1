"""What a Pabulib file holds, and how large one may be."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal

from voting.rules.election import Election, Money

MAX_BYTES = 200 * 2**20
MAX_PROJECTS = 2_000
MAX_BALLOTS = 5_000_000
MAX_LINES = 3 * MAX_BALLOTS  # some programs leave empty lines between rows
MAX_PLACES = 6

# Pabulib gives this cost, in whole units, to a project that was withdrawn after the vote.
WITHDRAWN_COST = 999_999_999


@dataclass(frozen=True)
class Project:
    id: str
    cost: Money
    name: str = ""
    description: str = ""
    category: str = ""  # several are joined by commas
    latitude: Decimal | None = None
    longitude: Decimal | None = None
    selected: int | None = None  # 1 by the declared rule, 2 by a side rule or in part, 3 from a reserve


@dataclass(frozen=True)
class PabulibFile:
    source: str
    election: Election
    meta: Mapping[str, str]
    projects: tuple[Project, ...]  # in the order of the rows, which is the tie order
    currency: str  # "" if the file names none
    places: int  # every amount is in units of 10 ** -places; more than the currency has, if the file needs them
    declared_rule: str  # "" if the file names none
    warnings: tuple[str, ...]

    @property
    def official(self) -> frozenset[str] | None:
        """The projects that the file marks as funded by its rule, or None if it gives no result."""
        if all(project.selected is None for project in self.projects):
            return None
        return frozenset(project.id for project in self.projects if project.selected == 1)

    @property
    def otherwise_funded(self) -> frozenset[str]:
        """The projects that the file marks as funded by a side rule or in part."""
        return frozenset(project.id for project in self.projects if project.selected == 2)
