"""How the reader asks where a file could mean two things."""

from collections.abc import Sequence

from pbsense.base.errors import InputError


class Question(InputError):
    """An ambiguity that the `ReadOptions` field named by `option` settles. `choices` are the likely answers."""

    def __init__(
        self, cause: str, option: str = "", choices: Sequence[object] = (), *, source: str = "", line: int | None = None
    ) -> None:
        super().__init__(cause, source=source, line=line, code="ambiguous")
        self.option = option
        self.choices = tuple(choices)
