"""An executor's own awards, and delivering for them."""

from django.core.files.storage import default_storage
from django.db.models import prefetch_related_objects
from django.http import FileResponse, Http404, HttpRequest, HttpResponseBase
from ninja import File, Query, Router, Status, UploadedFile

from auctions import models
from auctions.work import delivering, files
from auctions.work.agenda import agenda_of
from auctions.work.readings import NewReading
from pbsense.api.authentication import executor_of
from pbsense.api.errors import or_error
from pbsense.api.lookups import Id, one_of
from pbsense.api.paging import Paging, page_of, paged
from pbsense.api.schemas.awards import AttachedFile, Award, Delivery, NewAppeal, NewDelivery
from pbsense.base.errors import Refused
from pbsense.base.models import User

router = Router(tags=["Your awards"])

WRITE_ERRORS = (400, 401, 404, 409)
BINARY = {"responses": {200: {"content": {"application/octet-stream": {"schema": {"type": "string"}}}}}}


@router.get("/awards", response=or_error({200: paged(Award)}, 401))
def list_awards(request: HttpRequest, paging: Query[Paging]) -> object:
    """By the start of their tasks."""
    executor = executor_of(request)
    return page_of(request, paging, agenda_of(executor), lambda rows: _described(executor, rows))


@router.get("/awards/{int:award_id}", response=or_error({200: Award}, 401, 404))
def get_award(request: HttpRequest, award_id: Id) -> Award:
    return _described(executor_of(request), [_own(request, award_id)])[0]


@router.post("/awards/{int:award_id}/photos", response=or_error({200: AttachedFile}, *WRITE_ERRORS))
def attach_photo(request: HttpRequest, award_id: Id, file: File[UploadedFile]) -> AttachedFile:
    """Before delivering. The picture is redrawn without its metadata. The same one is kept once."""
    return _attach(request, _own(request, award_id), files.checked_photo(file))


@router.post("/awards/{int:award_id}/data-file", response=or_error({200: AttachedFile}, *WRITE_ERRORS))
def attach_data_file(request: HttpRequest, award_id: Id, file: File[UploadedFile]) -> AttachedFile:
    """Before delivering. It replaces an earlier data file. The ending of its name gives its type."""
    return _attach(request, _own(request, award_id), files.checked_data_file(file))


@router.get(
    "/awards/{int:award_id}/files/{int:file_id}", response=or_error({200: None}, 401, 404), openapi_extra=BINARY
)
def get_file(request: HttpRequest, award_id: Id, file_id: Id) -> HttpResponseBase:
    file = one_of(_own(request, award_id).attachments.all(), "file", pk=file_id)
    if not default_storage.exists(file.path):
        raise Http404("This file is no longer kept.")
    return FileResponse(
        default_storage.open(file.path), as_attachment=True, filename=str(file), content_type="application/octet-stream"
    )


@router.delete("/awards/{int:award_id}/files/{int:file_id}", response=or_error({204: None}, 401, 404, 409))
def remove_file(request: HttpRequest, award_id: Id, file_id: Id) -> Status[None]:
    """Before delivering. Succeeds if the award has no such file afterwards."""
    if _own(request, award_id).attachments.filter(pk=file_id).exists():
        delivering.remove_file(executor_of(request), award_id, file_id)
    return Status(204, None)


@router.put("/awards/{int:award_id}/delivery", response=or_error({200: Delivery}, *WRITE_ERRORS))
def deliver(request: HttpRequest, award_id: Id, delivery: NewDelivery) -> Delivery:
    """Hands in the work with the files attached so far. It is final: only an identical repeat succeeds."""
    _own(request, award_id)
    readings = [NewReading(each.taken_at, each.values, each.spot or "") for each in delivery.readings]
    place = delivery.location
    location = (place.latitude, place.longitude) if place else None
    return Delivery.of(
        delivering.deliver(executor_of(request), award_id, readings, location=location, note=delivery.note)
    )


@router.get("/awards/{int:award_id}/delivery", response=or_error({200: Delivery}, 401, 404))
def get_delivery(request: HttpRequest, award_id: Id) -> Delivery:
    return Delivery.of(one_of(models.Delivery.objects.all(), "delivery", assignment=_own(request, award_id)))


@router.put("/awards/{int:award_id}/appeal", response=or_error({200: Award}, *WRITE_ERRORS))
def appeal_rejection(request: HttpRequest, award_id: Id, appeal: NewAppeal) -> Award:
    """Asks the staff to look at a rejected delivery."""
    _own(request, award_id)
    delivering.appeal_rejection(executor_of(request), award_id, appeal.grounds)
    return get_award(request, award_id)


@router.put("/awards/{int:award_id}/withdrawal", response=or_error({200: Award}, 401, 404, 409))
def withdraw_from_award(request: HttpRequest, award_id: Id) -> Award:
    """Gives up the task and its payment, for good."""
    _own(request, award_id)
    delivering.withdraw_from_award(executor_of(request), award_id)
    return get_award(request, award_id)


def _own(request: HttpRequest, award_id: int) -> models.Assignment:
    return one_of(agenda_of(executor_of(request)), "award", pk=award_id)


def _attach(request: HttpRequest, assignment: models.Assignment, upload: files.Upload) -> AttachedFile:
    same = assignment.attachments.filter(kind=upload.kind, digest=upload.digest)
    try:
        delivering.attach_file(executor_of(request), assignment.pk, upload)
    except Refused:
        # A client that lost the delivery's answer may start again from its first upload.
        if not same.exists():
            raise
    if (file := same.first()) is None:
        raise Refused("Another request has just removed or replaced this file.")
    return AttachedFile.of(file)


def _described(executor: User, assignments: list[models.Assignment]) -> list[Award]:
    prefetch_related_objects(assignments, "attachments")
    # What `spots_to_cover` gives, in one query for the whole page. Only a bid under `coverage` holds spots.
    offered = dict(executor.bids.filter(task__in=[each.task for each in assignments]).values_list("task", "spots"))
    return [
        Award.of(each, (offered.get(each.task.pk) or each.task.spots) if each.task.spots else [])
        for each in assignments
    ]
