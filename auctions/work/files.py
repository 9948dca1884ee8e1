"""A delivery's photos and data file: their limits, and where they are kept."""

import hashlib
import secrets
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import PurePath

from django.core.files import File
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import transaction
from django.utils.translation import gettext as _

from auctions.models import Assignment, Attachment
from pbsense.base.errors import Refused
from pbsense.base.pictures import redraw

MAX_PHOTOS = 6
PHOTO_SIDE = 2000
MAX_DATA_MEGABYTES = 10
DATA_EXTENSIONS = ("csv", "tsv", "txt", "json", "geojson", "gpx", "xlsx", "ods", "zip")

Kind = Attachment.Kind


@dataclass(frozen=True)
class Upload:
    """A file that has been checked and is ready to store."""

    kind: str
    extension: str
    digest: str
    content: bytes


def checked_photo(file: File) -> Upload:
    content = redraw(file, longest_side=PHOTO_SIDE).read()
    file.seek(0)
    return Upload(Kind.PHOTO, "jpeg", hashlib.sha256(file.read()).hexdigest(), content)


def checked_data_file(file: File) -> Upload:
    extension = PurePath(file.name or "").suffix[1:].lower()
    if extension not in DATA_EXTENSIONS:
        raise Refused(_("The data file must be one of these types: %(types)s.") % {"types": ", ".join(DATA_EXTENSIONS)})
    if file.size > MAX_DATA_MEGABYTES * 2**20:
        raise Refused(_("The data file is larger than %(limit)s MB.") % {"limit": MAX_DATA_MEGABYTES})
    file.seek(0)
    if not (content := file.read()):
        raise Refused(_("The data file is empty."))
    return Upload(Kind.DATA, extension, hashlib.sha256(content).hexdigest(), content)


def too_many_photos() -> Refused:
    return Refused(_("A delivery can have at most %(limit)s photos.") % {"limit": MAX_PHOTOS})


def folder_of(round_id: int) -> str:
    return f"deliveries/{round_id}"


@contextmanager
def transaction_with_files() -> Iterator[list[str]]:
    """A transaction that removes the files in its list if it fails."""
    written: list[str] = []
    try:
        with transaction.atomic():
            yield written
    except Exception:
        for path in written:
            default_storage.delete(path)
        raise


def attach(assignment: Assignment, uploads: Sequence[Upload], written: list[str]) -> None:
    """Call with the lock. A file that is there already is skipped, and a new data file replaces the old."""
    for upload in uploads:
        same_kind = assignment.attachments.filter(kind=upload.kind)
        if same_kind.filter(digest=upload.digest).exists():
            continue
        if upload.kind == Kind.DATA:
            for replaced in same_kind:
                detach(replaced)
        elif same_kind.count() >= MAX_PHOTOS:
            raise too_many_photos()
        name = f"{folder_of(assignment.round_id)}/{secrets.token_hex(16)}"
        written.append(default_storage.save(name, ContentFile(upload.content)))
        assignment.attachments.create(
            kind=upload.kind,
            path=written[-1],
            extension=upload.extension,
            size=len(upload.content),
            digest=upload.digest,
        )


def detach(attachment: Attachment) -> None:
    transaction.on_commit(partial(default_storage.delete, attachment.path))
    attachment.delete()
