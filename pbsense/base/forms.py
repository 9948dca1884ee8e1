"""Form pieces that the public pages and the admin share."""

from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

from babel.numbers import get_decimal_symbol
from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.forms.renderers import TemplatesSetting
from django.utils.translation import gettext_lazy as _

from pbsense.base.amounts import parse_amount
from pbsense.base.dates import parse_local_time
from pbsense.base.errors import InputError, Refused
from pbsense.base.money import Money, decimal_string
from pbsense.base.pictures import redraw
from pbsense.base.templatetags.text import reading_language


class PublicFormRenderer(TemplatesSetting):
    form_template_name = "forms/form.html"
    field_template_name = "forms/field.html"


class ParsedField(forms.CharField):
    """Text that one of our readers turns into a value; the reader's error code picks the message."""

    def parse(self, text: str) -> Any:
        raise NotImplementedError

    def to_python(self, value: Any) -> Any:
        if value is not None and not isinstance(value, str):
            return value  # a disabled field is cleaned from its stored value
        text = super().to_python(value)
        if not text:
            return None
        try:
            return self.parse(text)
        except InputError as error:
            message = self.error_messages.get(error.code, self.error_messages["invalid"])
            raise forms.ValidationError(message, code=error.code) from None

    def run_validators(self, value: Any) -> None:
        """CharField's validators are for text, and the reader has already refused what they would."""


class MoneyField(ParsedField):
    default_error_messages = {
        "invalid": _("Enter an amount in figures, like 1500."),
        "ambiguous": _("This could mean two different amounts. Write it without a separator for thousands."),
        "negative": _("The amount cannot be negative."),
        "too_precise": _("This currency does not have that many decimals."),
        "too_large": _("The amount is too large."),
    }

    def __init__(self, *, places: int = 2, **kwargs: Any) -> None:
        kwargs.setdefault("widget", forms.TextInput({"inputmode": "decimal", "class": "short", "dir": "ltr"}))
        super().__init__(**kwargs)
        self.places = places

    def parse(self, text: str) -> Money:
        # In a currency of three decimals, "12.345" is how the page itself writes amounts for an English reader.
        own_mark = get_decimal_symbol(reading_language())
        return parse_amount(text, self.places, own_mark if self.places == 3 and own_mark in text else None)

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, int):
            return value
        text = decimal_string(value, self.places).removesuffix("." + "0" * self.places)
        # "1.250" could be read as thousands; "1.2500" cannot.
        return text + "0" if self.places == 3 and "." in text else text


class LocalTimeField(ParsedField):
    """A date and time on the clocks of `zone`."""

    default_error_messages = {
        "invalid": _("Enter a date and a time, like 2027-03-01 09:30."),
        "ambiguous": _("This could mean two different days. Write it like 2027-03-01 09:30."),
        "skipped": _("The clocks go forward that night, so this time does not exist. Choose another."),
        "repeated": _("The clocks go back that night, so this time happens twice. Choose another."),
    }

    def __init__(self, *, zone: ZoneInfo | None = None, **kwargs: Any) -> None:
        kwargs.setdefault("widget", forms.DateTimeInput({"type": "datetime-local"}))
        super().__init__(**kwargs)
        self.zone = zone or ZoneInfo("UTC")

    def parse(self, text: str) -> datetime:
        return parse_local_time(text, self.zone)

    def prepare_value(self, value: Any) -> Any:
        return value.astimezone(self.zone).strftime("%Y-%m-%dT%H:%M") if isinstance(value, datetime) else value


class PictureField(forms.FileField):
    def __init__(self, *, longest_side: int = 1200, keep_transparency: bool = False, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.widget.attrs["accept"] = "image/jpeg,image/png,image/webp"
        self.longest_side = longest_side
        self.keep_transparency = keep_transparency

    def to_python(self, data: Any) -> Any:
        upload = super().to_python(data)
        if not isinstance(upload, UploadedFile):
            return upload
        try:
            return redraw(upload, longest_side=self.longest_side, keep_transparency=self.keep_transparency)
        except Refused as refusal:
            raise forms.ValidationError(str(refusal)) from None
