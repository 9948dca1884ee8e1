"""`pbsense tally`: count Pabulib files, without a database."""

import argparse
import json
import sys
import unicodedata
from typing import Any

from pbsense.base.errors import InputError
from pbsense.base.money import decimal_string
from pbsense.cli.files import read_file
from voting.pabulib import MAX_BYTES, PabulibFile, choose_rule, compare_with_official, read_pb
from voting.rules import RULES, CannotCount, count
from voting.rules.election import Outcome, Reason, Step
from voting.rules.serialize import score_text

NAME_WIDTH = 40


def main(argv: list[str]) -> int:
    """A bad file does not stop the others from being counted, but makes the exit status 2."""
    options = _parser().parse_intermixed_args(argv)
    status = 0
    for index, path in enumerate(options.files):
        try:
            file, rule, outcome = _tally(path, options.rule)
        except InputError as error:
            _print_error(str(error))
            status = 2
            continue
        if options.json:
            print(json.dumps(_as_json(file, rule, outcome)), flush=True)
        else:
            text = "\n".join(map(_printable, [""] * bool(index) + _as_table(file, rule, outcome)))
            encoding = sys.stdout.encoding or "utf-8"
            print(text.encode(encoding, "replace").decode(encoding), flush=True)
    return status


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="pbsense tally", description="Count elections in Pabulib's format.")
    parser.add_argument("files", nargs="+", metavar="FILE.pb", help="- reads standard input")
    parser.add_argument(
        "--rule", choices=RULES, metavar="RULE", help=f"one of {', '.join(RULES)} (default: the file's own rule)"
    )
    parser.add_argument("--json", action="store_true", help="print one line of JSON for each file")
    return parser


def _tally(path: str, given_rule: str | None) -> tuple[PabulibFile, str, Outcome]:
    file = read_pb(read_file(path, MAX_BYTES), path)
    rule, rule_warning = choose_rule(file, given_rule)
    for warning in filter(None, (*file.warnings, rule_warning)):
        _print_error(f"warning: {path}: {warning}")
    try:
        return file, rule, count(file.election, rule)
    except CannotCount as error:
        raise InputError(str(error), source=path) from None


def _print_error(message: str) -> None:
    print(f"pbsense: {_printable(message)}", file=sys.stderr)


def _printable(text: str) -> str:
    """A file's text must not move the terminal's cursor."""
    return "".join(" " if unicodedata.category(character) == "Cc" else character for character in text)


def _as_json(file: PabulibFile, rule: str, outcome: Outcome) -> dict[str, Any]:
    agreement = compare_with_official(file, outcome)
    return {
        "file": file.source,
        "rule": rule,
        "ballots": file.election.turnout,
        "budget": decimal_string(file.election.fund, file.places),
        "spent": decimal_string(outcome.spent, file.places),
        "funded": [
            {"id": step.proposal, "amount": decimal_string(step.granted, file.places)} for step in outcome.funded
        ],
        "currency": file.currency or None,
        "official": agreement
        and {
            "agrees": agreement.agrees,
            "only_official": agreement.only_official,
            "only_recount": agreement.only_recount,
        },
    }


def _as_table(file: PabulibFile, rule: str, outcome: Outcome) -> list[str]:
    places = file.places
    names = {project.id: project.name for project in file.projects}
    measure = outcome.steps[0].measure.replace("-", " ") if outcome.steps else "votes"
    rows = [("id", measure, "cost", "granted", "result", "name")]
    for step in outcome.steps:
        name = names[step.proposal]
        rows.append(
            (
                step.proposal,
                score_text(step.score),
                decimal_string(step.cost, places),
                decimal_string(step.granted, places) if step.funded else "-",
                _result(step, places),
                name if len(name) <= NAME_WIDTH else f"{name[: NAME_WIDTH - 3]}...",
            )
        )
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [f"{file.source}: {file.election.turnout:,} {file.election.vote_type} ballots, counted by {rule}", ""]
    for row in rows:
        cells = (f"{cell:{side}{width}}" for cell, side, width in zip(row, "<>>><<", widths, strict=True))
        lines.append("  ".join(cells).rstrip())
    fund = f"{decimal_string(file.election.fund, places)} {file.currency}".rstrip()
    spent = decimal_string(outcome.spent, places)
    lines += ["", f"Funded {len(outcome.funded)} of {len(outcome.steps)} proposals, with {spent} of {fund}."]
    if outcome.share is not None:
        lines.append(f"Each ballot held {decimal_string(int(outcome.share), places)}.")
    if outcome.fell_back:
        lines.append("More ballots do better under greedy than under Equal Shares, so this is the greedy result.")
    if agreement := compare_with_official(file, outcome):
        lines.append(str(agreement))
    return lines


def _result(step: Step, places: int) -> str:
    if step.funded:
        return "funded in part" if step.reason is Reason.PARTLY_FUNDED else "funded"
    if step.reason is Reason.DOES_NOT_FIT:
        return f"only {decimal_string(step.available, places)} left"
    if step.reason is Reason.BACKERS_SHORT:
        return f"backers held {decimal_string(step.held or 0, places)}"
    return step.reason.replace("-", " ")
