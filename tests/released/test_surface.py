"""What programs may rely on. A line of `surface.txt` can be added, and never changed or removed."""

import dataclasses
import inspect
import json
import re
from enum import Enum
from pathlib import Path

import pytest

import analysis
import daq
import drivers
import gui
from analysis.flags import Flag, Missing
from daq.cli import main
from daq.cli.app import COMMANDS
from daq.examples import example_folder
from daq.results import PointFlag
from drivers.registry import driver_names

PINNED = Path(__file__).with_name("surface.txt")
PACKAGES = ("analysis", "daq", "drivers", "gui")
# The keys of these objects are data, such as channels' names.
OPEN_ENDED = {"units", "missing", "mapping", "absent", "budget", "channels", "parameters"}
STUDIES = {
    "analyze": "run.h5 --speed 3000",
    "compare": "run.h5 run.h5 --hours 2000 --tariff 1",
    "combine": "run.h5 run.h5 --series --measured run.h5",
    "system": "run.h5 --flow 60m3/h",
    "schedule": "demand.csv --pump run.h5",
    "check": "bench.toml --simulate",
}


def parameters(name, function):
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        position = "keyword" if parameter.kind is parameter.KEYWORD_ONLY else place
        need = "required" if parameter.default is parameter.empty else "optional"
        if parameter.name != "self":
            yield f"{name}({parameter.name}) {position} {need}"


def members(name, kind):
    if issubclass(kind, Enum):
        yield from (f"{name}.{member.name} = {member.value}" for member in kind)
        return
    if dataclasses.is_dataclass(kind):
        yield from parameters(name, kind)
    ours = [base for base in kind.__mro__ if base.__module__.startswith(PACKAGES)]
    for member, value in (item for base in ours for item in vars(base).items()):
        if not member.startswith(("_", "model_")):
            yield f"{name}.{member}"
            if inspect.isfunction(value):
                yield from parameters(f"{name}.{member}", value)


def python_surface():
    for package in (analysis, daq, drivers, gui):
        for exported in package.__all__:
            name, value = f"{package.__name__}.{exported}", getattr(package, exported)
            yield name
            yield from members(name, value) if inspect.isclass(value) else parameters(name, value)


def json_keys(path, value):
    if isinstance(value, list):
        for item in value:
            yield from json_keys(f"{path}[]", item)
    elif isinstance(value, dict):
        for key, inner in value.items():
            if key.isidentifier():
                yield f"{path}.{key}"
                if key not in OPEN_ENDED:
                    yield from json_keys(f"{path}.{key}", inner)


def command_surface(capsys):
    for name in COMMANDS:
        main([name, "--help"])
        for option in re.findall(r"^  (--[\w-]+|[A-Z]+)\b", capsys.readouterr().out, re.MULTILINE):
            yield f"pumpbench {name} {option}"
    for name, words in STUDIES.items():
        assert main([name, *words.split(), "--json"]) == 0
        document = json.loads(capsys.readouterr().out) | ({"ports": []} if name == "check" else {})
        yield from json_keys(f"json {name}", document)


@pytest.fixture
def lab(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("bench.toml").write_bytes((example_folder("demo") / "bench.toml").read_bytes())
    Path("demand.csv").write_text("hour,flow (m3/h)\n0,60\n12,90\n", encoding="utf-8")
    plan = example_folder("demo") / "plan.toml"
    assert main(["run", "bench.toml", str(plan), "--out", "run.h5", "--simulate"]) == 0


def test_the_public_surface_is_the_pinned_one(lab, capsys, tmp_path):
    capsys.readouterr()
    found = {*python_surface(), *command_surface(capsys)}
    found |= {f"flag {flag}" for flag in (*Flag, *PointFlag)} | {f"missing {m}" for m in Missing}
    found |= {f"driver {name}" for name in driver_names()}
    (tmp_path / PINNED.name).write_text("\n".join(sorted(found)) + "\n", encoding="utf-8")
    pinned = set(PINNED.read_text(encoding="utf-8").splitlines())
    assert sorted(pinned - found) == [], "this breaks programs written for an earlier release"
    assert sorted(found - pinned) == [], f"if these are promised, add them from {tmp_path}"


def test_only_the_top_level_packages_promise_anything():
    root = Path(daq.__file__).parent.parent
    sources = [path for name in PACKAGES for path in (root / name).rglob("*.py")]
    promising = {path for path in sources if "__all__" in path.read_text(encoding="utf-8")}
    assert promising == {root / name / "__init__.py" for name in PACKAGES}
