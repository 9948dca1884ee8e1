"""A draft as the ballot page shows it."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from html import escape

from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _

from pbsense.base.money import Money
from pbsense.base.templatetags.text import money
from voting.ballots.editing import Edit
from voting.ballots.limits import Limits
from voting.finding import Card
from voting.models import Proposal
from voting.rules.election import Ballot, Score

# Written here rather than in a template: a list has hundreds, and they differ from voter to voter.
_CONTROL = (
    '<div class="control" id="control-{ref}"{swap}><button id="pick-{ref}" form="ballot" name="action" '
    'value="{verb}:{ref}" class="{style}"{attributes}>{label}<span class="unseen"> {title}</span></button>{note}</div>'
)


@dataclass(frozen=True)
class Line:
    proposal: Proposal
    points: Score | None


@dataclass(frozen=True)
class Sheet:
    limits: Limits
    ballot: Ballot
    last_edit: Edit | None = None  # a whole page opens at its button

    @cached_property
    def lines(self) -> list[Line]:
        points = self.ballot.points or (None,) * len(self.ballot.choices)
        return [Line(self.limits.proposals[ref], n) for ref, n in zip(self.ballot.choices, points, strict=True)]

    @cached_property
    def cost(self) -> Money:
        return self.limits.cost(self.ballot)

    @cached_property
    def left(self) -> Money:
        return self.limits.fund.amount - self.cost

    @property
    def points_left(self) -> Score:
        return self.limits.round.points_total - sum(self.ballot.points)

    @cached_property
    def _room(self) -> Money | None:
        """The dearest proposal that could still be added; None if cost is no limit."""
        if not self.limits.round.budget_cap:
            return None
        return self.limits.fund.amount if self.limits.is_single else self.left

    @cached_property
    def _is_full(self) -> bool:
        if self.limits.has_points and self.points_left <= 0:
            return True
        return not self.limits.is_single and len(self.ballot.choices) >= (self.limits.most or float("inf"))

    @cached_property
    def _words(self) -> dict[str, str]:
        return {"add": _("Add"), "remove": _("Remove"), "over": _("%(amount)s more than you have left")}

    def fits(self, card: Card) -> bool:
        return card.ref in self.ballot.choices or self._room is None or card.proposal.cost <= self._room

    def note(self, card: Card) -> str:
        """Where the proposal stands on the ballot, or why it cannot be added; empty if it can."""
        if card.ref in self.ballot.choices:
            if self.limits.is_ranked:
                return _("Number %(place)s on your ballot") % {"place": self.ballot.choices.index(card.ref) + 1}
            return _("On your ballot")
        if self._room is not None and card.proposal.cost > self._room:
            return self._words["over"] % {"amount": money(card.proposal.cost - self._room, self.limits.round)}
        return _("Your ballot is full") if self._is_full else ""

    def _control(self, card: Card, swap: str = "") -> str:
        is_chosen, note = card.ref in self.ballot.choices, self.note(card)
        attributes = ' aria-disabled="true"' if note and not is_chosen else ""
        if note:
            attributes += f' aria-describedby="note-{card.proposal.pk}"'
        if self.last_edit and self.last_edit.ref == card.ref and self.last_edit.verb in ("add", "remove"):
            attributes += " autofocus"
        verb = "remove" if is_chosen else "add"
        return _CONTROL.format(
            ref=escape(card.ref),
            swap=swap,
            verb=verb,
            style="chosen" if is_chosen else "secondary",
            attributes=attributes,
            label=escape(self._words[verb]),
            title=escape(card.title),
            note=f'<span id="note-{card.proposal.pk}">{escape(note)}</span>' if note else "",
        )

    def list_html(self, cards: Iterable[Card]) -> SafeString:
        return mark_safe("".join([card.opening + self._control(card) + card.closing for card in cards]))

    def changed_controls_html(self, before: "Sheet", cards: Iterable[Card]) -> SafeString:
        """Only the buttons that an edit changed, for htmx to swap in."""
        changed = (card for card in cards if self.note(card) != before.note(card))
        return mark_safe("".join(self._control(card, ' hx-swap-oob="true"') for card in changed))
