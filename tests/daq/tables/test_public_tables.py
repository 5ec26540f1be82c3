"""Other people's measurements through `pumpbench analyze`, against their own results."""

import json

import pytest
from python_calamine import CalamineWorkbook

from daq.cli.app import main
from tests.daq.tables.samples import delimited, text_file

PLAIN_WATER = '[site]\ngravity = "9.81 m/s^2"\n[water]\ndensity = "1000 kg/m^3"\n'


@pytest.fixture
def analyze(tmp_path, capsys):
    def run(table, bench, *columns):
        path = text_file(tmp_path, bench, name="bench.toml")
        options = [word for column in columns for word in ("--column", column)]
        code = main(["analyze", str(table), "--bench", str(path), "--json", *options])
        printed = capsys.readouterr()
        assert code == 0, printed.err
        assert "flow: column" in printed.err
        points = json.loads(printed.out)["points"]
        return {name: [point[name] for point in points] for name in points[0]}

    return run


def figures(text, scale=1):
    return [float(word) * scale for word in text.split()]


def test_almeria(analyze, public_data):
    found = analyze(public_data / "almeria_two_speeds.csv", PLAIN_WATER)
    heads = "11.01 11.82 12.59 13.30 13.76 14.27 15.65 2.96 3.26 3.36 3.41 3.57 3.98"
    efficiencies = "48.7 46.3 42.2 37.2 29.8 18.0 0 38.7 38.4 33.6 28.0 21.6 0"
    assert found["head"] == pytest.approx(figures(heads), abs=0.006)
    assert found["pump_efficiency"] == pytest.approx(figures(efficiencies, 0.01), abs=0.002)


def test_factory_test(analyze, public_data):
    taps = '[taps]\nsuction_bore = "12 in"\ndischarge_bore = "10 in"\n'
    found = analyze(public_data / "factory_test_b432301d.csv", PLAIN_WATER + taps)
    heads = "117.87 119.55 118.89 116.36 110.32 105.08 99.20"
    efficiencies = "0 54.71 65.38 68.81 80.98 83.22 83.03"
    assert found["head"] == pytest.approx(figures(heads), abs=0.01)
    assert found["pump_efficiency"] == pytest.approx(figures(efficiencies, 0.01), abs=1e-4)


@pytest.mark.parametrize("names", ["describe", "symbols"])
def test_ufes_as_a_brazilian_spreadsheet_saves_it(analyze, public_data, tmp_path, names):
    source = json.loads((public_data / "ufes_bomba_centrifuga.json").read_text(encoding="utf-8"))
    data = source["data"]
    headers = [source["describe"][key] if names == "describe" else key for key in data]
    rows = [
        [f"{value:,}".translate(str.maketrans(",.", ".,")) for value in row]
        for row in zip(*data.values(), strict=True)
    ]
    top = [
        ["Ensaio de bomba centrífuga", *[""] * 6],
        [""] * 7,
        headers,
        list(source["unit"].values()),
    ]
    table = text_file(tmp_path, delimited([*top, *rows], ";"), "cp1252")
    bench = PLAIN_WATER.replace("1000", "997") + '[taps]\nheight_difference = "1.44 m"\n'
    found = analyze(table, bench)
    # The author takes 1 kgf/cm² as 10 m of a water of 997 kg/m³, which is 0.27 % short.
    heads = "13.23 14.21 15.18 16.17 17.16 18.15 19.14 20.13 22.12"
    efficiencies = "21.39 19.58 18.33 19.00 15.59 12.77 10.59 5.82 0"
    assert found["head"] == pytest.approx(figures(heads), rel=0.003)
    assert found["overall_efficiency"] == pytest.approx(figures(efficiencies, 0.01), rel=0.004)
    assert found["speed"] == data["omega"]


@pytest.mark.parametrize(
    ("name", "count", "columns", "watts"),
    [
        ("single", 23, ["flow=I", "torque=B", "speed=C", "shaft_power=none"], 2.7),
        ("single", 23, ["speed=C", "shaft_power=K"], 0),
        ("series", 21, ["flow=I", "speed=C", "shaft_power=K"], 0),
    ],
)
def test_tecquipment_gives_the_loggers_results(analyze, public_data, name, count, columns, watts):
    path = public_data / f"tecquipment_h83_{name}.xlsx"
    rows = CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()[4:]
    rows = [row for row in rows if isinstance(row[0], float)]
    flow, rise, shaft, useful, efficiency = ([row[k] for row in rows] for k in range(8, 13))
    found = analyze(path, PLAIN_WATER, "suction_pressure=P2", "discharge_pressure=P4", *columns)
    assert len(found["flow"]) == count
    assert [q * 1000 for q in found["flow"]] == pytest.approx(flow)
    assert [h * 9.81 for h in found["head"]] == pytest.approx(rise, abs=0.01)
    assert found["shaft_power"] == pytest.approx(shaft, abs=watts + 1e-9)
    assert found["hydraulic_power"] == pytest.approx(useful, abs=1.1)
    # The logger rounds its hydraulic power to a watt, and then the efficiency to a point.
    for ours, theirs, power in zip(found["pump_efficiency"], efficiency, shaft, strict=True):
        assert 100 * ours == pytest.approx(theirs, abs=0.5 + (50 + theirs * watts) / power + 0.1)
