"""The laboratory's logo, made fit for a page."""

import io

from PIL import Image, ImageOps

from daq.bench import Bench
from daq.errors import Notice, Remedy
from daq.i18n import _

_FORMATS = ("PNG", "JPEG", "BMP", "GIF")
_MOST_PIXELS = 40_000_000
# 400 dots an inch at the widest that it is printed.
_LONGEST_SIDE = 700


def read_logo(bench: Bench | None) -> tuple[Image.Image | None, tuple[Notice, ...]]:
    """The logo on white, if the bench names one. One that cannot be shown gives a warning."""
    if not (bench and (name := bench.sections.report.logo)):
        return None, ()
    words = _("the report has no logo: “{name}” was not found, or is over 10 MB")
    if name in bench.attachments:
        if picture := _decoded(bench.attachments[name]):
            return picture, ()
        words = _("the report has no logo: “{name}” is not a PNG or JPEG of up to 40 megapixels")
    remedy = Remedy("report.logo", kind="key")
    return None, (Notice(words.format(name=name), code="logo_unusable", remedies=[remedy]),)


def _decoded(content: bytes) -> Image.Image | None:
    try:
        with Image.open(io.BytesIO(content), formats=_FORMATS) as opened:
            if opened.width * opened.height > _MOST_PIXELS:
                return None
            picture = ImageOps.exif_transpose(opened)
            if picture.mode == "I;16":
                # Pillow would clip 16 bits of grey to white, and not scale them.
                picture = picture.point(lambda grey: grey / 257)
            picture = picture.convert("RGBA")
    except Exception:  # a damaged picture can fail in any way, and must not cost the report
        return None
    picture.thumbnail((_LONGEST_SIDE, _LONGEST_SIDE))
    return Image.alpha_composite(Image.new("RGBA", picture.size, "white"), picture).convert("RGB")
