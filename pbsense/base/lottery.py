"""The draw that breaks ties: fixed when a round is made, provable once it is settled."""

import hashlib
import hmac
import secrets


def draw_seed() -> str:
    return secrets.token_hex(32)


def commitment(seed: str) -> str:
    return hashlib.sha256(seed.encode()).hexdigest()


def tie_key(seed: str, kind: str, identifier: object) -> bytes:
    """The lower key wins a tie. `kind` is "proposal", "task" or "bid"."""
    return hmac.digest(seed.encode(), f"{kind}:{identifier}".encode(), "sha256")
