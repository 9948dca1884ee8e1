"""The short forms of executors and reviewers."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from auctions.money.payouts import MAX_PAYEE_LENGTH
from auctions.work.reviewing import MAX_REASON_LENGTH
from pbsense.base.forms import MoneyField


def reason_field(label: Any, help_text: Any) -> forms.CharField:
    widget = forms.Textarea({"rows": 4, "dir": "auto"})
    return forms.CharField(label=label, help_text=help_text, max_length=MAX_REASON_LENGTH, widget=widget)


class AppealForm(forms.Form):
    use_required_attribute = False
    grounds = reason_field(_("Why is the rejection wrong?"), _("Staff and the requester will read this."))


class RejectionForm(forms.Form):
    use_required_attribute = False
    reason = reason_field(_("Reason for the rejection"), _("The executor will read this, and can appeal to staff."))


class PayeeForm(forms.Form):
    use_required_attribute = False
    name = forms.CharField(
        label=_("Name to pay"), max_length=MAX_PAYEE_LENGTH, widget=forms.TextInput({"autocomplete": "name"})
    )
    reference = forms.CharField(
        label=_("Payment reference"),
        help_text=_(
            "How the city's finance office knows you: your supplier number, or the account number that it asks for."
        ),
        max_length=MAX_PAYEE_LENGTH,
    )


class WhatIfForm(forms.Form):
    use_required_attribute = False

    def __init__(self, *args: Any, places: int, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["price"] = MoneyField(label=_("What if I had asked"), places=places)
