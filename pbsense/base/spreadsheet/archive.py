"""The zip file that an xlsx or ods is, opened within the limits."""

import copy
import io
import zipfile
from collections.abc import Callable
from xml.parsers import expat

from pbsense.base.spreadsheet import limits

_CHUNK_BYTES = 1 << 20

Attributes = dict[str, str]


class Archive:
    def __init__(self, data: bytes) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        parts = self._zip.infolist()
        limits.require_at_most(limits.MAX_PARTS, len(parts), "parts inside it")
        allowed = max(limits.UNPACKED_ALLOWANCE, limits.MAX_UNPACKED_RATIO * len(data))
        unpacked = sum(part.file_size for part in parts)
        limits.require_at_most(min(allowed, limits.MAX_UNPACKED_BYTES), unpacked, "bytes when unpacked")
        self._parts = {part.filename.replace("\\", "/").lower(): part for part in parts}
        if len(self._parts) < len(parts):
            raise zipfile.BadZipFile("two parts have one name")
        for part in parts:
            self._check_declared_size(part)

    def __contains__(self, name: str) -> bool:
        return name.lower() in self._parts

    def walk(
        self,
        name: str,
        start: Callable[[str, Attributes], None],
        text: Callable[[str], None] | None = None,
        end: Callable[[str], None] | None = None,
    ) -> None:
        """Stream the XML of one part through the handlers."""
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = _refuse_entities
        parser.StartElementHandler = start
        parser.CharacterDataHandler = text
        parser.EndElementHandler = end
        with self._zip.open(self._parts[name.lower()]) as file:
            while chunk := file.read(_CHUNK_BYTES):
                parser.Parse(chunk, False)
        parser.Parse(b"", True)

    def _check_declared_size(self, part: zipfile.ZipInfo) -> None:
        """zipfile stops at the declared size, but calamine need not."""
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise zipfile.BadZipFile("packed as no spreadsheet program does")
        one_more = copy.copy(part)
        one_more.file_size += 1
        with self._zip.open(one_more) as file:
            size = sum(map(len, iter(lambda: file.read(_CHUNK_BYTES), b"")))
        if size != part.file_size:
            raise zipfile.BadZipFile("a part is not of its declared size")


def _refuse_entities(*_: object) -> None:
    raise expat.ExpatError("a document type can declare text that multiplies")
