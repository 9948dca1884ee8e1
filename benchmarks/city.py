"""A made-up city in production mode, on a PostgreSQL and a Redis that the benchmark starts. Import it first."""

import os
import random
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import accumulate
from pathlib import Path

import django

os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
django.setup()

from django.core.management import call_command  # noqa: E402

from tests.factories import make_fund, make_task  # noqa: E402
from tests.live.installation import Installation  # noqa: E402
from tests.live.servers import Postgres, Redis  # noqa: E402
from voting.models import Category, Fund, Proposal  # noqa: E402

FUND = 5_000_000_00
TEXT = "Benches, shade and a drinking fountain beside the path, for everyone who walks to the market. " * 3


@contextmanager
def production() -> Iterator[Installation]:
    with tempfile.TemporaryDirectory() as folder, Postgres() as postgres, Redis(Path(folder)) as redis:
        postgres.execute("CREATE DATABASE city")
        with Installation(Path(folder), postgres.url("city"), redis.url) as site, site.as_our_database():
            call_command("migrate", verbosity=0)
            yield site


def fund_with(proposals: int, **round_settings: object) -> Fund:
    """Any five proposals fit in it. Every fourth has two tasks."""
    chance = random.Random(1)
    fund = make_fund(amount=FUND, **round_settings)
    categories = [Category.objects.create(round=fund.round, name=f"Category {number}") for number in range(8)]
    made = Proposal.objects.bulk_create(
        Proposal(
            fund=fund,
            title=f"A better street corner, number {number}",
            text=TEXT,
            cost=chance.randrange(10_000, 400_000) * 100,
            category=chance.choice(categories),
            status=Proposal.Status.APPROVED,
        )
        for number in range(proposals)
    )
    for proposal in made[::4]:
        for hour in (9, 14):
            make_task(proposal, hour, hour + 2)
    return fund


def rankings(fund: Fund) -> Iterator[tuple[str, ...]]:
    """Without end. Five choices each, so nearly every ballot is unlike any other."""
    chance = random.Random(2)
    refs = [proposal.ref for proposal in fund.proposals.all()]
    popularity = list(accumulate(1 / (rank + 3) for rank in range(len(refs))))
    while True:
        drawn = tuple(dict.fromkeys(chance.choices(refs, cum_weights=popularity, k=8)))
        if len(drawn) >= 5:
            yield drawn[:5]
