from django.http import HttpRequest
from ninja.security import HttpBearer

from pbsense.api.tokens import owner_of
from pbsense.base.models import User


class BearerToken(HttpBearer):
    """The only way in. A session's cookie is never read, so no other site can make a browser write here."""

    openapi_description = "Make a token at /account/tokens/."

    def authenticate(self, request: HttpRequest, token: str) -> User | None:
        return owner_of(token.strip())


def executor_of(request: HttpRequest) -> User:
    return request.auth  # type: ignore[attr-defined]
