"""The manual's commands, snippets, files and links. A `text` block is the only kind not tried."""

import re
import shlex
import shutil
import tomllib
from datetime import timedelta
from pathlib import Path

import pytest

from daq import __version__, open_run
from daq.bench import parse_bench
from daq.cli import main
from daq.cli.app import COMMANDS
from daq.config import Section
from daq.examples import example_folder
from daq.plan import parse_plan
from drivers.registry import driver_names, load_driver

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"(?:`([\w.-]+)`:\n+)?^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
READINGS = """\
Flow (m3/h),Suction pressure (kPa),Discharge pressure (kPa),Active power (kW),Speed (rpm)
110,70,510,31.2,3544
90,76,640,30.9,3544
70,80,730,29.0,3547
50,83,790,25.4,3554
25,86,820,18.8,3568
0,87,793,12.4,3583
"""


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    """The files that the pages take for granted. All of their readings are simulated."""
    folder, demo = tmp_path_factory.mktemp("lab"), example_folder("demo")
    shutil.copy(demo / "bench.toml", folder)
    run = folder / "run.h5"
    words = ["run", demo / "bench.toml", demo / "plan.toml", "--out", run, "--simulate"]
    assert main([str(word) for word in words]) == 0
    for name in ("before.h5", "after.h5"):
        shutil.copy(run, folder / name)
    log = [f"{second},{120 if second < 60 else 90}" for second in range(120)]
    with open_run(run) as opened:
        start, power = opened.header.started, opened.series("active_power")
    fluke = [
        f"{start + timedelta(seconds=time + 42):%d.%m.%Y\t%H:%M:%S}.000\t{watts:.0f}"
        for time, watts in zip(power.time[::2], power.value[::2], strict=True)
    ]
    files = {
        "readings.csv": READINGS,
        "log.csv": "\n".join(["Time (s),Flow", *log]),
        "fluke.txt": "\n".join(["Date\tTime\tActive Power Total Avg", *fluke]),
    }
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")
    return folder


def check_toml(text):
    keys = tomllib.loads(text)
    if "sweeps" in keys:
        parse_plan(text)
    elif "outputs" in keys:
        load_driver("modbus").settings_model(port="COM3", profile=keys)
    elif not keys.keys() & {"project", "grades"}:
        parse_bench(text)


def run_commands(text):
    for line in text.replace("\\\n", " ").splitlines():
        words = shlex.split(line, comments=True)
        if words[:2] != ["python", "bootstrap.py"]:  # those are how CI itself gets here
            assert words[0] == "pumpbench", line
            assert main(words[1:]) == 0, line


def test_snippets(lab, tmp_path, monkeypatch, subtests):
    for page in PAGES:
        with subtests.test(page=page.name):
            monkeypatch.chdir(shutil.copytree(lab, tmp_path / page.stem))
            names = {"__name__": "manual"}
            for file, language, text in BLOCK.findall(page.read_text(encoding="utf-8")):
                assert language in ("sh", "python", "toml", "csv", "text"), text
                if file:
                    Path(file).write_text(text, encoding="utf-8")
                if language == "sh":
                    run_commands(text)
                elif language == "python":
                    exec(text, names)
                elif language == "toml":
                    check_toml(text)


def anchors(page):
    titles = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


@pytest.mark.parametrize("page", [*PAGES, ROOT / "CONTRIBUTING.md"], ids=lambda page: page.name)
def test_links(page):
    for target in re.findall(r"\]\(([^):]+)\)", page.read_text(encoding="utf-8")):
        name, _mark, anchor = target.partition("#")
        linked = page.parent / name if name else page
        assert linked.exists(), target
        assert not anchor or anchor in anchors(linked), target


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []


def keys_under(section):
    for kind in section.__subclasses__():
        if kind.__module__.startswith(("daq.bench", "daq.plan")):
            yield from kind.model_fields
        yield from keys_under(kind)


def test_every_command_option_and_key_is_in_the_manual():
    text = "\n".join(page.read_text(encoding="utf-8") for page in PAGES if page.name != "api.md")
    code = re.findall(r"^```.*?^```|`[^`]+`", text, re.MULTILINE | re.DOTALL)
    written = set(re.findall(r"[\w-]+", " ".join(code)))
    surface = (ROOT / "tests" / "released" / "surface.txt").read_text(encoding="utf-8")
    names = set(re.findall(r"^pumpbench \w+ (--[\w-]+)", surface, re.MULTILINE))
    names |= {*COMMANDS, *keys_under(Section), *driver_names()}
    for driver in driver_names():
        names |= load_driver(driver).settings_model.model_fields.keys()
    assert {"--wire-log", "suction_bore", "scale_flows", "word_order"} <= names
    assert names - written == set()


def test_the_citation_and_the_changelog_have_this_version():
    assert f"\nversion: {__version__}\n" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")
    assert f"\n## {__version__}\n" in (ROOT / "CHANGELOG.md").read_text(encoding="utf-8")


def test_the_diagram_has_every_part_of_daq():
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    drawn = set(re.findall(r"\w+", BLOCK.search(page)[3]))
    parts = {path.parent.name for path in ROOT.glob("daq/*/__init__.py")}
    assert parts - drawn == set()
