from collections import Counter
from random import Random

import pytest

from auctions.mechanisms import MECHANISMS
from tests.fuzz.hostile_bundles import changed, possible_changes
from tests.fuzz.promises import verdict_or_none
from voting.rules import RULES

pytestmark = pytest.mark.django_db


def test_hostile_values_get_a_verdict_or_a_refusal(bundle):
    random, changes, reached = Random(1), possible_changes(bundle), Counter()
    for rule in list(RULES.values()) * 20:
        settings = {
            "rule": rule.name,
            "ballot_type": random.choice(sorted(rule.vote_types)),
            "mechanism": random.choice(list(MECHANISMS)),
            "imported": random.random() < 0.5,
        }
        setup = [("round.json", (name,), value) for name, value in settings.items()]
        verdict = verdict_or_none(changed(bundle, *setup, *random.sample(changes, 2)))
        reached["refused" if not verdict else "recounted" if "funding" in verdict.differences else "unfitting"] += 1
    assert reached["recounted"] > 40
    assert reached["refused"] > 10


def test_a_damaged_zip_file_is_refused_or_else_unharmed(bundle):
    random, refused = Random(2), 0
    for _ in range(300):
        data = bytearray(bundle)
        # Half of the damage goes to the archive's directory, at its end.
        data[-random.randint(1, random.choice([len(data), 600]))] = random.randrange(256)
        verdict = verdict_or_none(bytes(data))
        refused += verdict is None
        if verdict:
            assert verdict.holds
    assert 100 < refused < 300
