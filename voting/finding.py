"""Searching, filtering and ordering the proposals of a list."""

import random
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache

from django.http import QueryDict
from django.template.loader import get_template
from django.utils.translation import get_language

from voting.catalogue import Catalogue, catalogue
from voting.models import Category, District, Proposal, Round

# Letters that Unicode does not split into a base and an accent, and Arabic spellings that readers treat alike.
_PLAIN_LETTERS = str.maketrans({"ł": "l", "ø": "o", "đ": "d", "ı": "i", "ة": "ه", "ى": "ي", "ـ": None})
_CONTROL_PLACE = "<!--control-->"


def searchable(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter)).translate(_PLAIN_LETTERS)


@dataclass(frozen=True, eq=False)
class Card:
    """A proposal's entry in a list, rendered once. A ballot puts its button between the two halves."""

    proposal: Proposal
    ref: str
    is_withdrawn: bool
    title: str
    words: str
    opening: str
    closing: str


def cards_of(round: Round, fund_id: int) -> Sequence[Card]:
    return _render_cards(catalogue(round), round, fund_id, get_language())


@lru_cache(maxsize=256)
def _render_cards(listed: Catalogue, round: Round, fund_id: int, language: str) -> tuple[Card, ...]:
    template = get_template("proposals/_card.html")

    def card(proposal: Proposal) -> Card:
        opening, closing = template.render({"proposal": proposal, "round": round}).split(_CONTROL_PLACE)
        local = proposal.local
        words = {local.title, local.text, proposal.title, str(proposal.category or ""), str(proposal.district or "")}
        found_by = searchable(" ".join(words))
        return Card(proposal, proposal.ref, proposal.is_withdrawn, local.title, found_by, opening, closing)

    return tuple(card(proposal) for proposal in listed.proposals[fund_id].values())


def shuffled(cards: Iterable[Card], seed: str) -> list[Card]:
    """The same order for the same seed. Filter afterwards, so that filters and withdrawals move nothing."""
    draw = random.Random(seed).random
    return sorted(cards, key=lambda card: draw())


@dataclass(frozen=True)
class Filters:
    query: str = ""
    category: str = ""
    district: str = ""
    only_fitting: bool = False

    @classmethod
    def from_query(cls, query: QueryDict) -> "Filters":
        return cls(query.get("q", "")[:100], query.get("category", ""), query.get("district", ""), "fits" in query)

    @property
    def is_active(self) -> bool:
        return self != Filters()

    def apply(self, cards: list[Card]) -> list[Card]:
        for word in searchable(self.query).split():
            cards = [card for card in cards if word in card.words]
        if self.category:
            cards = [card for card in cards if str(card.proposal.category_id) == self.category]
        if self.district:
            cards = [card for card in cards if str(card.proposal.district_id) == self.district]
        return cards


@dataclass(frozen=True)
class FilterOptions:
    categories: list[Category]
    districts: list[District]
    has_places: bool


@lru_cache(maxsize=256)
def filter_options(cards: Sequence[Card]) -> FilterOptions:
    proposals = [card.proposal for card in cards]
    return FilterOptions(
        sorted({proposal.category for proposal in proposals if proposal.category}, key=str),
        sorted({proposal.district for proposal in proposals if proposal.district}, key=str),
        any(proposal.latitude is not None for proposal in proposals),
    )
