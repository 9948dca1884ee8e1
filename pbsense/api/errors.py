"""Every failure as JSON of one shape."""

import logging
from collections.abc import Callable
from functools import wraps
from typing import Any

from django.core.exceptions import RequestDataTooBig, SuspiciousOperation
from django.db import InterfaceError, OperationalError
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse, UnreadablePostError
from django.http.multipartparser import MultiPartParserError
from django.utils.cache import add_never_cache_headers
from django.views.decorators.csrf import csrf_exempt
from ninja.errors import AuthenticationError, HttpError, ValidationError
from pydantic import BaseModel, Field

from pbsense.base.errors import Refused
from pbsense.operations.logs import route_of

logger = logging.getLogger(__name__)


class FieldError(BaseModel):
    field: str = Field(examples=["readings.0.taken_at"])
    message: str


class Error(BaseModel):
    code: str = Field(description="For programs.", examples=["refused"])
    message: str = Field(description="For people. Its wording may change.")
    fields: list[FieldError] = Field(description="What is wrong where, if the code is `invalid`.")


def or_error(responses: dict[int, Any], *statuses: int) -> dict[int, Any]:
    return responses | dict.fromkeys(sorted((*statuses, 422)), Error)


def invalid(field: str, message: str) -> ValidationError:
    return ValidationError([{"loc": ("body", "", field), "msg": message}])


def answer_to(request: HttpRequest, error: Any) -> HttpResponse:
    match error:
        case Refused():
            return _error(409, "refused", str(error))
        case Http404():
            return _error(404, "not_found", str(error))
        case ValidationError():
            fields = [FieldError(field=_field_name(each["loc"]), message=each["msg"]) for each in error.errors[:20]]
            return _error(422, "invalid", "; ".join(f"{each.field}: {each.message}" for each in fields), fields)
        case AuthenticationError():
            message = "Send a token that is in force, as the header Authorization: Bearer TOKEN."
            return _error(401, "unauthorized", message, headers={"WWW-Authenticate": "Bearer"})
        case RequestDataTooBig():
            return _error(413, "too_large", "The request's body is too large. Send bulk readings as a data file.")
        case HttpError():
            return _error(error.status_code, "malformed", f"{error}: {error.__cause__ or 'it is not JSON'}")
        case SuspiciousOperation() | MultiPartParserError() | UnreadablePostError():
            return _error(400, "malformed", f"The request cannot be read: {error}")
    logger.error("The API failed on %s %s", request.method, route_of(request), exc_info=error)
    if isinstance(error, OperationalError | InterfaceError):
        message = "The database cannot be reached. Send the same request again."
        return _error(503, "unavailable", message, headers={"Retry-After": "10"})
    return _error(500, "server_error", "The server failed. It is safe to send the same request again.")


@csrf_exempt
def no_such_route(request: HttpRequest) -> HttpResponse:
    return _error(404, "not_found", "There is no such route. Routes end without a slash; /api/v1/ lists them.")


def finished(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    """Keeps answers out of caches, and words the one error that django-ninja sends as plain text."""

    @wraps(view)
    def wrapped(request: HttpRequest, **path: Any) -> HttpResponse:
        response = view(request, **path)
        if response.status_code == 405:
            allowed = response["Allow"]
            response = _error(405, "method_not_allowed", f"This route takes {allowed}.", headers={"Allow": allowed})
        add_never_cache_headers(response)
        return response

    return wrapped


def _field_name(location: tuple[str | int, ...]) -> str:
    # A place in the body starts with "body" and the name of the view's argument, which means nothing to a client.
    return ".".join(map(str, location[2 if location[0] == "body" else 1 :])) or str(location[0])


def _error(
    status: int, code: str, message: str, fields: list[FieldError] | None = None, headers: dict[str, str] | None = None
) -> HttpResponse:
    body = Error.model_construct(code=code, message=message, fields=fields or [])
    return JsonResponse(body.model_dump(), status=status, headers=headers)
