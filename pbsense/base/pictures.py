"""Uploaded pictures are redrawn, so that only their pixels are kept."""

import secrets
from io import BytesIO
from typing import IO

from django.core.files.base import ContentFile
from django.utils.translation import gettext as _
from PIL import Image, ImageOps

from pbsense.base.errors import Refused

MAX_MEGABYTES = 15
MAX_MEGAPIXELS = 64


def redraw(upload: IO[bytes], *, longest_side: int = 1200, keep_transparency: bool = False) -> ContentFile:
    """An upright JPEG (or PNG) under a random name, without location, camera or any other metadata."""
    if upload.seek(0, 2) > MAX_MEGABYTES * 2**20:
        raise Refused(_("The picture is larger than %(limit)s MB.") % {"limit": MAX_MEGABYTES})
    upload.seek(0)
    too_many_pixels = Refused(_("The picture has more than %(limit)s megapixels.") % {"limit": MAX_MEGAPIXELS})
    try:
        with Image.open(upload, formats=["JPEG", "PNG", "WEBP", "GIF"]) as original:
            if original.width * original.height > MAX_MEGAPIXELS * 10**6:
                raise too_many_pixels
            original.thumbnail((longest_side, longest_side))
            pixels = ImageOps.exif_transpose(original).convert("RGBA")
    except Image.DecompressionBombError:
        raise too_many_pixels from None
    except (OSError, ValueError, SyntaxError):
        raise Refused(_("Choose a picture in JPEG, PNG or WebP format.")) from None

    clean = Image.new("RGBA", pixels.size) if keep_transparency else Image.new("RGB", pixels.size, "white")
    clean.paste(pixels, mask=None if keep_transparency else pixels)
    extension = "png" if keep_transparency else "jpeg"
    output = BytesIO()
    clean.save(output, extension, quality=82)
    return ContentFile(output.getvalue(), name=f"{secrets.token_hex(16)}.{extension}")
