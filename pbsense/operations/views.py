"""What a load balancer and a monitor ask."""

import logging
import os

from django.conf import settings
from django.db import DatabaseError
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.utils.crypto import constant_time_compare
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from pbsense.operations.ballot_secret import encrypted_samples, secret_problem
from pbsense.operations.metrics import exposition

logger = logging.getLogger(__name__)


@never_cache
@require_safe
def health(request: HttpRequest) -> HttpResponse:
    """The process answers. It asks nothing of the database, whose failure a restart here would not mend."""
    return JsonResponse({"alive": True})


@never_cache
@require_safe
def readiness(request: HttpRequest) -> HttpResponse:
    """This process can take ballots. Redis and the mail server are left out, since voting goes on without them."""
    failing = []
    try:
        if problem := secret_problem(encrypted_samples()):
            logger.error("Not ready: %s", problem)
            failing.append("ballot secret")
    except DatabaseError:
        failing.append("database")
    if not os.access(settings.MEDIA_ROOT if settings.MEDIA_ROOT.exists() else settings.PBSENSE_HOME, os.W_OK):
        failing.append("uploads")
    return JsonResponse({"ready": not failing, "failing": failing}, status=503 if failing else 200)


@never_cache
@require_safe
def metrics(request: HttpRequest) -> HttpResponse:
    if not settings.METRICS_TOKEN:
        raise Http404
    if not constant_time_compare(request.headers.get("Authorization", ""), f"Bearer {settings.METRICS_TOKEN}"):
        return HttpResponse(status=401, headers={"WWW-Authenticate": "Bearer"})
    return HttpResponse(exposition(), content_type="text/plain; version=0.0.4; charset=utf-8")
