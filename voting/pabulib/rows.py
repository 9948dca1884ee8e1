"""From bytes to numbered rows, however the file was saved."""

import codecs
import csv
import io
import re
from collections.abc import Iterator

from pbsense.base.errors import InputError
from voting.pabulib.file import MAX_BYTES, MAX_LINES

Row = tuple[int, list[str]]  # the line on which it starts, and its cells

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SEPARATOR = re.compile(rb"""^[ "]*key[ "]*([;,\t|])""", re.IGNORECASE | re.MULTILINE)
_PREAMBLE = re.compile(rb"""(?:\xef\xbb\xbf)*(?:"?sep=.[";,\t]*(?=[\r\n]))?""")


def as_utf8(data: bytes) -> bytes:
    """The file as checked UTF-8, without a byte-order mark or a spreadsheet's `sep=;`."""
    if len(data) > MAX_BYTES:
        raise InputError(f"the file is larger than the limit of {MAX_BYTES // 2**20} MiB", code="too_large")
    if data.startswith((b"PK\x03\x04", b"\x1f\x8b", b"\xd0\xcf\x11\xe0")):
        raise InputError("this is a workbook or an archive; unpack it, or save it as CSV in UTF-8", code="encoding")
    encoding = _encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        cause = f"the text is not valid {encoding.upper()}; save the file as UTF-8"
        raise InputError(cause, line=line, code="encoding") from None
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError("the file holds a zero byte, so it is damaged or is not text", line=line, code="encoding")
    if max(text.count("\n"), text.count("\r")) > MAX_LINES:
        raise InputError(f"the file has more than {MAX_LINES:,} lines", code="too_large")
    if encoding != "utf-8":
        data = text.encode()
    preamble = _PREAMBLE.match(data)
    return data[preamble.end() if preamble else 0 :].removesuffix(b"\x1a")


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # A file opens with ASCII, so UTF-16 without a mark shows in its zero bytes.
    return {0: "utf-16-be", 1: "utf-16-le"}.get(data[:2].find(0), "utf-8")


def separator_of(utf8: bytes) -> str:
    """The format says `;`. A spreadsheet may have put something else between `key` and `value`."""
    found = _SEPARATOR.search(utf8[:4096].replace(b"\r", b"\n"))
    return found[1].decode() if found else ";"


def read_rows(utf8: bytes, separator: str) -> Iterator[Row]:
    """Every row that is not blank. Cells are not trimmed."""
    lines = io.TextIOWrapper(io.BytesIO(utf8), encoding="utf-8")
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if cells and (cells[0].strip() or "".join(cells).strip()):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        cause = f"a value is longer than {csv.field_size_limit():,} characters; is a quotation mark left open?"
        raise InputError(cause, line=line, code="too_large") from None
