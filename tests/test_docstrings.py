"""Every public name is documented in full, and the reference is made from those docstrings."""

import ast
import builtins
import dataclasses
import doctest
import inspect
from enum import Enum

import pytest

from tools.api_reference import PAGE, entries, members, public_names, reference

ROOT = PAGE.parent.parent
NAMES = public_names()
NEEDS_AN_INSTRUMENT = {"drivers.ask"}


def listed(value, heading):
    blocks = inspect.getdoc(value).split("\n\n")
    return {name for block in blocks if block.startswith(heading) for name in entries(block)}


@pytest.mark.parametrize("name", NAMES)
def test_a_public_name_is_documented(name):
    value = NAMES[name]
    text = inspect.getdoc(value)
    assert text.splitlines()[0].endswith("."), "the first line is a whole sentence"
    if inspect.isfunction(value):
        signature = inspect.signature(value)
        assert listed(value, "Args:") == set(signature.parameters)
        assert ("Returns:" in text) == (signature.return_annotation not in (None, "None"))
    else:
        assert [name for name, each in members(value).items() if not inspect.getdoc(each)] == []
    if dataclasses.is_dataclass(value):
        assert listed(value, "Attributes:") == {field.name for field in dataclasses.fields(value)}
    is_enum = inspect.isclass(value) and issubclass(value, Enum)
    assert ">>>" in text or is_enum or name in NEEDS_AN_INSTRUMENT


@pytest.mark.parametrize("name", NAMES)
def test_an_example_needs_only_public_names(name):
    examples = doctest.DocTestParser().get_examples(inspect.getdoc(NAMES[name]))
    nodes = list(ast.walk(ast.parse("".join(each.source for each in examples))))
    package = name.partition(".")[0]
    known = {*dir(builtins), *(each.removeprefix(f"{package}.") for each in NAMES)}
    known |= {getattr(node, "name", None) or getattr(node, "arg", None) for node in nodes}
    names = [node for node in nodes if isinstance(node, ast.Name)]
    known |= {node.id for node in names if isinstance(node.ctx, ast.Store)}
    assert {node.id for node in names} <= known
    assert not any("." in node.module for node in nodes if isinstance(node, ast.ImportFrom))


def test_the_reference_is_current():
    assert PAGE.read_text(encoding="utf-8") == reference(), "run python tools/api_reference.py"


def test_every_module_begins_with_a_sentence():
    packages = ("analysis", "daq", "drivers", "gui")
    first_lines = {
        path: (ast.get_docstring(ast.parse(path.read_text(encoding="utf-8"))) or "").split("\n")[0]
        for package in packages
        for path in (ROOT / package).rglob("*.py")
    }
    assert len(first_lines) > 100
    assert [path for path, line in first_lines.items() if not line.endswith(".")] == []
