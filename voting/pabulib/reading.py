"""Read a Pabulib file."""

from collections.abc import Callable, Mapping

from pbsense.base.amounts import quoted
from pbsense.base.errors import InputError
from pbsense.base.spreadsheet.formulas import unguard
from voting.pabulib.ballots import read_ballots
from voting.pabulib.file import MAX_BALLOTS, WITHDRAWN_COST, PabulibFile, Project
from voting.pabulib.note import Note, find_note
from voting.pabulib.numbers import Amounts, read_coordinate, read_count, read_score
from voting.pabulib.sections import Sections, split_sections
from voting.rules.election import VOTE_TYPES, Ballot, Election, Money, Proposal, Score, VoteType

_SELECTED = {text: mark for mark in range(4) for text in (f"{mark}", f"{mark}.0")} | {"false": 0, "true": 1}


def read_pb(data: bytes, source: str) -> PabulibFile:
    """Raises InputError, with `source` and the line, for a file that cannot be counted as it stands."""
    try:
        return _read(split_sections(data), source)
    except InputError as error:
        error.source = source
        raise


def _read(sections: Sections, source: str) -> PabulibFile:
    meta = sections.meta
    note = find_note(meta.get("comment", ""))
    restore = unguard if note else str  # only our own exports guard text against spreadsheets
    vote_type = _vote_type(sections)
    currency = meta.get("currency", "").upper()
    ids = _project_ids(sections, restore)
    _check_counts(sections)

    budget = (meta.get("budget", ""), "META budget", _line_of(sections, "budget"))
    costs = [(row.get("cost", ""), f"the cost of {quoted(row['project_id'])}", line) for line, row in sections.projects]
    amounts = Amounts(currency, [budget, *costs], sections.warnings)
    unit = 10**amounts.places
    projects = tuple(
        _project({column: restore(cell) for column, cell in row.items()}, cost, line, sections)
        for (line, row), cost in zip(sections.projects, amounts.values[1:], strict=True)
    )
    if withdrawn := [quoted(project.id) for project in projects if project.cost == WITHDRAWN_COST * unit]:
        sections.warnings.append(
            f"the cost {WITHDRAWN_COST} marks {', '.join(withdrawn)} as withdrawn; it is counted as a real cost"
        )

    ballots = read_ballots(sections, ids, vote_type)
    if note and note.unlisted_ballots:
        ballots[Ballot(())] = ballots.get(Ballot(()), 0) + note.unlisted_ballots
        if sum(ballots.values()) > MAX_BALLOTS:
            cause = f"there are more than {MAX_BALLOTS:,} ballots"
            raise InputError(cause, line=_line_of(sections, "comment"), code="too_large")
    if meta.get("default_score", "0") not in ("", "0"):
        sections.warnings.append("META default_score is ignored: a project gets no points from a ballot without it")

    proposals = tuple(Proposal(project.id, project.cost) for project in projects)
    return PabulibFile(
        source=source,
        election=Election(amounts.values[0], proposals, ballots, vote_type, _threshold(sections), unit),
        meta={key: restore(value) for key, value in meta.items()},
        projects=projects,
        currency=currency,
        places=amounts.places,
        declared_rule=_declared_rule(meta, note),
        warnings=tuple(sections.warnings),
    )


def _line_of(sections: Sections, key: str) -> int:
    return sections.meta_lines.get(key, sections.starts["META"])


def _vote_type(sections: Sections) -> VoteType:
    written = sections.meta.get("vote_type", "")
    for vote_type in VOTE_TYPES:
        if vote_type == written.lower():
            return vote_type
    fault = f"is {quoted(written)}" if written else "is missing"
    cause = f"META vote_type {fault}; it must be one of {', '.join(sorted(VOTE_TYPES))}"
    raise InputError(cause, line=_line_of(sections, "vote_type"), code="vote_type")


def _threshold(sections: Sections) -> Score:
    key = "min_project_score_threshold"
    return read_score(sections.meta.get(key) or "0", f"META {key}", _line_of(sections, key))


def _declared_rule(meta: Mapping[str, str], note: Note | None) -> str:
    declared = meta.get("rule", "").lower()
    return note.rule if note and declared == "unknown" else declared


def _project_ids(sections: Sections, restore: Callable[[str], str]) -> dict[str, str]:
    ids, lines = {}, dict[str, int]()
    for line, row in sections.projects:
        written = row.get("project_id", "")
        if not written:
            raise InputError("the project id is empty", line=line)
        if "," in written:
            raise InputError(f"the project id {quoted(written)} holds a comma, so no vote can name it", line=line)
        ids[written] = restore(written)
        if (first := lines.setdefault(ids[written], line)) != line:
            raise InputError(
                f"the project id {quoted(written)} is repeated from line {first}", line=line, code="repeated"
            )
    return ids


def _check_counts(sections: Sections) -> None:
    for key, found in (("num_votes", sum(sections.votes.values())), ("num_projects", len(sections.projects))):
        if not sections.meta.get(key):
            continue
        declared = read_count(sections.meta[key], f"META {key}", _line_of(sections, key))
        mismatch = f"META {key} is {declared}, but the file has {found}"
        if key == "num_votes" and found < declared:
            raise InputError(f"the file is cut off: {mismatch}", line=sections.last_line, code="cut_off")
        if found != declared:
            sections.warnings.append(f"line {_line_of(sections, key)}: {mismatch}")


def _project(row: Mapping[str, str], cost: Money, line: int, sections: Sections) -> Project:
    mark = row.get("selected", "")
    if mark and mark.lower() not in _SELECTED:
        sections.warnings.append(f"line {line}: selected is {quoted(mark)}, not 0, 1, 2 or 3; it is ignored")
    latitude = read_coordinate(row.get("latitude", ""), 90)
    longitude = read_coordinate(row.get("longitude", ""), 180)
    if latitude is None or longitude is None:
        latitude = longitude = None
    return Project(
        id=row["project_id"],
        cost=cost,
        name=row.get("name", ""),
        description=row.get("description", ""),
        category=row.get("category") or row.get("categories", ""),
        latitude=latitude,
        longitude=longitude,
        selected=_SELECTED.get(mark.lower()),
    )
