"""Numbers and amounts of money as people type them."""

import re
import unicodedata
from decimal import Decimal
from functools import cache

from pbsense.base.errors import InputError
from pbsense.base.money import MAX_AMOUNT, Money, decimal_string

MAX_LENGTH = 100

_ARABIC_DECIMAL, _ARABIC_GROUP = "\u066b", "\u066c"
_LOOKALIKES = str.maketrans("−–—‐‑－＋，،．：／’‘ʼ`´", "------+,,.:/'''''")
_PARTS = re.compile(rf"(\D*?)([.,{_ARABIC_DECIMAL}]?\d(?:[\d.,' {_ARABIC_DECIMAL}{_ARABIC_GROUP}]*\d)?)(\D*)")
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_WHOLE_PART = re.compile(
    rf"\d*|[1-9]\d{{0,2}}([.,' {_ARABIC_GROUP}])(?:\d{{3}}\1)*\d{{3}}"
    r"|[1-9]\d?([, ])(?:\d{2}\2)+\d{3}"  # lakh and crore: 12,34,567
)
_NO_CENTS = re.compile(r"^[.,](?:--?|(?= |$))")  # "12,-" and "12."

# Listed one by one, since any other letters may scale the number ("5k", "2 mln", "50p").
_CURRENCY_WORDS = frozenset(
    re.findall(
        r"\S+",
        """zł zl złotych złote złoty kr kč kc ft lei leu kn din лв грн руб дин ден fr sfr tl rs rp rm s/ euro euros
        dollar dollars pound pounds franc francs peso pesos rupees reais yen 円 元 원 ريال درهم دينار جنيه تومان ریال
        د.إ ر.س د.ك د.ب د.أ د.ا د.ت د.ج د.م د.ع ر.ق ر.ع ج.م ل.ل
        us$ $us ca$ $ca c$ au$ a$ nz$ hk$ s$ r$ mx$ nt$ jp¥ cn¥ e£""",
    )
)
_MINOR_UNIT_SIGNS = "¢￠₥₰"


def plain_characters(text: str) -> str:
    """The text with ASCII digits and punctuation, single spaces, and no invisible direction marks."""
    if not text.isascii():
        visible = (c for c in text.translate(_LOOKALIKES) if unicodedata.category(c) != "Cf")
        text = "".join(str(unicodedata.decimal(c, c)) for c in visible)
    return " ".join(text.split())


def quoted(text: str) -> str:
    """Someone's text, short and printable enough for a message."""
    shown = "".join(c if c.isprintable() else " " for c in text[:60])
    return f'"{shown}…"' if len(text) > 60 else f'"{shown}"'


def parse_amount(text: str, places: int = 2, decimal_mark: str | None = None) -> Money:
    """The amount in minor units. `decimal_mark` settles only what could be read two ways, such as "1,234"."""
    return to_minor_units(parse_number(text, decimal_mark), places)


def to_minor_units(number: Decimal, places: int) -> Money:
    if number < 0:
        raise InputError(f"{number:f} is negative; write zero or more", code="negative")
    numerator, denominator = number.as_integer_ratio()
    amount, rest = divmod(numerator * 10**places, denominator)
    if amount > MAX_AMOUNT:
        raise InputError(f"{number:f} is above the limit of {decimal_string(MAX_AMOUNT, places)}", code="too_large")
    if rest:
        allowed = f"at most {places} decimal places" if places else "a whole number"
        raise InputError(f"{number:f} is too precise; write {allowed}", code="too_precise")
    return amount


def parse_number(text: str, decimal_mark: str | None = None) -> Decimal:
    """The exact number, of either sign. A currency beside it is allowed and left out."""
    if decimal_mark == _ARABIC_DECIMAL:
        decimal_mark = None  # Says nothing about what a Latin point or comma means.
    if decimal_mark not in (None, ".", ","):
        raise ValueError(f"{decimal_mark!r} is not a decimal mark")
    sign, digits, _ = _split(text)
    if _EITHER_WAY.fullmatch(digits):
        if decimal_mark is None:
            thousands, fraction = digits[:-4] + digits[-3:], f"{digits[:-4]}.{digits[-3:]}"
            raise InputError(
                f"{quoted(text)} could mean {thousands} or {fraction} (with decimals); "
                "write it without a thousands separator, or give the decimal mark",
                code="ambiguous",
            )
        mark = decimal_mark if decimal_mark in digits else None
    else:
        mark = _decimal_mark_in(digits)
    whole, _, fraction = digits.partition(mark) if mark else (digits, "", "")
    if not _WHOLE_PART.fullmatch(whole) or (mark and not fraction.isdigit()):
        raise _not_a_number(text)
    return Decimal(sign + re.sub(r"\D", "", whole) + (f".{fraction}" if fraction else ""))


def decimal_mark_shown(text: str) -> str | None:
    """The decimal mark that this number proves its writer to use, if it proves one."""
    try:
        parse_number(text)
    except InputError:
        return None
    digits = _split(text)[1]
    mark = _decimal_mark_in(digits)
    if mark is None:
        return "," if "." in digits else "." if "," in digits else None
    return mark if mark in ".," else None


def currency_shown(text: str) -> str:
    """The currency written beside this number, in lower case, or ""."""
    return _split(text)[2]


def _split(text: str) -> tuple[str, str, str]:
    """The sign, the digits with their separators, and the currency."""
    if len(text) > MAX_LENGTH:
        code = "too_large" if text.strip().isdecimal() else "invalid"
        raise InputError(f"{quoted(text)} is too long for a number", code=code)
    parts = _PARTS.fullmatch(plain_characters(text))
    if parts is None:
        raise _not_a_number(text)
    before, digits, after = parts.groups()
    if digits[0] == "." and before[-1:].isalpha():  # The point of "Rs.50" ends an abbreviation.
        digits = digits[1:]
    if digits.isdigit() or after[1:2] == "-":
        after = _NO_CENTS.sub("", after)
    around = f"{before} {after}"
    if around.count("(") != around.count(")") or around.count("-") + around.count("+") > 1:
        raise _not_a_number(text)
    words = re.sub(r"[-+()]", " ", around).casefold().split()
    if not all(map(is_currency, words)):
        raise _not_a_number(text)
    negative = "-" in around or ("(" in before and ")" in after)
    return "-" if negative else "", digits, " ".join(word.rstrip(".") for word in words)


def _decimal_mark_in(digits: str) -> str | None:
    marks = re.sub(rf"[^.,{_ARABIC_DECIMAL}]", "", digits)
    return marks[-1] if marks and marks.count(marks[-1]) == 1 else None


def is_currency(word: str) -> bool:
    if len(word) == 1 and unicodedata.category(word) == "Sc":
        return word not in _MINOR_UNIT_SIGNS
    return word.casefold().removesuffix(".") in _CURRENCY_WORDS or (
        len(word) == 3 and word.upper() in _currency_codes()
    )


@cache
def _currency_codes() -> frozenset[str]:
    from babel.numbers import list_currencies

    return frozenset(list_currencies())


def _not_a_number(text: str) -> InputError:
    return InputError(f"{quoted(text)} is not a number; write it in digits, such as 1234.50")
