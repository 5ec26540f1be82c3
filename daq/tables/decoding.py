"""Bytes to text, whichever program saved them."""

import codecs
import re

from daq.errors import InputError, Remedy
from daq.i18n import _

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Excel saves in these as "CSV", "CSV (MS-DOS)" and "CSV (Macintosh)". The first wins a tie.
_CODE_PAGES = ("cp1252", "cp850", "mac_roman", "cp1250")
_EXPECTED = re.compile(r"[ãõçáéíóúâêôñüý°º³²·µª–—]|(?<![a-z])[ÃÕÇÁÉÍÓÚÊČ](?=[A-Z\W])|Č(?=[a-z])")
_UTF8_LETTER = re.compile(rb"[\xc2\xc3][\x80-\xbf]")
_SAMPLE = 200_000


def decode_text(content: bytes, name: str, encoding: str | None = None) -> str:
    """The text of a file, with no byte-order mark and with "\\n" ending each line.

    >>> decode_text("Vazão (m³/h)\\r\\n".encode("cp1252"), "a.csv")
    'Vazão (m³/h)\\n'
    """
    marked = next((codec for mark, codec in _MARKS.items() if content.startswith(mark)), None)
    codec = marked or encoding or _unmarked_encoding(content)
    try:
        text = content.decode(codec)
    except LookupError as error:
        cause = _("“{name}” is not a known encoding; try utf-8, utf-16 or cp1252")
        raise InputError(
            cause.format(name=codec), file=name, option="encoding", code="unknown_encoding"
        ) from error
    except ValueError as error:
        cause = _("the file is not text in {name}")
        row = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        place = _("row {row}").format(row=row)
        raise InputError(
            cause.format(name=codec),
            file=name,
            place=place,
            code="wrong_encoding",
            remedies=[Remedy("encoding")],
        ) from error
    text = text.replace("\ufeff", "").rstrip("\x00\x1a")
    if "\x00" in text:
        raise InputError(_("the file is neither text nor a workbook"), file=name, code="not_text")
    # Twice for “\r\r\n”, which a line end translated twice leaves.
    for ending in ("\r\n", "\r\n", "\r"):
        text = text.replace(ending, "\n") if "\r" in text else text
    return text


def _unmarked_encoding(content: bytes) -> str:
    sample = content[:_SAMPLE].rstrip(b"\x00")
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    if _decodes(content, "utf-8") or len(_UTF8_LETTER.findall(sample)) > 2:
        return "utf-8"
    likeliest = sorted(
        _CODE_PAGES, key=lambda page: -len(_EXPECTED.findall(sample.decode(page, "replace")))
    )
    return next(page for page in likeliest if not any(b in content for b in _undefined(page)))


def _undefined(page: str) -> list[int]:
    """The bytes that stand for no character in a code page."""
    return [byte for byte in range(128, 256) if not _decodes(bytes([byte]), page)]


def _decodes(content: bytes, codec: str) -> bool:
    try:
        decoder = codecs.getincrementaldecoder(codec)()
        for start in range(0, len(content), _SAMPLE):
            decoder.decode(content[start : start + _SAMPLE], start + _SAMPLE >= len(content))
    except UnicodeDecodeError:
        return False
    return True
