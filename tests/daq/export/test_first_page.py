"""Page 1 of the report, which is handed over alone, and the choice of what follows it."""

import io
import re
from dataclasses import replace
from datetime import UTC, date, datetime

import numpy as np
import pytest
from PIL import Image
from pypdf import PdfReader

from analysis.point.evaluation import PointResult
from daq.bench import load_bench, parse_bench
from daq.bench.certificates import overdue_calibrations
from daq.bench.sections import BenchSections
from daq.cli import main
from daq.cli.terminal_test import conduct_unattended
from daq.errors import InputError
from daq.examples import example_folder
from daq.export import ExportOptions, export_results
from daq.export.logo import read_logo
from daq.export.preview import page_picture
from daq.i18n import set_language
from daq.plan import load_plan
from daq.report.elements import Style
from daq.report.front_sheet import front_sheet
from daq.report.key_results import key_results
from daq.results import Point, load_results
from daq.session import start_session
from daq.stream import Capture, Event, EventKind, ManualClock
from daq.study import StudyOptions, study_results
from daq.study.fitted_value import fitted_value
from daq.units import DisplayUnits
from drivers.registry import driver_names
from tests.daq.export.factories import BENCH, READINGS, curve_results, pages_of, table_results

ONE_CURVE = "\n".join(line.partition(",")[2] for line in READINGS.splitlines())
ALONE = {"without": "all"}
# A word with an underscore, a table's heading, or a dotted key.
KEY = re.compile(
    rf"[a-z]_[a-z0-9]|\[[a-z_.]+\]|\b(?:{'|'.join(BenchSections.model_fields)})\.[a-z]"
)


@pytest.fixture(scope="module")
def typed(tmp_path_factory):
    folder, path = example_folder("typed"), tmp_path_factory.mktemp("typed") / "typed.h5"
    bench, plan = load_bench(folder / "bench.toml"), load_plan(folder / "plan.toml")
    session = start_session(bench, plan, path, simulate=True, clock=ManualClock())
    assert not conduct_unattended(session, [], brief=True)
    results = load_results(path)
    return replace(
        results, header=replace(results.header, started=datetime(2026, 4, 3, 9, 5, tzinfo=UTC))
    )


@pytest.mark.parametrize(
    ("language", "day", "basis"),
    [
        ("en", "3 Apr 2026", "measured measured estimated"),
        ("pt", "03/04/2026", "medição estimativa"),
    ],
)
def test_the_typed_example_takes_four_pages(typed, tmp_path, charts, language, day, basis):
    set_language(language)
    first, *rest = pages_of(typed, tmp_path)
    assert len(rest) <= 3
    assert day in first and basis in first and "2 cv" in first
    assert re.search(r"7\d[.,]\d ± \d+[.,]?\d? ", first)
    assert {"head", "pump_efficiency", "shaft_power", "power_estimates"} == charts.keys()
    assert {Style.BEST, Style.TARGET} < {series.style for series in charts["head"].series}
    assert "4 kgf/cm²" in " ".join(rest)
    assert not KEY.findall(" ".join([first, *rest]))


def test_the_key_results_are_those_of_the_pump(tmp_path):
    """H = 80 − Q²/200, and η peaks at 70 % at 60 m³/h: 62 m and 14.48 kW."""
    results = curve_results(
        tmp_path, range(0, 101, 20), lambda q: 80 - q**2 / 200, lambda q: 0.7 * q * (120 - q) / 3600
    )
    table = front_sheet(study_results(results), DisplayUnits()).results
    found = dict(zip(table.headings, table.rows[0], strict=True))
    assert (found["Flow (m³/h)"], found["Head (m)"]) == ("60.00", "62.00")
    assert (found["Pump efficiency (%)"], found["Head at shut-off (m)"]) == ("70.00", "80.00")
    assert float(found["Shaft power (kW)"]) == pytest.approx(14.48, rel=0.01)
    assert set(table.rows[1][1:]) == {"measured"}


def test_a_fit_that_misses_its_readings_widens_the_key_result(tmp_path):
    """A straight line through H = 80 − Q²/200 is 5.3 m low at 60 m³/h, whatever the gauges."""
    bench = '[channels.head]\nunit = "m"\naccuracy = "0.1 m"\n'
    results = curve_results(
        tmp_path, range(0, 101, 20), lambda q: 80 - q**2 / 200, lambda q: q * (120 - q) / 5e3, bench
    )
    (fitted,) = study_results(results, StudyOptions(degree=1)).curves.sweeps
    head = fitted_value(fitted, "head", 60 / 3600)
    assert head.value == pytest.approx(62 - 5.333, abs=0.01)
    assert head.uncertainty > 5.3


def test_the_marks_and_where_the_catalogue_stops(run_points):
    sheet = front_sheet(study_results(run_points), DisplayUnits())
    _head, efficiency, _power = ({s.name: s for s in chart.series} for chart in sheet.charts)
    assert efficiency["Guarantee, 3500 rpm"].y == pytest.approx((70,))
    # The maker's parabola gives 28 % at no flow.
    assert min(next(s for name, s in efficiency.items() if "Catalogue" in name).x) > 20
    assert [each.passed for each in sheet.verdicts] == [False]
    assert sheet.guarantee.rows[0][1:3] == ("80", "76 to 84")


def test_a_test_of_npsh_alone_gives_npsh3_on_page_1(run_points):
    """The head falls from 60 m by 1 % at 5 m and 5 % at 4 m: about halfway, it is down 3 %."""
    rows = []
    for number, (npsh, head) in enumerate(
        [(9, 60), (8, 60), (7, 60), (5, 59.4), (4, 57), (3.5, 54)], 1
    ):
        values = {"flow": 0.02, "head": head, "npsh_available": npsh, "speed": 3500.0}
        capture = Capture(number, 0, 1, flow=0.02, npsh=npsh)
        rows.append(Point(number, {}, PointResult(values), capture=capture))
    sheet = front_sheet(study_results(replace(run_points, points=tuple(rows))), DisplayUnits())
    assert [chart.key for chart in sheet.charts] == ["npsh3"]
    found = dict(zip(sheet.results.headings, sheet.results.rows[0], strict=True))
    assert found["NPSH3 (m)"] == pytest.approx(4.45, abs=0.2)


def test_an_assumed_motor_is_given_at_its_working_load(typed):
    study = study_results(typed)
    strongest = max(study.results.points, key=lambda point: point.value("hydraulic_power"))
    words = f"Motor efficiency: {100 * strongest.value('motor_efficiency'):.1f} %"
    assert any(line.startswith(words) for line in front_sheet(study, DisplayUnits()).assumptions)


def test_one_page_holds_the_worst_day_with_its_alarms_first(run_points, tmp_path, charts):
    events = [
        Event(float(n), EventKind.ALARM, {"code": "high", "channel": "flow", "limit": n / 3600})
        for n in range(1, 30)
    ]
    events.append(Event(99.0, EventKind.DRIVE, {"code": "unconfirmed"}))
    about = dict.fromkeys(("laboratory", "client", "operator", "remarks"), "long name " * 300)
    results = replace(
        run_points,
        events=(*run_points.events, *events),
        header=replace(run_points.header, about=about),
        warnings=tuple(f"warning {n} " + "word " * 80 for n in range(9)),
        ending="stopped",
    )
    first, *rest = pages_of(results, tmp_path, **ALONE)
    order = ("STOP NOT CONFIRMED", "27 more", "did not finish", "not met", "Approved by")
    assert [first.index(words) for words in order] == sorted(first.index(w) for w in order)
    assert "SIMULATED DATA" in first
    assert "limit of 29.00" in " ".join(rest) and "Warning 8" in " ".join(rest)


def test_no_section_prints_a_key_or_a_driver(run_points, tmp_path, charts):
    text = " ".join(pages_of(run_points, tmp_path, sections="all"))
    assert "Uncertainty budget" in text and "TUF-2000M" in text
    assert not KEY.findall(text)
    assert not set(re.findall(r"\w+", text)) & set(driver_names())


def test_an_undecided_verdict_names_no_key(tmp_path, charts):
    bench = BENCH.replace("efficiency = {", "# {")
    bench += '[guarantee]\nflow = "80 m3/h"\nhead = "71 m"\nefficiency = "64 %"\n'
    text = " ".join(pages_of(table_results(tmp_path, ONE_CURVE, bench), tmp_path))
    assert "rests on an assumption" in text
    assert not KEY.findall(text)


def test_sections_are_added_and_left_out(tmp_path, capsys, charts):
    table_results(tmp_path, ONE_CURVE)
    (tmp_path / "bench.toml").write_text(BENCH, encoding="utf-8")
    words = ["export", tmp_path / "readings.csv", "--bench", tmp_path / "bench.toml", "--out"]
    words = [*map(str, words), str(tmp_path / "r.pdf"), "--sections"]
    assert main([*words, "budgett"]) == 2
    assert "did you mean “budget”" in capsys.readouterr().err
    assert main([*words, "budget, npsh3", "--without", "worked-point"]) == 0
    assert "no section “npsh3”" in capsys.readouterr().err
    text = " ".join(page.extract_text() for page in PdfReader(tmp_path / "r.pdf").pages)
    assert "Uncertainty budget" in text and "Readings as taken" in text
    assert "worked by hand" not in text and "Motor load" not in text


def with_logo(results, folder, name):
    bench = parse_bench(f"{BENCH}[report]\nlogo = '{name}'\n", folder=folder)
    return replace(results, bench=bench)


def test_the_logo_is_the_only_picture_and_the_preview_shows_it(tmp_path):
    Image.new("RGBA", (2000, 1000), (0, 200, 0, 255)).save(tmp_path / "logo.png")
    results = with_logo(table_results(tmp_path, ONE_CURVE), tmp_path, "logo.png")
    (tmp_path / "logo.png").unlink()
    assert not export_results(results, tmp_path / "r.pdf", options=ExportOptions(**ALONE))
    (page,) = PdfReader(tmp_path / "r.pdf").pages
    assert len(page.images) == 1
    assert "Flow (m³/h)" in page.extract_text()
    picture = Image.open(io.BytesIO(page_picture((tmp_path / "r.pdf").read_bytes(), 0, 420)))
    pixels = np.asarray(picture)
    # Two pixels a millimetre: the logo is 32 by 16 mm, inside margins of 16 and 15 mm.
    rows, columns = np.nonzero((pixels == (0, 200, 0)).all(axis=2))
    assert (rows.min(), rows.max(), columns.min(), columns.max()) == pytest.approx(
        (30, 61, 324, 387), abs=2
    )
    # The title is on its left, and the first curve in the middle of the page.
    assert (pixels[30:48, 32:150].sum(axis=2) < 400).mean() > 0.1
    assert (np.abs(pixels[120:400] - np.array((0, 114, 178))).max(axis=2) < 40).sum() > 100


def test_a_logo_in_sixteen_bits_of_grey_keeps_its_shade(tmp_path):
    Image.fromarray(np.full((8, 8), 100 * 257, np.uint16)).save(tmp_path / "logo.png")
    logo, _warnings = read_logo(parse_bench("[report]\nlogo = 'logo.png'", folder=tmp_path))
    assert logo.getpixel((0, 0)) == pytest.approx((100, 100, 100), abs=1)


@pytest.mark.parametrize("name", ["absent.png", "readings.csv", "half.png", "."])
def test_a_bad_logo_loses_no_report(tmp_path, charts, name):
    whole = io.BytesIO()
    Image.effect_noise((64, 64), 50).save(whole, "png")
    (tmp_path / "half.png").write_bytes(whole.getvalue()[:900])
    results = with_logo(table_results(tmp_path, ONE_CURVE), tmp_path, name)
    warnings = export_results(results, tmp_path / "r.pdf", options=ExportOptions(**ALONE))
    assert [each.code for each in warnings] == ["logo_unusable"]
    assert len(PdfReader(tmp_path / "r.pdf").pages) == 1


def test_a_character_that_the_fonts_lack_is_named(tmp_path, charts):
    results = table_results(tmp_path, ONE_CURVE, BENCH + "[report]\nclient = 'Ação Ω Ж 泵'\n")
    (warning,) = export_results(results, tmp_path / "r.pdf", options=ExportOptions(**ALONE))
    assert warning.code == "character_missing" and warning.endswith(": 泵 (U+6CF5)")


@pytest.mark.parametrize(
    ("keys", "overdue"),
    [
        ("calibration_due = 2026-04-03", False),
        ("calibration_due = '02/04/2026'", True),
        ("calibration_date = 2025-04-03", False),
        ("calibration_date = '2025-04-02'", True),
        ("calibration_date = 2024-02-29\ncalibration_due = 2027-01-01", False),
    ],
)
def test_a_calibration_is_judged_on_the_day_given(keys, overdue):
    bench = parse_bench(f"[channels.speed]\nunit = 'rpm'\n{keys}")
    assert list(overdue_calibrations(bench, date(2026, 4, 3))) == ["speed"] * overdue


@pytest.mark.parametrize("day", ["'31/02/2026'", "'03/25/2026'", "20260403", "2020-01-01"])
def test_a_wrong_date_is_refused_by_its_key(day):
    keys = f"unit = 'rpm'\ncalibration_date = 2025-01-01\ncalibration_due = {day}"
    with pytest.raises(InputError, match="calibration_due"):
        parse_bench(f"[channels.speed]\n{keys}")


def test_an_overdue_instrument_is_on_page_1_and_in_its_table(typed, tmp_path, charts):
    keys = "serial_number = 4471\ncalibration_date = 2019-05-02\ncalibration_due = 2020-05-02\n"
    results = load_results(typed.source, parse_bench(typed.bench.text + keys))
    first, *rest = pages_of(results, tmp_path, sections="instruments", **ALONE)
    assert "Active power: calibration overdue" in first
    assert "4471 2 May 2019 2 May 2020, OVERDUE" in rest[0]


@pytest.mark.parametrize("dip", [0.0, 0.06])
def test_key_results_have_the_best_points_head_and_say_if_it_is_off_the_curve(tmp_path, dip):
    """A parabola cannot follow a dip in one head, and in one efficiency."""

    def head(flow):
        return (40 - 0.01 * flow**2) * (1 - dip * (flow == 38))

    def efficiency(flow):
        return 0.7 * (1 - (flow / 30 - 1) ** 2) * (1 - 3 * dip * (flow == 14))

    study = study_results(curve_results(tmp_path, (6, 14, 22, 30, 38, 46), head, efficiency))
    table, notes, _estimated = key_results(study, DisplayUnits())
    shown = dict(zip(table.headings, table.text_rows()[0], strict=True))
    assert float(shown["Head (m)"]) == pytest.approx(study.best_point().head, abs=0.005)
    assert any("not the drawn curve" in note for note in notes) == bool(dip)
