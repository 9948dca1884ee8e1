"""Split a file into META, PROJECTS and VOTES. Of the voters, only what they chose is kept."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from pbsense.base.amounts import quoted
from pbsense.base.errors import InputError
from voting.pabulib.file import MAX_BALLOTS, MAX_PROJECTS
from voting.pabulib.rows import Row, as_utf8, read_rows, separator_of

NAMES = ("META", "PROJECTS", "VOTES")
SECTION_OF_COLUMN = {"project_id": "PROJECTS", "voter_id": "VOTES"}
DECISIVE_KEYS = ("budget", "vote_type", "rule", "min_project_score_threshold", "currency", "num_votes")
MAX_META_KEYS = 1_000
MAX_COLUMNS = 1_000

VoteText = tuple[str, str]  # the cells `vote` and `points`


@dataclass
class Sections:
    meta: dict[str, str] = field(default_factory=dict)
    meta_lines: dict[str, int] = field(default_factory=dict)
    projects: list[tuple[int, dict[str, str]]] = field(default_factory=list)
    votes: dict[VoteText, int] = field(default_factory=dict)  # how many rows say each
    vote_lines: list[int] = field(default_factory=list)  # where each of `votes` first stands
    starts: dict[str, int] = field(default_factory=dict)
    last_line: int = 1
    warnings: list[str] = field(default_factory=list)


def split_sections(data: bytes) -> Sections:
    return _Splitter(as_utf8(data)).split()


class _Splitter:
    def __init__(self, utf8: bytes) -> None:
        self.separator = separator_of(utf8)
        self.rows = read_rows(utf8, self.separator)
        self.ends_mid_line = not utf8.endswith((b"\n", b"\r"))
        self.found = Sections()
        self.upcoming: tuple[int, str] | None = None

    def split(self) -> Sections:
        for line, cells in self._body():
            raise InputError(f"a Pabulib file starts with META, not {quoted(cells[0])}", line=line, code="section")
        readers = {"META": self._meta, "PROJECTS": self._projects, "VOTES": self._votes}
        while self.upcoming:
            (line, name), self.upcoming = self.upcoming, None
            if name in self.found.starts:
                raise InputError(f"the {name} section appears twice", line=line, code="section")
            self.found.starts[name] = line
            readers[name](self._body())
        for name in NAMES:
            if name not in self.found.starts:
                raise InputError(f"the {name} section is missing", line=self.found.last_line, code="section")
        return self.found

    def _body(self) -> Iterator[Row]:
        """Rows up to the next section. A section's name stands alone, so a project may be called "votes"."""
        found = self.found
        for row in self.rows:
            found.last_line, cells = row
            name = cells[0].strip().upper()
            if name in NAMES and not "".join(cells[1:]).strip():
                self.upcoming = (found.last_line, name)
                return
            yield row

    def _meta(self, rows: Iterator[Row]) -> None:
        meta = self.found.meta
        for count, (line, cells) in enumerate(rows):
            if count > MAX_META_KEYS:
                raise InputError(f"META has more than {MAX_META_KEYS:,} keys", line=line, code="too_large")
            key, value = cells[0].strip().lower(), self.separator.join(_without_padding(cells[1:])).strip()
            if (key, value.lower()) == ("key", "value"):
                continue
            if key in SECTION_OF_COLUMN:
                raise InputError(f"the line {SECTION_OF_COLUMN[key]} is missing above", line=line, code="section")
            if meta.setdefault(key, value) != value:
                if key in DECISIVE_KEYS:
                    raise InputError(f"META gives {key} twice, with different values", line=line, code="repeated")
                self.found.warnings.append(f"line {line}: META gives {quoted(key)} again; the first value is kept")
            self.found.meta_lines[key] = line

    def _header(self, rows: Iterator[Row], section: str, required: tuple[str, str]) -> list[str]:
        line, cells = next(rows, (self.found.starts[section], []))
        columns = [cell.strip().lower() for cell in _without_padding(cells)]
        if len(columns) > MAX_COLUMNS:
            raise InputError(f"{section} has more than {MAX_COLUMNS:,} columns", line=line, code="too_large")
        for name in required:
            if name not in columns:
                raise InputError(f"the header of {section} has no column {name}", line=line, code="column")
        for name in (*required, "points", "selected"):
            if columns.count(name) > 1:
                raise InputError(f"the header of {section} has the column {name} twice", line=line, code="column")
        return columns

    def _projects(self, rows: Iterator[Row]) -> None:
        columns = self._header(rows, "PROJECTS", ("project_id", "cost"))
        # Unless these come first, a stray separator in a name may have moved them.
        safe = set(columns[:2]) == {"project_id", "cost"} and len(columns) > 2
        for line, cells in rows:
            if cells[0].strip().lower() == "voter_id":
                raise InputError("the line VOTES is missing above", line=line, code="section")
            if "".join(cells[len(columns) :]).strip():
                if not safe:
                    raise self._too_many_values(line)
                self.found.warnings.append(str(self._too_many_values(line)))
            self.found.projects.append((line, dict(zip(columns, map(str.strip, cells), strict=False))))
            if len(self.found.projects) > MAX_PROJECTS:
                raise InputError(f"there are more than {MAX_PROJECTS:,} projects", line=line, code="too_large")

    def _votes(self, rows: Iterator[Row]) -> None:
        columns = self._header(rows, "VOTES", ("voter_id", "vote"))
        if "vote_strength" in columns:
            self.found.warnings.append("the column vote_strength is ignored: every ballot counts once")
        width, voter_at, vote_at = len(columns), columns.index("voter_id"), columns.index("vote")
        points_at = columns.index("points") if "points" in columns else None
        votes, voters, first_short_line = self.found.votes, set(), 0
        for line, cells in rows:
            if len(cells) < width:
                first_short_line = first_short_line or line
                cells += [""] * (width - len(cells))
            elif len(cells) > width and "".join(cells[width:]).strip():
                raise self._too_many_values(line)
            if "\n" in (joined := "".join(cells)) and self.separator in joined:
                raise InputError("a quotation mark is left open, and hides the votes below", line=line, code="quote")
            voter = cells[voter_at].strip()
            if not voter:
                raise InputError("the voter id is empty", line=line)
            if voter in voters:
                raise InputError(f"the voter id {quoted(voter)} is repeated", line=line, code="repeated")
            voters.add(voter)
            if len(voters) > MAX_BALLOTS:
                raise InputError(f"there are more than {MAX_BALLOTS:,} ballots", line=line, code="too_large")
            text = (cells[vote_at], "" if points_at is None else cells[points_at])
            if text in votes:
                votes[text] += 1
            else:
                votes[text] = 1
                self.found.vote_lines.append(line)
        if self.ends_mid_line and first_short_line == self.found.last_line:
            raise InputError("the file is cut off in the middle of a vote", line=first_short_line, code="cut_off")

    def _too_many_values(self, line: int) -> InputError:
        cause = f"the row has more values than the header; put quotes around text that holds {self.separator!r}"
        return InputError(cause, line=line, code="column")


def _without_padding(cells: list[str]) -> list[str]:
    end = len(cells)
    while end and not cells[end - 1].strip():
        end -= 1
    return cells[:end]
