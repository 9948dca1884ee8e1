"""Counting attempts. The limits are in ACCOUNT_RATE_LIMITS, beside those for passwords."""

from allauth.core import ratelimit
from django.http import HttpRequest


def within_limit(request: HttpRequest, action: str, key: str | None = None) -> bool:
    """Count one attempt by this POST. A "/key" limit is for `key`, or else for the browser that sent it."""
    browser = request.META.get("CSRF_COOKIE", "")
    return bool(ratelimit.consume(request, action=action, key=browser if key is None else key))
