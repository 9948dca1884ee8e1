"""Lists, a page at a time."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest
from pydantic import BaseModel, Field, create_model


class Paging(BaseModel):
    limit: int = Field(100, ge=1, le=500, description="The most items on the page.")
    offset: int = Field(0, ge=0, le=10**9, description="How many items to skip.")


class Page(BaseModel):
    count: int = Field(description="The items on all pages together.")
    next: str | None = Field(description="The path and query of the next page, if there is one.")


def paged(item: Any) -> type[Page]:
    """The schema of a page of these. Generated clients show its name."""
    return create_model(f"{item.__name__}Page", __base__=Page, items=(list[item], ...))


def page_of(
    request: HttpRequest,
    paging: Paging,
    rows: QuerySet[Any] | Sequence[Any],
    describe: Callable[[list[Any]], Iterable[BaseModel]],
) -> dict[str, object]:
    """`describe` gets the page's rows together, so that it can look things up once for all of them."""
    count = rows.count() if isinstance(rows, QuerySet) else len(rows)
    end = paging.offset + paging.limit
    return {
        "count": count,
        "next": f"{request.path}?limit={paging.limit}&offset={end}" if end < count else None,
        "items": list(describe(list(rows[paging.offset : end]))),
    }
