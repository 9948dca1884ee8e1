"""Whether a BALLOT_SECRET is the one that the data was encrypted under.

The test is the data itself, not a stored fingerprint, so the secret can be changed whenever nothing depends on it.
"""

from dataclasses import dataclass

from django.apps import apps as current_apps
from django.apps.registry import Apps

from pbsense.base.encryption import Undecryptable, installation_cipher


@dataclass(frozen=True)
class Sample:
    """A piece of the encrypted data."""

    what: str
    purpose: str
    sealed_hex: str

    def opens(self) -> bool:
        try:
            installation_cipher(self.purpose).decrypt(bytes.fromhex(self.sealed_hex))
        except Undecryptable:
            return False
        return True


def encrypted_samples(apps: Apps = current_apps) -> list[Sample]:
    keys = apps.get_model("voting", "Round")._base_manager.exclude(ballot_key=None).values_list("slug", "ballot_key")
    rounds = [Sample(f"the ballots of round {slug}", "ballot key", key.hex()) for slug, key in keys]
    if rounds:
        # Mail has no say then: one unreadable message must not stop a vote.
        return rounds
    mail = apps.get_model("base", "OutgoingMail")._base_manager.order_by("pk").values_list("sealed", flat=True)
    return [Sample("the mail that waits to be sent", "outbox", sealed.hex()) for sealed in mail[:1]]


def secret_problem(samples: list[Sample]) -> str:
    """Empty if this process's secret opens them all."""
    shut = [sample.what for sample in samples if not sample.opens()]
    return f"BALLOT_SECRET does not open {', '.join(shut)}" if shut else ""
