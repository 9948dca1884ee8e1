"""What checking an upload found. It is the preview."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from pbsense.base.errors import InputError
from pbsense.base.spreadsheet import Question

MAX_FINDINGS_KEPT = 20_000
SAMPLE_ROWS = 5


@dataclass
class Report:
    problems: list[tuple[int, str]] = field(default_factory=list)  # by line; such a row cannot go in
    problem_count: int = 0
    notes: list[tuple[int, str]] = field(default_factory=list)  # by line; the row goes in all the same
    note_count: int = 0
    warnings: list[str] = field(default_factory=list)  # about the whole file
    figures: list[tuple[str, int]] = field(default_factory=list)
    sample: list[list[str]] = field(default_factory=list)  # headings, then the first rows as they were understood
    refusal: str = ""  # why it cannot be confirmed
    consent: str = ""  # what the sender has to agree to
    plan: dict[str, Any] = field(default_factory=dict)  # what the importer needs to do just what it showed
    question: dict[str, Any] = field(default_factory=dict)
    outcome: str = ""

    def add_problem(self, line: int, cause: str) -> None:
        self.problem_count += 1
        if len(self.problems) < MAX_FINDINGS_KEPT:
            self.problems.append((line, cause))

    def add_note(self, line: int, text: str) -> None:
        self.note_count += 1
        if len(self.notes) < MAX_FINDINGS_KEPT:
            self.notes.append((line, text))

    def add_sample(self, row: list[str]) -> None:
        if len(self.sample) <= SAMPLE_ROWS:
            self.sample.append(row)

    @contextmanager
    def collecting(self, line: int) -> Iterator[None]:
        """Note a row's error and carry on. A question is about the whole file, so it goes up."""
        try:
            yield
        except Question:
            raise
        except InputError as error:
            self.add_problem(line, error.cause)

    def refuse_any_problem(self) -> None:
        if self.problem_count:
            self.refusal = "The file goes in whole or not at all. Correct these rows and upload it again."
