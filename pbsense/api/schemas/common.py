from typing import Annotated, Self

from django.conf import settings
from pydantic import BaseModel, ConfigDict, Field

from pbsense.base.money import Money, decimal_string
from voting.models import Round

Amount = Annotated[
    str,
    Field(
        pattern=r"^[0-9]{1,20}(\.[0-9]{1,20})?$",
        description="A decimal string in major units of the round's currency.",
        examples=["7.50"],
    ),
]


class Input(BaseModel):
    """An unknown key is an error: a misspelt one would otherwise be dropped from a bid or a delivery unseen."""

    model_config = ConfigDict(extra="forbid")


class Location(Input):
    latitude: float = Field(ge=-90, le=90, strict=True)
    longitude: float = Field(ge=-180, le=180, strict=True)

    @classmethod
    def of(cls, latitude: float | None, longitude: float | None) -> Self | None:
        if latitude is None or longitude is None:
            return None
        return cls.model_construct(latitude=latitude, longitude=longitude)


def amount(money: Money, round: Round) -> str:
    return decimal_string(money, round.money_places)


def amount_or_none(money: Money | None, round: Round) -> str | None:
    return None if money is None else amount(money, round)


def site_url(path: str) -> str:
    return f"{settings.SITE_URL}{path}"
