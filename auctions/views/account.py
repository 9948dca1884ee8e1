from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache

from auctions.outcomes import outcomes_for
from pbsense.base.accounts import signed_in_user
from voting.models import Round


@never_cache
@login_required
def account_home(request: HttpRequest) -> HttpResponse:
    user = signed_in_user(request)
    unsettled = Round.objects.filter(published=True, settled_at=None)
    context = {
        "proposals": user.proposals.select_related("fund__round", "result").order_by("-pk"),
        "outcomes": outcomes_for(user),
        "taking_proposals": [round for round in unsettled if round.takes_proposals],
        "taking_bids": [round for round in unsettled if round.takes_bids],
    }
    return render(request, "account/home.html", context)
