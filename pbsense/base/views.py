"""The look and language of the site."""

from pathlib import Path

from django.conf import settings
from django.http import FileResponse, Http404, HttpRequest, HttpResponse, HttpResponseRedirect
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.cache import cache_control

from pbsense.base.colours import readable_on
from pbsense.base.models import City, User

# The page backgrounds of static/css/tokens.css.
LIGHT_PAPER, DARK_PAPER = "#ffffff", "#1c2229"


@cache_control(max_age=3600, public=True)
def theme(request: HttpRequest) -> HttpResponse:
    accent = City.current().accent
    light, dark = readable_on(accent, LIGHT_PAPER), readable_on(accent, DARK_PAPER)
    css = f":root{{--accent:{light}}}@media screen and (prefers-color-scheme:dark){{:root{{--accent:{dark}}}}}"
    return HttpResponse(css, content_type="text/css")


@cache_control(max_age=86400, public=True)
def picture(request: HttpRequest, name: str) -> FileResponse:
    """Logos and proposals' pictures. Each was redrawn on upload and has a name that cannot be guessed."""
    path = Path(settings.MEDIA_ROOT, "pictures", name)
    if not path.is_file():
        raise Http404
    return FileResponse(path.open("rb"))


def choose_language(request: HttpRequest, code: str) -> HttpResponse:
    if code not in dict(settings.LANGUAGES):
        raise Http404
    destination = request.GET.get("next", "")
    is_ours = destination.startswith("/") and url_has_allowed_host_and_scheme(destination, allowed_hosts=None)
    response = HttpResponseRedirect(destination if is_ours else "/")
    response.set_cookie(
        settings.LANGUAGE_COOKIE_NAME,
        code,
        max_age=settings.LANGUAGE_COOKIE_AGE,
        secure=settings.LANGUAGE_COOKIE_SECURE,
        samesite="Lax",
    )
    if request.user.is_authenticated:
        User.objects.filter(pk=request.user.pk).update(language=code)
    return response
