"""The requester's form: one proposal, and a list of tasks that grows and shrinks in place."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from django import forms
from django.core import signing
from django.core.files import File
from django.core.files.storage import default_storage
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from auctions.models import Task
from auctions.proposals import MAX_TASKS, too_dear
from auctions.reading_fields import MAX_FIELDS
from auctions.task_fields import ReadingFieldForm, listed_twice, spots_field
from auctions.typed_text import storable
from pbsense.base.forms import LocalTimeField, MoneyField, PictureField
from pbsense.base.templatetags.text import money, when
from voting.models import Category, District, Fund, Proposal, Round

TypedTask = dict[str, Any]  # text for each of TaskForm's fields, and a list of the same for `reading_fields`


class ProposalForm(forms.Form):
    """A draft needs only its title."""

    use_required_attribute = False

    title = forms.CharField(label=_("Title"), max_length=120)
    text = forms.CharField(
        label=_("Description"),
        help_text=_("What would be done, and why it matters. Voters see the first lines on the ballot."),
        max_length=5000,
        widget=forms.Textarea({"rows": 6}),
    )
    category = forms.ModelChoiceField(Category.objects.none(), label=_("Category"), empty_label=_("Choose one"))
    fund = forms.ModelChoiceField(Fund.objects.none(), label=_("Fund"), empty_label=None)
    cost = MoneyField(label=_("Budget"))
    district = forms.ModelChoiceField(
        District.objects.none(), label=_("District"), required=False, empty_label=_("The whole city")
    )
    latitude = forms.FloatField(label=_("Latitude"), required=False, min_value=-90, max_value=90)
    longitude = forms.FloatField(label=_("Longitude"), required=False, min_value=-180, max_value=180)
    picture = PictureField(label=_("Picture"), required=False, help_text=_("JPEG, PNG or WebP, up to 15 MB."))
    picture_alt = forms.CharField(
        label=_("What the picture shows"), required=False, max_length=200, help_text=_("For people who cannot see it.")
    )
    remove_picture = forms.BooleanField(label=_("Remove the picture"), required=False)
    kept_picture = forms.CharField(required=False, widget=forms.HiddenInput)

    COPIED = ("title", "text", "category", "fund", "cost", "district", "latitude", "longitude", "picture_alt")

    def __init__(self, *args: Any, round: Round, proposal: Proposal, is_draft: bool = False, **kwargs: Any) -> None:
        kwargs.setdefault("initial", {name: getattr(proposal, name) for name in self.COPIED} if proposal.pk else {})
        super().__init__(*args, **kwargs)
        self.round, self.proposal, self.is_draft = round, proposal, is_draft
        fields: dict[str, Any] = self.fields
        fields["cost"].places = round.money_places
        fields["cost"].help_text = gettext("The total for the whole proposal, in %(currency)s.") % vars(round)
        fields["fund"].queryset = round.funds.all()
        fields["fund"].label_from_instance = lambda fund: f"{fund.name} ({money(fund.amount, round)})"
        for name, choices in [("category", round.categories.all()), ("district", round.districts.all())]:
            fields[name].queryset = choices
            if not choices:
                del fields[name]
        if not self.initial.get("cost"):
            self.initial["cost"] = None
        self.picture_name = proposal.picture.name or ""

    def keep_picture(self, token: str, upload: object) -> None:
        """For an unbound form: carry on with the picture that was posted."""
        self._take_picture(token, self.fields["picture"].clean(upload))

    def _take_picture(self, token: str, picture: File | None) -> None:
        """A browser empties a file field when the form comes back, so an upload is stored at once and remembered."""
        with suppress(signing.BadSignature):
            self.picture_name = signing.Signer(salt="picture").unsign(token)
        if picture:
            self.picture_name = default_storage.save(f"pictures/{picture.name}", picture)

    @property
    def picture_token(self) -> str:
        return signing.Signer(salt="picture").sign(self.picture_name) if self.picture_name else ""

    def full_clean(self) -> None:
        optional = [self.fields[name] for name in ("text", "category", "cost") if self.is_draft and name in self.fields]
        for field in optional:
            field.required = False
        super().full_clean()
        for field in optional:
            field.required = True

    def clean(self) -> None:
        values = self.cleaned_data
        self._take_picture(values.get("kept_picture", ""), values.get("picture"))
        if values.get("remove_picture") and not values.get("picture"):
            self.picture_name = ""
        if (values.get("latitude") is None) != (values.get("longitude") is None):
            self.add_error("longitude", _("Give both latitude and longitude, or neither."))
        if self.is_draft:
            return
        if self.picture_name and not values.get("picture_alt"):
            self.add_error("picture_alt", _("Say what the picture shows."))
        if values.get("cost") == 0:
            self.add_error("cost", _("The budget must be more than zero."))
        elif values.get("fund") and (values.get("cost") or 0) > values["fund"].amount:
            self.add_error("cost", too_dear(values["fund"].amount, self.round))

    def filled_proposal(self) -> Proposal:
        for name in self.COPIED:
            setattr(self.proposal, name, self.cleaned_data.get(name))
        self.proposal.cost = self.cleaned_data["cost"] or 0
        self.proposal.picture = self.picture_name
        return self.proposal


class TaskForm(forms.Form):
    use_required_attribute = False

    title = forms.CharField(label=_("Name of the task"), max_length=120)
    instructions = forms.CharField(label=_("Instructions"), max_length=3000, widget=forms.Textarea({"rows": 3}))
    place = forms.CharField(label=_("Place"), max_length=200)
    start = LocalTimeField(label=_("Start"))
    finish = LocalTimeField(label=_("Finish"))
    max_executors = forms.IntegerField(label=_("Most people needed"), min_value=1, max_value=10_000)
    max_price = MoneyField(label=_("Top price for one person"))
    spots = spots_field()

    def __init__(self, *args: Any, round: Round, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.round = round
        fields: dict[str, Any] = self.fields
        fields["start"].zone = fields["finish"].zone = round.zone
        fields["max_price"].places = round.money_places
        data = self.data if self.is_bound else None
        self.reading_fields = [
            ReadingFieldForm(data, prefix=f"{self.prefix}-field{index}", initial=row)
            for index, row in enumerate(self.initial.get("reading_fields", ()))
        ]

    @property
    def can_add_field(self) -> bool:
        return len(self.reading_fields) < MAX_FIELDS

    def is_valid(self) -> bool:
        return super().is_valid() and all(field.is_valid() for field in self.reading_fields)

    def clean(self) -> None:
        labels = set()
        for field in self.reading_fields:
            if field.is_valid():
                if (label := field.cleaned_data["label"]) in labels:
                    field.add_error("label", listed_twice(label))
                labels.add(label)
        start, finish = self.cleaned_data.get("start"), self.cleaned_data.get("finish")
        if start and finish and finish <= start:
            self.add_error("finish", _("The finish must come after the start."))
        if start and start < self.round.bidding_closes:
            message = gettext("People are hired on %(time)s. Choose a start after that.")
            self.add_error("start", message % {"time": when(self.round.bidding_closes, self.round.zone)})

    def task(self) -> Task:
        return Task(**self.cleaned_data, reading_fields=[field.stored() for field in self.reading_fields])


def typed_tasks(data: Mapping[str, Any]) -> list[TypedTask]:
    """The tasks of a posted form as text. One more than the limit is read, so that going over it can be refused."""
    rows = []
    for index in range(MAX_TASKS + 1):
        if f"task{index}-title" not in data:
            break
        prefixes = (f"task{index}-field{number}" for number in range(MAX_FIELDS))
        fields = [_typed(data, prefix, ReadingFieldForm) for prefix in prefixes if f"{prefix}-label" in data]
        rows.append({**_typed(data, f"task{index}", TaskForm), "reading_fields": fields})
    return rows


def _typed(data: Mapping[str, Any], prefix: str, form: type[forms.Form]) -> dict[str, str]:
    return {name: storable(data.get(f"{prefix}-{name}", "")) for name in form.base_fields}


def stored_tasks(proposal: Proposal) -> list[dict[str, Any]]:
    if proposal.pk is None:
        return []
    if hasattr(proposal, "draft_tasks"):
        return proposal.draft_tasks.rows
    names = (*TaskForm.base_fields, "reading_fields")
    return [{name: getattr(task, name) for name in names} for task in proposal.tasks.all()]
