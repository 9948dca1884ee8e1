"""Finds out how a text file is encoded."""

import codecs

from pbsense.base.amounts import quoted
from pbsense.base.errors import InputError
from pbsense.base.spreadsheet.code_pages import likely_code_pages
from pbsense.base.spreadsheet.questions import Question

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32"),  # Before UTF-16, whose mark it starts with.
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def to_utf8(data: bytes, encoding: str | None) -> tuple[bytes, list[str]]:
    """The text in UTF-8 without a byte-order mark, and a warning if its code page had to be worked out."""
    marked = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    encoding = marked or encoding or _unmarked_utf16(data)
    warnings = []
    if encoding:
        data = _recode(data, encoding)
    if b"\0" in data:
        cause = "a zero byte, which no text has; remove it, or if this is another kind of file save it as CSV or xlsx"
        raise InputError(cause, line=data.count(b"\n", 0, data.index(0)) + 1)
    if not encoding and (position := _first_byte_outside_utf8(data)) is not None:
        code_page = _only_code_page(data, position)
        warnings.append(f"not UTF-8, so read as {code_page}: {quoted(_word_at(data, position, code_page))}")
        data = _recode(data, code_page)
    # Files joined end to end carry a mark each. Old Windows programs end a file with Ctrl-Z.
    return data.replace(codecs.BOM_UTF8, b"").removesuffix(b"\x1a"), warnings


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[0:4096:2].count(0), data[1:4096:2].count(0)
    if max(even, odd) <= 10 * min(even, odd) or max(even, odd) < len(data[:4096]) // 20:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _first_byte_outside_utf8(data: bytes) -> int | None:
    try:
        data.isascii() or data.decode()
    except UnicodeDecodeError as error:
        return error.start
    return None


def _recode(data: bytes, encoding: str) -> bytes:
    try:
        return data.decode(encoding).encode()
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise InputError(f"this line is not valid {encoding}; save the file again as CSV UTF-8", line=line) from None
    except (LookupError, ValueError):
        raise InputError(f"{quoted(encoding)} is not a text encoding; try utf-8, cp1252 or cp1250") from None


def _only_code_page(data: bytes, position: int) -> str:
    code_pages = likely_code_pages(data)
    if len(code_pages) == 1:
        return code_pages[0]
    cause = "the file is not UTF-8 and its encoding is unclear"
    if code_pages:
        position = next(
            (data.index(byte) for byte in range(128, 256) if byte in data and _reads_differently(byte, code_pages)),
            position,
        )
        readings = (f"{quoted(_word_at(data, position, name))} in {name}" for name in code_pages[:4])
        cause += f" ({', '.join(readings)})"
    line = len(data[: position + 1].splitlines())
    raise Question(f"{cause}; save it as CSV UTF-8, or name the encoding", "encoding", code_pages, line=line)


def _reads_differently(byte: int, code_pages: list[str]) -> bool:
    return len({bytes([byte]).decode(name, "replace") for name in code_pages[:2]}) > 1


def _word_at(data: bytes, position: int, encoding: str) -> str:
    separators = b'\r\n\t,;"'
    start = max(data.rfind(byte, 0, position) for byte in separators) + 1
    ends = [end for byte in separators if (end := data.find(byte, position)) >= 0]
    return data[max(start, position - 30) : min([*ends, position + 30])].decode(encoding, "replace")
