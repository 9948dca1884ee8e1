"""The two ways in which PBSense says no."""


class InputError(ValueError):
    """A file or a typed value that cannot be used. `code` lets a web form word the cause in its own language."""

    def __init__(self, cause: str, *, source: str = "", line: int | None = None, code: str = "invalid") -> None:
        super().__init__(cause)
        self.cause = cause
        self.source = source
        self.line = line
        self.code = code

    def __str__(self) -> str:
        place = [self.source, f"line {self.line}" if self.line is not None else ""]
        where = ", ".join(filter(None, place))
        return f"{where}: {self.cause}" if where else self.cause


class Refused(Exception):
    """An action that the round does not allow. The message is written for the person who tried it."""
