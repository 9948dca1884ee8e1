"""Coming in to vote, and leaving."""

from contextlib import suppress
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from pbsense.base.errors import Refused
from voting import codes
from voting.ballots.casting import require_open_voting
from voting.ballots.drafts import Draft
from voting.ballots.editing import Edit, apply_edit, showable
from voting.catalogue import catalogue, limits_for
from voting.models import Round, Voter
from voting.passes import Pass, forget_voter, grant_pass, read_pass
from voting.views.booth import Booth
from voting.views.lookup import published_round

CODE_INPUT = {"autocomplete": "off", "autocapitalize": "characters", "spellcheck": "false", "dir": "ltr"}


class CodeForm(forms.Form):
    use_required_attribute = False

    code = forms.CharField(
        label=_("Voting code"),
        help_text=_("16 letters and digits. Capitals, spaces and dashes do not matter."),
        max_length=60,
        widget=forms.TextInput({**CODE_INPUT, "class": "code"}),
        error_messages={"required": _("Enter your voting code.")},
    )
    shared = forms.BooleanField(label=_("Other people use this device: forget me after I vote"), required=False)
    wanted = forms.CharField(required=False, widget=forms.HiddenInput)

    voter: Voter

    def __init__(self, *args: Any, round: Round | None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if round and round.shared_devices:
            del self.fields["shared"]

    def clean_code(self) -> str:
        code = codes.normalise(self.cleaned_data["code"])
        if len(code) != codes.LENGTH:
            raise forms.ValidationError(_("A code has 16 letters and digits. This one has %(n)s.") % {"n": len(code)})
        voter = Voter.objects.select_related("round").filter(code_hash=codes.code_hash(code)).first()
        if voter is None:
            raise forms.ValidationError(_("We do not recognise this code. Check it and try again."))
        self.voter = voter
        return code


@never_cache
def enter(request: HttpRequest, slug: str | None = None) -> HttpResponse:
    """The code form. A code finds its own round, so letters can carry one short address."""
    round = published_round(slug) if slug else None
    if round and not round.takes_ballots:
        return render(request, "voting/not_open.html", {"round": round})
    wanted = request.POST.get("wanted", "")
    if "code" in request.POST:
        form = CodeForm(request.POST, round=round)
        if form.is_valid():
            try:
                return admit(request, form.voter, shared=form.cleaned_data.get("shared", False), wanted=wanted)
            except Refused as refusal:
                form.add_error("code", str(refusal))
    elif slug and (voter_pass := read_pass(request, slug)) and Booth(voter_pass).funds:
        return _to_ballot(request, Booth(voter_pass), wanted)
    else:
        form = CodeForm(initial={"wanted": wanted}, round=round)
    return render(request, "voting/enter.html", {"round": round, "form": form})


def admit(request: HttpRequest, voter: Voter, *, shared: bool = False, wanted: str = "") -> HttpResponse:
    """Give a pass to a voter who has proved who they are, and send them to their ballot. Raises Refused."""
    require_open_voting(voter.round)
    if voter.channel == Voter.Channel.PAPER:
        raise Refused(_("You have been given a paper ballot, so you cannot also vote online."))
    booth = Booth(Pass(voter, shared or voter.round.shared_devices))
    if not booth.funds:
        raise Refused(_("There is nothing for your district to vote on in this round."))
    response = _to_ballot(request, booth, wanted)
    grant_pass(response, booth.voter_pass)
    return response


def _to_ballot(request: HttpRequest, booth: Booth, wanted: str) -> HttpResponse:
    """`wanted` is the proposal whose own page the voter came from."""
    fund = next((fund for fund in booth.funds if wanted in catalogue(booth.round).proposals[fund.pk]), None)
    if fund is None:
        if wanted:
            messages.error(request, _("That proposal is in a fund that you cannot vote in."))
        return redirect((booth.next_step or booth.steps[0]).url)
    limits = limits_for(booth.round, fund.pk)
    ballot = showable(booth.draft(request, fund.pk).ballot, limits)
    response = redirect(booth.ballot_url(fund))
    if wanted in ballot.choices:
        return response
    # If it does not fit, the page still opens at the proposal, where a note says why.
    with suppress(Refused):
        ballot = apply_edit(ballot, Edit("add", wanted), limits)
    return booth.keep(response, fund.pk, Draft(ballot, last_action=f"add:{wanted}"))


@require_POST
def leave(request: HttpRequest, slug: str) -> HttpResponse:
    round = published_round(slug)
    messages.success(request, _("This device has forgotten you. Any ballot that you cast still counts."))
    response = redirect(round)
    forget_voter(request, response, round)
    return response
