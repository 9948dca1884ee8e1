"""Steps and outcomes as JSON-safe data. Money stays in minor units."""

from dataclasses import fields
from math import floor
from typing import Any

from voting.rules.election import Outcome, Score, Step


def step_to_json(step: Step) -> dict[str, Any]:
    """Every field of the step, and `available`. A score that is not whole becomes text such as "2.5"."""
    return {field.name: getattr(step, field.name) for field in fields(step)} | {
        "available": step.available,
        "reason": step.reason.value,
        "score": int(step.score) if step.score.denominator == 1 else score_text(step.score),
        "spent_on": [spending._asdict() for spending in step.spent_on],
    }


def outcome_to_json(outcome: Outcome) -> dict[str, Any]:
    """`share` is rounded down to a minor unit."""
    return {
        "spent": outcome.spent,
        "share": None if outcome.share is None else floor(outcome.share),
        "fell_back": outcome.fell_back,
        "comparison": None if outcome.comparison is None else list(outcome.comparison),
        "steps": [step_to_json(step) for step in outcome.steps],
    }


def score_text(score: Score) -> str:
    """The exact score: a decimal where one exists, or else a fraction such as "1/3"."""
    if score.denominator == 1:
        return str(score)
    for places in range(1, score.denominator.bit_length() + 1):
        if 10**places % score.denominator == 0:
            whole, part = divmod(int(abs(score) * 10**places), 10**places)
            return f"{'-' if score < 0 else ''}{whole}.{part:0{places}}"
    return str(score)
