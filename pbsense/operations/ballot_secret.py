"""Whether a BALLOT_SECRET is the one that the data was encrypted under.

The test is the data itself, not a stored fingerprint, so the secret can be changed whenever nothing depends on it.
"""

from dataclasses import dataclass
from typing import Any

from django.apps import apps as current_apps
from django.apps.registry import Apps

from pbsense.base.encryption import Undecryptable, installation_cipher


@dataclass(frozen=True)
class Sample:
    """A piece of the encrypted data."""

    what: str
    purpose: str
    sealed_hex: str
    context: str = ""

    def opens(self) -> bool:
        try:
            installation_cipher(self.purpose).decrypt(bytes.fromhex(self.sealed_hex), self.context.encode())
        except Undecryptable:
            return False
        return True


def encrypted_samples(apps: Apps = current_apps) -> list[Sample]:
    """Where there are ballots, they alone decide: one unreadable message must not stop a vote."""
    ballots = [
        Sample(f"the ballots of round {slug}", "ballot key", key.hex())
        for slug, key in _rows(apps, "voting.Round", "slug", "ballot_key")
    ] + [
        Sample("the paper ballots that wait for the count", "paper", sealed.hex(), str(batch))
        for batch, sealed in _rows(apps, "voting.PaperBallot", "batch", "sealed")[:1]
    ]
    return ballots or [
        Sample("the mail that waits to be sent", "outbox", sealed.hex())
        for [sealed] in _rows(apps, "base.OutgoingMail", "sealed")[:1]
    ]


def _rows(apps: Apps, model: str, *columns: str) -> Any:
    """Those whose last column is filled. An older database may not have the table yet."""
    try:
        rows = apps.get_model(model)._base_manager
    except LookupError:
        return []
    return rows.exclude(**{columns[-1]: None}).order_by("pk").values_list(*columns)


def secret_problem(samples: list[Sample]) -> str:
    """Empty if this process's secret opens them all."""
    shut = [sample.what for sample in samples if not sample.opens()]
    return f"BALLOT_SECRET does not open {', '.join(shut)}" if shut else ""
