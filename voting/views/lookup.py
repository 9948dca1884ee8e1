from django.shortcuts import get_object_or_404

from voting.models import Round


def published_round(slug: str) -> Round:
    return get_object_or_404(Round, slug=slug, published=True)
