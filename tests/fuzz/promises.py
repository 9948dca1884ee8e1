"""What each reader promises for any input at all. A fuzzer of any kind can call these."""

from datetime import UTC

from pbsense.base.amounts import currency_shown, decimal_mark_shown, parse_amount
from pbsense.base.dates import day_first_shown, parse_local_time
from pbsense.base.errors import InputError
from pbsense.base.money import MAX_AMOUNT, decimal_string
from pbsense.bundle.reading import read_zip
from pbsense.bundle.verifying import Known, verify
from voting import rules
from voting.pabulib import choose_rule, compare_with_official, read_pb

ZONES = ("UTC", "Europe/Warsaw", "Australia/Lord_Howe", "Pacific/Apia", "Africa/Monrovia")


def read_or_none(read, *arguments):
    try:
        return read(*arguments)
    except InputError as error:
        assert error.cause
        assert str(error).isprintable()
        assert len(str(error)) < 500
        return None


def amount_is_exact_or_refused(text, places, mark):
    assert decimal_mark_shown(text) in (None, ".", ",")
    amount = read_or_none(parse_amount, text, places, mark)
    if amount is not None:
        assert 0 <= amount <= MAX_AMOUNT
        assert parse_amount(decimal_string(amount, places), places, ".") == amount
        assert not any(map(str.isdigit, currency_shown(text)))
        # Naming the decimal mark settles doubts, and changes nothing that was clear.
        assert read_or_none(parse_amount, text, places) in (None, amount)


def time_is_exact_or_refused(text, zone, day_first):
    assert day_first_shown(text) in (None, True, False)
    moment = read_or_none(parse_local_time, text, zone, day_first)
    if moment is not None:
        assert moment.utcoffset() is not None
        if 1950 < moment.year < 2999:
            assert parse_local_time(moment.astimezone(UTC).isoformat(), zone).timestamp() == moment.timestamp()
        assert read_or_none(parse_local_time, text, zone) in (None, moment)


def election_is_counted_or_refused(data, rule=None):
    file = read_or_none(read_pb, data, "fuzz.pb")
    choice = file and read_or_none(choose_rule, file, rule)
    if not choice:
        return
    assert all(warning.isprintable() for warning in file.warnings)
    try:
        outcome = rules.count(file.election, choice.name)
    except rules.CannotCount:
        return
    assert 0 <= outcome.spent <= file.election.fund
    assert sorted(step.proposal for step in outcome.steps) == sorted(project.id for project in file.projects)
    compare_with_official(file, outcome)


def verdict_or_none(data):
    bundle = read_or_none(read_zip, data, "fuzz.zip")
    return bundle and verify(bundle, Known())
