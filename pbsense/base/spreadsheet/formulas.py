"""Keeps text in a CSV file from being run as a formula, in a way that can be undone."""

import re

# A program set to another separator also starts a cell after a semicolon, tab or line break, whatever the quotes say.
_CELL_START = r"(?:^|(?<=[;\t\r\n]))"
# Apostrophes that are there already get one more, so that taking one off restores the text.
_FORMULA = r"""(?='*[ "]*[=+\-@＝＋－＠])"""
_UNGUARDED = re.compile(rf"{_CELL_START}{_FORMULA}|^(?='*[\t\r\n])")
_GUARD = re.compile(rf"{_CELL_START}'{_FORMULA}|^'(?='*[\t\r\n])")


def guard(text: str) -> str:
    return _UNGUARDED.sub("'", text)


def unguard(text: str) -> str:
    return _GUARD.sub("", text)
