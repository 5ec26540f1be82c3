import datetime as dt

import numpy as np
import pytest

from daq.tables import read_catalogue, read_demand
from tests.daq.tables.samples import refused, text_file, xlsx


@pytest.mark.parametrize(
    "text",
    [
        "Q (m3/h),H (m),Efficiency (%),Speed (rpm)\n0,50,,3500\n72,42.5,70,3500\n36,48,55,3500\n",
        "Curva a 3.500 rpm\nVazão (L/s)\tHMT (mca)\tη\n0\t50\t-\n10\t48\t0,55\n20\t42,5\t0,7",
        "3500 rpm\nQ (L/s);H (m);Q (m³/h);Rendimento\n0;50;36;55%\n10;48;72;70%\n20;42,5;;\n",
        "3500 rpm\nQ (L/s);0;10;20\nH (m);50;48;42,5\nRendimento (%);;55;70\n",
    ],
)
def test_catalogues(text):
    for content in (text, text.encode("utf-16")):
        table = read_catalogue(content, "pasted")
        np.testing.assert_allclose(table.head_points, [(0, 50), (0.01, 48), (0.02, 42.5)])
        np.testing.assert_allclose(table.efficiency_points, [(0.01, 0.55), (0.02, 0.7)])
        assert table.speed == 3500


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Q (L/s);H (m);Rendimento (%)\n1;30;120\n", "C2.*above 100"),
        ("Q (L/s);H (m)\n1;30\n;20\n", "A3.*needs a flow"),
        ("Q (L/s);H 180 (m);H 200 (m)\n1;30;40\n", "--column head=B"),
        ("Q (L/s);H (m);N (rpm)\n1;30;3500\n1;8;1750\n", "one speed"),
        ("Q (L/s);Rendimento (%)\n1;30\n", "no column is headed “Head”"),
    ],
)
def test_bad_catalogues(text, message):
    with refused(f"pump.csv.*{message}"):
        read_catalogue(text.encode(), "pump.csv")


@pytest.mark.parametrize(
    "hours",
    [
        ("0", "6", "18"),
        ("00:00", "06:00", "18:00"),
        ("0h", "6h", "18h00"),
        ("0-6", "6-18", "18-24"),
    ],
)
def test_demand_hours(tmp_path, hours):
    rows = "".join(f"{hour};{flow};30\n" for hour, flow in zip(hours, (5, 10, 20), strict=True))
    table = read_demand(text_file(tmp_path, "Hora;Demanda (L/s);Altura (m)\n" + rows))
    assert (table.hours.tolist(), table.head.tolist(), table.k) == ([0, 6, 18], [30] * 3, None)
    assert table.flow == pytest.approx([0.005, 0.01, 0.02])


@pytest.mark.parametrize(
    ("rows", "hours", "warned"),
    [
        ("0.00;4,5\n6.20;9,5\n18.50;8,5", [0, 6 + 1 / 3, 18 + 5 / 6], False),
        ("0.00;4.5\n6.30;9.5\n18.45;8.5", [0, 6.5, 18.75], True),
        ("0.00;4.5\n6.25;9.5\n18.50;8.5", [0, 6.25, 18.5], True),
        ("0.00;4.5\n6.50;9.5\n18.75;8.5", [0, 6.5, 18.75], False),
    ],
)
def test_hours_written_with_a_dot(tmp_path, rows, hours, warned):
    table = read_demand(text_file(tmp_path, f"Hora;Vazão (m³/h)\n{rows}\n"))
    assert (table.hours.tolist(), bool(table.warnings)) == (pytest.approx(hours), warned)


def test_demand_from_a_workbook_past_midnight_with_k(tmp_path):
    rows = [
        ["Hour", "Flow (m3/h)", "K (m/(m³/h)²)"],
        [dt.time(22, 30), 36, 0.01],
        [dt.time(6), 72, 0.02],
    ]
    table = read_demand(xlsx(tmp_path / "day.xlsx", {"Day": rows}))
    assert table.hours.tolist() == [22.5, 30]
    assert table.k * table.flow**2 == pytest.approx([0.01 * 36**2, 0.02 * 72**2])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Hour,Flow (L/s)\n1,5\n1,6\n", "A3.*after"),
        ("Hour,Flow (L/s)\n1,5\n2,\n", "B3.*needs a flow"),
        ("Hour,Flow (L/s),K\n1,5,3\n", "C1.*--unit k"),
    ],
)
def test_bad_demands(tmp_path, text, message):
    with refused(message):
        read_demand(text_file(tmp_path, text))
