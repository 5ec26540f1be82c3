"""The words of exported tables in earlier releases, so that rewording never hides an old column."""

import tomllib
from collections.abc import Callable
from functools import cache
from pathlib import Path

from daq.i18n import LANGUAGES, using_language


def heading_words(name: str, worded: Callable[[str], str]) -> set[str]:
    """A column's headings: `worded(name)` in each language, and those of earlier releases."""
    words = set(_released()["headings"].get(name, ()))
    for code in LANGUAGES:
        with using_language(code):
            words.add(worded(name))
    return words


def released_flags() -> dict[str, str]:
    """The code of each flag, by its words in release 0.1.0, whose tables had no codes."""
    return {words: code for code, each in _released()["flags"].items() for words in each}


@cache
def _released() -> dict[str, dict[str, list[str]]]:
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
