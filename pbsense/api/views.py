"""The pages around the API: its reference, and an account's tokens."""

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_variables
from django.views.decorators.http import require_POST, require_safe

from pbsense.api.tokens import create_token, revoke_token
from pbsense.base.accounts import signed_in_user
from pbsense.base.errors import Refused


class TokenForm(forms.Form):
    use_required_attribute = False

    name = forms.CharField(
        label=_("Name of the token"),
        help_text=_("Say what will use it, such as “Balcony sensor”."),
        max_length=60,
        widget=forms.TextInput({"autocomplete": "off", "dir": "auto"}),
    )


@require_safe
def reference(request: HttpRequest) -> HttpResponse:
    return render(request, "api/reference.html")


@never_cache
@login_required
@sensitive_variables("secret")
def tokens(request: HttpRequest) -> HttpResponse:
    user = signed_in_user(request)
    form = TokenForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            secret = create_token(user, form.cleaned_data["name"])
            # No redirect: the secret would have to wait in a session or a cookie.
            return render(request, "api/new_token.html", {"name": form.cleaned_data["name"], "secret": secret})
        except Refused as refusal:
            form.add_error("name", str(refusal))
    return render(request, "api/tokens.html", {"form": form, "tokens": user.api_tokens.all()})


@login_required
@require_POST
def revoke(request: HttpRequest, pk: int) -> HttpResponse:
    revoke_token(signed_in_user(request), pk)
    messages.success(request, _("The token is revoked."))
    return redirect("api_tokens")
