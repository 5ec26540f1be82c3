"""Finds what does not belong in a text that a Portuguese reader sees."""

import re
from functools import cache

from daq.bench.sections import BenchSections
from drivers.registry import driver_names
from tools.translations import CATALOGUES, stored_translations

_WORD = re.compile(r"[^\W\d_]{3,}")
# Fields, and what the terminal's user types: commands and options.
_NOT_PROSE = re.compile(r"\{.*?\}|--[\w-]+|pumpbench \w+")
_FILE = re.compile(r"\S*[/\\]\S*[/\\]\S*|[\w-]+\.(?:h5|csv|txt|toml|pdf|xlsx|log)\b")
_TABLES = "|".join(BenchSections.model_fields)
# A word with an underscore, a table's heading, or a dotted key.
_KEY = re.compile(rf"\w*[a-z]_[a-z0-9]\w*|\[[a-z_.]+\]|\b(?:{_TABLES})\.[a-z]\w*")


@cache
def catalogue():
    """Every message with its translation, by area."""
    return {path.stem: stored_translations(path.stem) for path in CATALOGUES.glob("*.po")}


@cache
def _english():
    """The words that English messages have, and no Portuguese one outside the terminal."""
    english, portuguese = set(), set()
    for area, translations in catalogue().items():
        for message, translation in translations.items():
            english.update(_WORD.findall(message.lower()))
            if area != "daq.cli":
                prose = _KEY.sub(" ", _NOT_PROSE.sub(" ", translation))
                portuguese.update(_WORD.findall(prose.lower()))
    return english - portuguese - {"pumpbench"}


@cache
def _drivers():
    return set(driver_names())


def foreign(text):
    """The file keys, driver ids and English words in `text`. Names of files may be anything."""
    text = _FILE.sub(" ", text).replace("Keller Series", "")
    drivers = set(re.findall(r"\w+", text)) & _drivers()
    english = {word for word in _WORD.findall(text) if word.lower() in _english()}
    return {*_KEY.findall(text), *drivers, *english}
