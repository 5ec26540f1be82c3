"""Exports, a mapping and runs that release 0.1.0 wrote. Never regenerate them.

`expected.json` is what that release read from them. All the data are simulated or invented.
`flags-*.csv` have every flag of that release on their first point.
"""

import csv
import json
import shutil
from pathlib import Path

import pytest

from daq import export_results, load_results, open_run, set_language
from daq.results import wording
from daq.tables import load_mapping

FROZEN = Path(__file__).parent / "written"
EXPECTED = json.loads((FROZEN / "expected.json").read_text(encoding="utf-8"))
TYPED = ("flow", "suction_pressure", "discharge_pressure", "speed", "active_power")
EXCLUSIONS = [(False, ""), (True, "bolhas; ar na sucção"), (False, ""), (False, ""), (False, "")]


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(FROZEN, tmp_path / "written")


@pytest.fixture
def reworded(monkeypatch):
    """A later release, in which every flag has other words."""
    for number, flag in enumerate(wording._FLAGS):
        monkeypatch.setitem(wording._FLAGS, flag, f"words {number}: a cause")


@pytest.mark.parametrize("name", sorted(path.name for path in FROZEN.glob("points-*")))
def test_an_exported_table_reads_as_it_was_written(folder, name):
    set_language("en" if "-pt" in name else "pt_BR")
    results = load_results(folder / name)
    assert results.simulated
    assert [(point.excluded, point.reason) for point in results.points] == EXCLUSIONS
    for point, old in zip(results.points, EXPECTED["points-en-international.csv"], strict=True):
        assert {n: point.value(n) for n in old["values"]} == pytest.approx(old["values"], rel=1e-9)
        assert set(point.flags) == set(old["flags"])
    assert results.points[0].uncertainty("head") == pytest.approx(0.467359462968)


@pytest.mark.parametrize("language", ["en", "pt"])
def test_every_flag_is_read_whatever_its_words_are_now(folder, language, reworded):
    assert len(EXPECTED["flags"]) == 32
    assert set(load_results(folder / f"flags-{language}.csv").points[0].flags) == {
        *EXPECTED["flags"]
    }


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_a_new_export_carries_its_flags_as_codes(folder, suffix, request):
    export_results(load_results(folder / "points-pt.xlsx"), folder / f"again.{suffix}")
    request.getfixturevalue("reworded")
    again = load_results(folder / f"again.{suffix}")
    assert "speed_above_synchronous" in again.points[3].flags
    if suffix == "csv":
        assert "speed_above_synchronous | " in (folder / "again.csv").read_text(encoding="utf-8")


def test_a_mapping(folder):
    points = load_results(folder / "sheet.csv", None, load_mapping(folder / "mapping.toml")).points
    found = [point.value(name) for point in points for name in ("flow", "head", "active_power")]
    assert found == pytest.approx([0, 30.5, 1100, 0.0025, 28.25, 1600, 0.005, 21, 2050])


@pytest.mark.parametrize("name", ["typed.h5", "merged.h5"])
def test_a_run_keeps_every_event(folder, name):
    with open_run(folder / name) as run:
        assert [event.kind for event in run.events] == EXPECTED[f"{name} events"]


def test_a_typed_run_with_revisions(folder):
    points = load_results(folder / "typed.h5").points
    assert [(point.excluded, point.reason) for point in points] == EXCLUSIONS
    assert ["speed_above_synchronous" in point.flags for point in points] == [0, 0, 0, 1, 0]
    for point, old in zip(points, EXPECTED["typed.h5"], strict=True):
        for name in (*TYPED, "head", "overall_efficiency"):
            assert point.value(name) == pytest.approx(old["values"][name], rel=1e-6)
    # 2.9 kgf/cm² and 40 mmHg of vacuum at shut-off, with the gauges 0.40 m apart as revised.
    assert points[4].value("head") == pytest.approx(
        (284_393 + 5333) / 997.05 / 9.81 + 0.4, abs=0.02
    )


def test_a_run_with_a_merged_log(folder):
    points = load_results(folder / "merged.h5").points
    # The log was made from P = 4000 + 3.2e5 Q - 4e6 Q², at 2, 6 and 10 L/s.
    assert [p.value("active_power") for p in points] == pytest.approx([4624, 5776, 6800], rel=0.003)
    for point, old in zip(points, EXPECTED["merged.h5"], strict=True):
        for name in ("flow", "discharge_pressure", "active_power", "power_factor"):
            assert point.value(name) == pytest.approx(old["values"][name], rel=1e-9)


def test_an_export_whose_codes_were_deleted_keeps_its_reworded_flags(folder):
    set_language("pt_BR")
    results = load_results(folder / "flags-pt.csv")
    export_results(results, folder / "again.csv")
    with (folder / "again.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.reader(file, delimiter=";"))
    assert "Desconsiderado" in rows[0] and "temperatura adotada" in " ".join(rows[1])
    at = rows[0].index("Códigos dos alertas")
    with (folder / "again.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, delimiter=";").writerows(row[:at] + row[at + 1 :] for row in rows)
    again = load_results(folder / "again.csv")
    assert set(again.points[0].flags) == set(results.points[0].flags)
