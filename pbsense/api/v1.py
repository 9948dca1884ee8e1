"""Version 1 of the API. See docs/api.md."""

from typing import Any

from django.http import Http404
from ninja import NinjaAPI
from ninja.errors import HttpError, ValidationError
from ninja.operation import Operation

from pbsense.api.authentication import BearerToken
from pbsense.api.errors import answer_to
from pbsense.api.routes import awards, bids, public


class Api(NinjaAPI):
    def get_openapi_operation_id(self, operation: Operation) -> str:
        """Generated clients name their methods after it, so it must not hold a module's name."""
        view: Any = operation.view_func
        return view.__name__


api = Api(
    title="PBSense API",
    version="1",
    description=(
        "Anyone can read rounds, proposals, results and slots. With a token, an executor can bid and deliver. "
        "Amounts are decimal strings in major units, times are ISO 8601 with an offset, "
        "and every write is safe to repeat."
    ),
    urls_namespace="api_v1",
    docs_url=None,
)
api.add_router("", public.router)
api.add_router("/me", bids.router, auth=BearerToken())
api.add_router("/me", awards.router, auth=BearerToken())
for kind in (Exception, Http404, HttpError, ValidationError):
    api.add_exception_handler(kind, answer_to)
