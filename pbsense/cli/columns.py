"""Prints rows as aligned columns."""

import sys
from collections.abc import Sequence


def print_columns(header: Sequence[str], rows: Sequence[Sequence[str]], alignment: str) -> None:
    """`alignment` has a "<" or ">" for each column."""
    lines = [header, *rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    encoding = sys.stdout.encoding or "utf-8"
    for line in lines:
        cells = (f"{cell:{side}{width}}" for cell, side, width in zip(line, alignment, widths, strict=True))
        # A console with a narrow code page shows an escape rather than failing on a name.
        print("  ".join(cells).rstrip().encode(encoding, "backslashreplace").decode(encoding))
