"""When two ids on a roll are the same person."""

import unicodedata

MAX_LENGTH = 100


def roll_id_of(written: str) -> str:
    """Case, space around it, invisible characters, leading zeros and a number's ".0" make no difference.

    A spreadsheet or a sign-in provider may change any of these, and that must not make a second voter.
    """
    if not (written.isascii() and written.isprintable()):
        visible = (c for c in unicodedata.normalize("NFKC", written) if c.isprintable() or c.isspace())
        written = "".join(str(unicodedata.digit(character, character)) for character in visible)
    plain = " ".join(written.casefold().split())
    if plain.endswith(".0") and plain[:-2].isdecimal():
        plain = plain[:-2]
    return plain.lstrip("0") or plain[:1]
