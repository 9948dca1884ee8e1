"""`pbsense price`: hire and price from a spreadsheet of bids."""

import json
import unicodedata
from argparse import ArgumentTypeError, Namespace
from fractions import Fraction

from auctions.mechanisms import MECHANISMS
from auctions.mechanisms.auction import Auction, Bid, Hiring
from pbsense.base.amounts import parse_amount, quoted
from pbsense.base.errors import InputError
from pbsense.base.money import Money, decimal_string
from pbsense.base.spreadsheet import Column, Row
from pbsense.cli.columns import print_columns
from pbsense.cli.table_input import open_table, rows_by_id, table_parser, warn

COLUMNS = (Column("executor", aliases=("executor id", "bidder")), Column("bid", aliases=("price",)))
MECHANISM_COLUMNS = {"quality": (Column("quality"),), "coverage": (Column("spots"),)}


def main(argv: list[str]) -> int:
    arguments = _parse(argv)
    budget = _amount_flag(arguments, "--budget", arguments.budget)
    max_price = None if arguments.max_price is None else _amount_flag(arguments, "--max-price", arguments.max_price)
    with open_table(arguments, COLUMNS + MECHANISM_COLUMNS.get(arguments.mechanism, ())) as table:
        bids = tuple(_read_bid(executor, row, arguments) for executor, row in rows_by_id(table, "executor"))
    auction = Auction(budget, bids, arguments.max_executors, max_price)
    hiring = MECHANISMS[arguments.mechanism].run(auction)
    if arguments.json:
        _print_json(hiring, arguments.places)
    else:
        _print_winners(auction, hiring, arguments.places)
    return 0


def _parse(argv: list[str]) -> Namespace:
    parser = table_parser("price", "BIDS", "Hire within a budget. Columns: executor, bid [, quality] [, spots].")
    parser.add_argument("--budget", required=True, metavar="AMOUNT", help="the most to pay in all")
    parser.add_argument("--mechanism", choices=list(MECHANISMS), default="bulinc", help="default: bulinc")
    parser.add_argument("--max-executors", type=_count, metavar="N", help="the most executors to hire")
    parser.add_argument("--max-price", metavar="AMOUNT", help="the most to pay one executor")
    parser.add_argument("--decimal-mark", choices=(".", ","), metavar="MARK", help="with , the bid 1.234 is 1234")
    parser.add_argument("--places", type=int, choices=(0, 2, 3), default=2, help="the currency's decimals (default: 2)")
    return parser.parse_args(argv)


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise ArgumentTypeError(f"{quoted(text)} is not a whole number of 1 or more")
    return int(text)


def _amount_flag(arguments: Namespace, flag: str, text: str) -> Money:
    try:
        return parse_amount(text, arguments.places, arguments.decimal_mark)
    except InputError as error:
        error.source = flag
        raise


def _read_bid(executor: str, row: Row, arguments: Namespace) -> Bid:
    amount = row.amount("bid", arguments.places)
    if arguments.mechanism == "quality":
        return Bid(executor, amount, quality=_quality(row))
    if arguments.mechanism == "coverage":
        return Bid(executor, amount, spots=_spots(row))
    return Bid(executor, amount)


def _quality(row: Row) -> Fraction:
    quality = Fraction(row.number("quality"))
    if quality <= 0:
        raise row.error("quality", f"{quoted(row.text('quality'))} is not above zero; every quality must be")
    return quality


def _spots(row: Row) -> frozenset[str]:
    text = unicodedata.normalize("NFC", row.text("spots"))
    spots = frozenset(filter(None, map(str.strip, text.split("|"))))
    if not spots:
        warn(row.error("spots", "the cell is empty, so this executor cannot be hired"))
    elif "|" not in text and any(mark in text for mark in ",;\n"):
        warn(row.error("spots", f"{quoted(text)} counts as one spot; join several with |"))
    return spots


def _print_json(hiring: Hiring, places: int) -> None:
    winners = [{"executor": won.executor, "payment": decimal_string(won.payment, places)} for won in hiring.winners]
    print(json.dumps({"winners": winners, "spent": decimal_string(hiring.spent, places)}))


def _print_winners(auction: Auction, hiring: Hiring, places: int) -> None:
    asked = {bid.executor: bid.amount for bid in auction.bids}
    rows = [
        (winner.executor, decimal_string(asked[winner.executor], places), decimal_string(winner.payment, places))
        for winner in hiring.winners
    ]
    print_columns(("Executor", "Bid", "Payment"), rows, "<>>")
    spent, budget = decimal_string(hiring.spent, places), decimal_string(auction.budget, places)
    print(f"\nHired {len(rows)} of {len(asked)}. Spent {spent} of {budget}.")
