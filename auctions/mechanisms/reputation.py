"""An executor's public quality, from their past deliveries."""

STARTING_ACCEPTED = 4
STARTING_REJECTED = 1


def quality_from_record(accepted: int, rejected: int) -> int:
    """The percentage accepted, rounded up, as if everyone began with four accepted and one rejected.

    It runs from 1 to 100, and a newcomer has 80.
    """
    if accepted < 0 or rejected < 0:
        raise ValueError("numbers of deliveries cannot be negative")
    good = accepted + STARTING_ACCEPTED
    total = good + rejected + STARTING_REJECTED
    return (100 * good + total - 1) // total
