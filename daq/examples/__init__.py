"""Benches and plans to start from. Each folder holds at least `bench.toml` and `plan.toml`."""

from collections.abc import Mapping
from pathlib import Path

from daq.config.fields import unknown
from daq.errors import InputError
from daq.examples.translating import translate_instruments, translate_titles
from daq.i18n import N_, _

EXAMPLES: Mapping[str, str] = {
    "typed": N_("A small pump with no connected instrument: every reading is typed"),
    "arduino": N_("A small pump read by an Arduino, with its sketch (not tried on a board)"),
    "set1": N_("Azevedo's set 1: 7.5 cv, flooded suction, a valve sweep three times"),
    "set2": N_("Azevedo's set 2: 40 cv, a drive, six held speeds, and an NPSH plan"),
    "assis": N_("Assis's rig: 25 cv, valve sweeps at six frequencies"),
    "two-pumps": N_("Prado and Silva's two pumps: alone, in series and in parallel"),
    "ignacio": N_("Ignácio's method: a system curve, and a valve against a drive"),
    "booster": N_("Silva, Moraes and França's booster, with a day's demand"),
    "demo": N_("The demonstration: set 2 with a drive and every instrument connected"),
}


def example_folder(name: str) -> Path:
    if name not in EXAMPLES:
        raise InputError(
            unknown(_("there is no example “{name}”").format(name=name), name, EXAMPLES),
            code="unknown_example",
        )
    return Path(__file__).parent / name


def example_text(name: str, file: str) -> str:
    """The text of an example's bench or plan, with every name in the present language."""
    text = (example_folder(name) / file).read_text(encoding="utf-8")
    return translate_instruments(translate_titles(text))
