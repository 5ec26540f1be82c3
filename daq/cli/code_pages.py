"""Output that still reads right in a code page such as cp1252, which has no “−” or “λ”."""

import codecs
import io
import sys
import unicodedata

_STAND_INS = {"−": "-", "→": "->", "≤": "<=", "≥": ">=", "√": "sqrt", "—": "-", "“": '"', "”": '"'}


def prepare_streams() -> None:
    codecs.register_error("pumpbench", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="pumpbench")


def stand_in(character: str) -> str:
    """
    >>> "".join(map(stand_in, "−λ⁴₀č"))
    '-lambda^40c'
    """
    name = unicodedata.name(character, "").lower()
    if name.startswith("greek"):
        return name.split()[-1].replace("lamda", "lambda")
    plain = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    if plain and name.startswith("superscript"):
        return f"^{plain}"
    return _STAND_INS.get(character) or plain or "?"


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(stand_in, error.object[error.start : error.end])), error.end
