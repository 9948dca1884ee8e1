from collections.abc import Mapping, Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from auctions.models import Lot
from pbsense.base.forms import MoneyField
from pbsense.base.money import Money
from pbsense.base.templatetags.text import money
from voting.models import Round


class BidForm(forms.Form):
    """A price for each of some lots. With several, one price can stand for all that are left empty."""

    use_required_attribute = False

    def __init__(
        self, *args: Any, round: Round, lots: Sequence[Lot], standing: Mapping[int, Money], **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        self.lots = lots
        is_single = len(lots) == 1
        if not is_single:
            self.fields["each"] = MoneyField(
                label=_("One price for each task"),
                help_text=_("Used for every task that you leave empty below."),
                places=round.money_places,
                required=False,
            )
        for lot in lots:
            self.fields[self.name_for(lot.pk)] = MoneyField(
                label=_("Your price") if is_single else _("Your price for “%(title)s”") % {"title": lot.task.title},
                help_text=_("At most %(amount)s.") % {"amount": money(lot.ceiling, round)},
                places=round.money_places,
                required=is_single,
                initial=standing.get(lot.pk),
            )

    @staticmethod
    def name_for(task_id: int) -> str:
        return f"price-{task_id}"

    def rows(self) -> list[tuple[Lot, forms.BoundField]]:
        return [(lot, self[self.name_for(lot.pk)]) for lot in self.lots]

    def clean(self) -> None:
        if not self.errors and not self.amounts():
            raise forms.ValidationError(_("Enter a price for at least one task."))

    def amounts(self) -> dict[int, Money]:
        prices = {lot.pk: self.cleaned_data[self.name_for(lot.pk)] for lot in self.lots}
        prices = {pk: self.cleaned_data.get("each") if price is None else price for pk, price in prices.items()}
        return {pk: price for pk, price in prices.items() if price is not None}
