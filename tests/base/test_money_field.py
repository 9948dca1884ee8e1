import pytest
from django.core.exceptions import ValidationError
from django.utils.translation import override

from pbsense.base.forms import MoneyField


@pytest.mark.parametrize(("language", "typed"), [("en", "12.345"), ("ar", "12.345"), ("pl", "12,345")])
def test_three_decimals_are_taken_as_the_page_writes_them(language, typed):
    with override(language):
        assert MoneyField(places=3).clean(typed) == 12_345


@pytest.mark.parametrize(
    ("language", "places", "typed"), [("en", 3, "12,345"), ("es", 3, "12.345"), ("en", 2, "12.345")]
)
def test_any_other_amount_that_could_be_thousands_is_asked_about(language, places, typed):
    with override(language), pytest.raises(ValidationError) as refusal:
        MoneyField(places=places).clean(typed)
    assert refusal.value.code == "ambiguous"
