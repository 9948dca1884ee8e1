"""The cells `vote` and `points`, as ballots."""

from collections.abc import Mapping

from pbsense.base.amounts import quoted
from pbsense.base.errors import InputError
from voting.pabulib.numbers import read_score
from voting.pabulib.sections import Sections
from voting.rules.election import Ballot, Score, VoteType


def read_ballots(sections: Sections, ids: Mapping[str, str], vote_type: VoteType) -> dict[Ballot, int]:
    """`ids` maps each project's id as written to the id itself, so that all ballots share one copy of it."""
    ballots: dict[Ballot, int] = {}
    known_points: dict[str, tuple[Score, ...]] = {"": ()}
    repeats = _Oddity("list a project more than once; it counts once, at its first place")
    too_long = _Oddity("list several projects although vote_type is choose-1; all of them count")
    needs_points = vote_type in ("cumulative", "scoring")

    for ((vote, points_text), times), line in zip(sections.votes.items(), sections.vote_lines, strict=True):
        try:
            choices = tuple(map(ids.__getitem__, vote.split(",")))
        except KeyError:
            choices = _untidy_choices(vote, ids, line)
        if points_text not in known_points:
            known_points[points_text] = tuple(read_score(each, "points", line) for each in _items(points_text))
        points = known_points[points_text]
        if (points or needs_points) and len(points) != len(choices):
            cause = f"the vote lists {len(choices)} project(s) but has {len(points)} value(s) in the column points"
            raise InputError(cause, line=line, code="points")
        if len(set(choices)) < len(choices):
            repeats.add(line, times)
            choices, points = _first_of_each(choices, points)
        if len(choices) > 1 and vote_type == "choose-1":
            too_long.add(line, times)
        ballot = Ballot(choices, points)
        ballots[ballot] = ballots.get(ballot, 0) + times

    sections.warnings += [str(oddity) for oddity in (repeats, too_long) if oddity.ballots]
    return ballots


def _items(text: str) -> list[str]:
    return [item for item in map(str.strip, text.split(",")) if item]


def _untidy_choices(vote: str, ids: Mapping[str, str], line: int) -> tuple[str, ...]:
    items = _items(vote)
    for item in items:
        if item not in ids:
            cause = f"the vote names the project {quoted(item)}, which is not in PROJECTS"
            raise InputError(cause, line=line, code="unknown_project")
    return tuple(ids[item] for item in items)


def _first_of_each(choices: tuple[str, ...], points: tuple[Score, ...]) -> Ballot:
    places: dict[str, int] = {}
    for place, choice in enumerate(choices):
        places.setdefault(choice, place)
    return Ballot(tuple(places), tuple(points[place] for place in places.values()) if points else ())


class _Oddity:
    """One warning for all the ballots that are odd in the same way."""

    def __init__(self, what: str) -> None:
        self.what = what
        self.ballots = 0
        self.first_line = 0

    def add(self, line: int, times: int) -> None:
        self.first_line = self.first_line or line
        self.ballots += times

    def __str__(self) -> str:
        return f"line {self.first_line}: {self.ballots} ballot(s), starting here, {self.what}"
