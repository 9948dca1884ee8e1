"""What an address names. Whatever the caller may not see is missing, in the same words as what does not exist."""

from typing import Annotated, TypeVar

from django.db.models import Model, QuerySet
from django.http import Http404
from pydantic import Field

from auctions.models import Task
from voting.models import Proposal, Round

Row = TypeVar("Row", bound=Model)
Id = Annotated[int, Field(ge=0, le=2**53)]


def one_of(rows: QuerySet[Row], kind: str, **filters: object) -> Row:
    if (row := rows.filter(**filters).first()) is None:
        raise Http404(f"There is no such {kind}.")
    return row


def public_rounds() -> QuerySet[Round]:
    return Round.objects.filter(published=True)


def public_round(slug: str) -> Round:
    return one_of(public_rounds(), "round", slug=slug)


def public_task(task_id: int) -> Task:
    tasks = Task.objects.filter(proposal__in=Proposal.objects.public()).select_related("proposal__fund__round")
    return one_of(tasks, "task", pk=task_id)
