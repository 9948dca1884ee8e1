from typing import Any

from django.contrib import admin, messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect

from pbsense.base.errors import Refused


class GuardedAdmin(admin.ModelAdmin):
    """A deadline can pass between a form's checks and its save. The refusal is then shown, and nothing is stored."""

    def changeform_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        try:
            return super().changeform_view(request, *args, **kwargs)
        except (Refused, ValidationError) as refusal:
            return _back_with(request, refusal)

    def delete_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        try:
            return super().delete_view(request, *args, **kwargs)
        except Refused as refusal:
            return _back_with(request, refusal)


def refusal_text(refusal: Refused | ValidationError) -> str:
    return " ".join(refusal.messages) if isinstance(refusal, ValidationError) else str(refusal)


def _back_with(request: HttpRequest, refusal: Refused | ValidationError) -> HttpResponse:
    messages.error(request, f"Nothing was saved. {refusal_text(refusal)}")
    return HttpResponseRedirect(request.get_full_path())
