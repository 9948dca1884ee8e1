"""A draft lives in an encrypted cookie on the voter's own device: never in a session, a URL or the database."""

import base64
from dataclasses import dataclass, field

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.urls import reverse

from pbsense.base.encryption import Undecryptable
from voting.ballots.key import BallotKey
from voting.ballots.text import from_text, to_text
from voting.models import Round, Voter
from voting.rules.election import Ballot

COOKIE_PREFIX = "draft-"
KEPT_SECONDS = 60 * 24 * 3600


@dataclass(frozen=True)
class Draft:
    ballot: Ballot = field(default_factory=lambda: Ballot(()))
    cast_as: str = ""  # the id of the stored ballot, as long as the draft has not changed since
    last_action: str = ""  # lets a page without JavaScript come back to where the voter was


def voting_path(round: Round) -> str:
    return reverse("vote", args=[round.slug])


@dataclass(frozen=True)
class DraftCookie:
    """It opens only for this voter and fund, and for nobody once the round's key is destroyed."""

    round: Round
    key: BallotKey
    voter: Voter
    fund_id: int

    @property
    def _name(self) -> str:
        return f"{COOKIE_PREFIX}{self.fund_id}"

    @property
    def _context(self) -> str:
        return f"draft:{self.fund_id}:{self.voter.roll_id}"

    def read(self, request: HttpRequest) -> Draft:
        try:
            text = self.key.open(base64.urlsafe_b64decode(request.COOKIES[self._name]), self._context)
        except (KeyError, ValueError, Undecryptable):
            return Draft()
        choices, points, cast_as, last_action = text.split(";", 3)
        return Draft(from_text(choices, points), cast_as, last_action)

    def write(self, response: HttpResponse, draft: Draft, *, until_browser_closes: bool) -> None:
        text = ";".join([*to_text(draft.ballot), draft.cast_as, draft.last_action[:40]])
        response.set_cookie(
            self._name,
            base64.urlsafe_b64encode(self.key.seal(text, self._context)).decode(),
            max_age=None if until_browser_closes else KEPT_SECONDS,
            path=voting_path(self.round),
            secure=settings.SESSION_COOKIE_SECURE,
            httponly=True,
            samesite="Lax",
        )
