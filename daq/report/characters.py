"""The characters that the fonts of reports and pictures cannot draw."""

import unicodedata
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from matplotlib import get_data_path
from matplotlib.ft2font import FT2Font

from daq.errors import Notice
from daq.i18n import _

FONT, BOLD = "DejaVuSans", "DejaVuSans-Bold"
_MOST_LISTED = 12


def font_file(name: str) -> Path:
    """matplotlib ships DejaVu, so it is there on a PC with no fonts or network of its own."""
    return Path(get_data_path()) / "fonts" / "ttf" / f"{name}.ttf"


def lacking_characters(texts: Iterable[str]) -> tuple[Notice, ...]:
    """One warning that names the characters which come out as boxes; none if there are none."""
    used = dict.fromkeys(unicodedata.normalize("NFC", "".join(texts)))
    lacking = [each for each in used if each.isprintable() and ord(each) not in _drawable()]
    if not lacking:
        return ()
    names = ", ".join(f"{each} (U+{ord(each):04X})" for each in lacking[:_MOST_LISTED])
    words = _("the font lacks these characters, which are printed as boxes: {characters}")
    more = "…" if len(lacking) > _MOST_LISTED else ""
    return (Notice(words.format(characters=names + more), code="character_missing"),)


@cache
def _drawable() -> frozenset[int]:
    regular, bold = (FT2Font(str(font_file(name))).get_charmap() for name in (FONT, BOLD))
    return frozenset(regular) & frozenset(bold)
