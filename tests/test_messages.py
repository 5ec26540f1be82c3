"""No sentence is an interface: errors have codes, and only the terminal names its options."""

import ast
import re
from functools import cache
from pathlib import Path

ROOT = Path(__file__).parent.parent
OPTION = re.compile(r"(?<![\w-])--[a-z]{2}|“pumpbench [a-z]")


@cache
def calls():
    """Every call of a plain name in the application, with its place."""
    found = []
    for path in sorted([*ROOT.glob("daq/**/*.py"), *ROOT.glob("gui/**/*.py")]):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call) and isinstance(node.func, ast.Name):
                found.append((f"{path.relative_to(ROOT).as_posix()}:{node.lineno}", node))
    return found


def texts_in(call):
    """A remedy is no message: a command's own words stand in it."""
    parts = [*call.args, *(each.value for each in call.keywords if each.arg != "remedies")]
    constants = (
        node.value for part in parts for node in ast.walk(part) if isinstance(node, ast.Constant)
    )
    return [value for value in constants if isinstance(value, str)]


def test_every_error_and_notice_has_a_code():
    made = [(place, call) for place, call in calls() if call.func.id in ("InputError", "Notice")]
    assert len(made) > 100
    uncoded = [place for place, call in made if all(each.arg != "code" for each in call.keywords)]
    assert uncoded == []


def test_no_message_outside_the_terminal_names_an_option():
    naming = [
        place
        for place, call in calls()
        if call.func.id in ("_", "N_", "ngettext", "InputError", "Notice")
        and any(map(OPTION.search, texts_in(call)))
    ]
    assert any(place.startswith("daq/cli/") for place in naming)
    assert [place for place in naming if not place.startswith("daq/cli/")] == []
