"""Numbers in a Pabulib file, read exactly."""

import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction

from pbsense.base.amounts import parse_number, quoted
from pbsense.base.errors import InputError
from pbsense.base.money import MAX_AMOUNT, Money, decimal_places
from voting.pabulib.file import MAX_PLACES
from voting.rules.election import Score

# The format's own spelling, with the exponent that scripts and spreadsheets sometimes write.
_PLAIN = re.compile(r"[-+]?(?:[0-9]{1,30}\.?[0-9]{0,30}|\.[0-9]{1,30})(?:[eE][-+]?[0-9]{1,2})?")
_LIKE_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}\.[0-9]{3}")


def read_number(text: str, what: str, line: int | None) -> Fraction:
    if not text:
        raise InputError(f"{what} is missing", line=line, code="missing")
    try:
        return Fraction(text) if _PLAIN.fullmatch(text) else Fraction(parse_number(text))
    except InputError as error:
        cause = error.cause.removesuffix(", or give the decimal mark")
        raise InputError(f"{what}: {cause}", line=line, code=error.code) from None


def read_score(text: str, what: str, line: int | None) -> Score:
    if len(text) < 20 and text.isdecimal():
        return int(text)
    number = read_number(text, what, line)
    return int(number) if number.denominator == 1 else number


def read_count(text: str, what: str, line: int | None) -> int:
    number = read_score(text, what, line)
    if number < 0 or not isinstance(number, int):
        raise InputError(f"{what} must be a whole number, not {quoted(text)}", line=line)
    return number


def read_coordinate(text: str, limit: int) -> Decimal | None:
    text = text.replace(",", ".")
    return Decimal(text) if _PLAIN.fullmatch(text) and abs(Decimal(text)) <= limit else None


class Amounts:
    """All the amounts of one file. The most precise of them decides the minor unit."""

    def __init__(self, currency: str, written: Iterable[tuple[str, str, int | None]], warnings: list[str]) -> None:
        """`written` holds each amount's text, what it is, and its line."""
        self.places = decimal_places(currency) if currency else 2
        numbers = [(self._read(text, what, line, warnings), what, line) for text, what, line in written]
        usual = self.places
        while any((number * 10**self.places).denominator > 1 for number, _, _ in numbers):
            self.places += 1
        if self.places > usual:
            warnings.append(f"amounts have {self.places} decimals, more than the currency's {usual}; all are kept")
        self.values: list[Money] = []
        for number, what, line in numbers:
            if number * 10**self.places > MAX_AMOUNT:
                limit = MAX_AMOUNT // 10**self.places
                raise InputError(f"{what} is above the limit of {limit:,}", line=line, code="too_large")
            self.values.append(int(number * 10**self.places))

    def _read(self, text: str, what: str, line: int | None, warnings: list[str]) -> Fraction:
        number = read_number(text, what, line)
        if number < 0:
            raise InputError(f"{what} is negative: {quoted(text)}", line=line, code="negative")
        if self.places < 3 and _LIKE_THOUSANDS.fullmatch(text):
            thousands = text.replace(".", "")
            cause = f"{what}: {quoted(text)} is ambiguous; write {thousands} for thousands, or {text}0 for decimals"
            raise InputError(cause, line=line, code="ambiguous")
        rounded = round(number, MAX_PLACES)
        if rounded != number:
            warnings.append(f"line {line}: {what} is rounded to {MAX_PLACES} decimals")
        return rounded
