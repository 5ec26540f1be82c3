"""Translate the names that an example's files give to its bench, plans and instruments."""

import re

from daq.i18n import N_, _

_TITLES = {
    N_("Typed readings"),
    N_("Demonstration: set 2"),
    N_("Azevedo, set 1"),
    N_("Azevedo, set 2"),
    N_("Prado and Silva, two pumps"),
    N_("Silva, Moraes and França, booster"),
    N_("Ignácio, valve against drive"),
    N_("Assis, before maintenance"),
    N_("Valve sweep"),
    N_("Valve sweep, three repeats"),
    N_("Valve sweep at full speed"),
    N_("Six frequencies"),
    N_("Three frequencies, eight valve steps"),
    N_("Direct on line"),
    N_("NPSH3 at three flows"),
    N_("Six held speeds, at 1.8 and 14 kHz"),
    N_("1.8 kHz"),
    N_("Alone, in series and in parallel"),
    N_("Throttled at 60 Hz, then slowed"),
    N_("Digital tensiometer"),
    N_("Signet 515 paddle wheel"),
    N_("Gulton digital gauge"),
    N_("PS100 on an MVR-87"),
    N_("The drive's display"),
    N_("Orifice plate, calibrated by weighing"),
}
# These name tables of the bench, so each translation must be one word, with no space.
_INSTRUMENTS = {
    N_("meter"),
    N_("suction"),
    N_("discharge"),
    N_("tachometer"),
    N_("analyser"),
    N_("loops"),
    N_("drive"),
    N_("vacuum_meter"),
    N_("manometer"),
}
_TITLE = re.compile(r'^((?:name|label|description) = ")([^"]+)', re.MULTILINE)
_INSTRUMENT = re.compile(r'^(\[instruments\.|(?:source|instrument) = ")(\w+)', re.MULTILINE)
# TOML wants quotes around a key with an accent.
_ACCENTED_TABLE = re.compile(r"^\[instruments\.(\w*[^\x00-\x7f]\w*)\]", re.MULTILINE)


def translate_titles(text: str) -> str:
    """An example's file with its names, labels and descriptions in the present language."""
    return _translate(text, _TITLE, _TITLES)


def translate_instruments(text: str) -> str:
    """An example's bench with its instruments named in the present language."""
    return _ACCENTED_TABLE.sub(r'[instruments."\1"]', _translate(text, _INSTRUMENT, _INSTRUMENTS))


def _translate(text: str, place: re.Pattern[str], known: set[str]) -> str:
    return place.sub(lambda found: found[1] + _(found[2]) if found[2] in known else found[0], text)
