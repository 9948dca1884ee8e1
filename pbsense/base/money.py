"""Money is a whole number of minor units. These functions turn it into text."""

from decimal import Decimal
from functools import lru_cache

Money = int

# Far above any city's fund, and low enough that sums stay inside a 64-bit column.
MAX_AMOUNT: Money = 10**15


@lru_cache(maxsize=256)
def decimal_places(currency: str) -> int:
    from babel.numbers import get_currency_precision

    return get_currency_precision(currency)


def to_major(amount: Money, places: int = 2) -> Decimal:
    return Decimal(amount).scaleb(-places)


def decimal_string(amount: Money, places: int = 2) -> str:
    """750 is "7.50": the form for files and JSON."""
    return f"{to_major(amount, places):.{places}f}"


@lru_cache(maxsize=65536)
def format_money(amount: Money, currency: str, places: int, language: str) -> str:
    """The amount as a reader of `language` writes it, without decimals where it is whole."""
    from babel import Locale
    from babel.numbers import parse_pattern

    locale = Locale.parse(language, sep="-")
    decimals = "" if amount % 10**places == 0 else "." + "0" * places
    written = locale.currency_formats["standard"].pattern.replace(".00", decimals)
    if locale.text_direction == "rtl":
        # Isolated, or a Latin sign such as "US$" is turned round and joins the words next to it.
        written = written.replace("¤", "\u2068¤\u2069")
    pattern = parse_pattern(written)
    return pattern.apply(to_major(amount, places), locale, currency=currency, currency_digits=False).strip()
