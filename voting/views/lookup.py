from django.http import Http404

from pbsense.base.quick_queries import read_row
from voting.models import Round


def published_round(slug: str) -> Round:
    round = read_row(Round, slug, by="slug")
    if round is None or not round.published:
        raise Http404
    return round
