"""A ballot as the two strings that the database holds."""

from fractions import Fraction

from voting.rules.election import Ballot


def to_text(ballot: Ballot) -> tuple[str, str]:
    return ",".join(ballot.choices), ",".join(map(str, ballot.points))


def from_text(choices: str, points: str) -> Ballot:
    return Ballot(
        tuple(choices.split(",")) if choices else (),
        tuple(Fraction(value) if "/" in value else int(value) for value in points.split(",")) if points else (),
    )
