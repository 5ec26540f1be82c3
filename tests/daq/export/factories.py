"""Results to export. The run is simulated; the tables are made from stated equations."""

from pypdf import PdfReader

from daq.bench import parse_bench
from daq.cli.terminal_test import conduct_unattended
from daq.examples import example_folder
from daq.export import ExportOptions, export_results
from daq.plan import parse_plan
from daq.results import load_results
from daq.results.revisions import exclude_point
from daq.session import start_session
from daq.stream import ManualClock

HOSTILE = '=HYPERLINK("x");<b>&amp; $\\frac$ ação'
PLAN = """
[[sweeps]]
frequencies = ["60 Hz", "50 Hz"]
flows = ["100 m3/h", "84 m3/h", "78 m3/h", "50 m3/h", "25 m3/h", "closed"]
scale_flows = true
"""
BENCH = """
[water]
density = "1000 kg/m3"
[taps]
suction_reference = "vacuum"
suction_bore = "100 mm"
discharge_bore = "65 mm"
height_difference = "0.3 m"
[motor]
rated_power = "40 cv"
efficiency = { 50 = 0.87, 75 = 0.90, 100 = 0.91 }
[channels.flow]
unit = "m3/h"
accuracy = "1 % of reading"
[channels.discharge_pressure]
unit = "kPa"
calibration = { type = "linear", slope = 1.02, unit = "kPa" }
[channels.bearing]
unit = "degC"
accuracy = "1 degC"
"""
READINGS = """Label,Flow (m3/h),Suction pressure (kPa),Discharge pressure (kPa),\
Active power (kW),bearing (°C)
@a,0,5,800,14,40
+b,40,12,770,21,41
-c,80,29,650,27.5,
'd,100,40,540,30,43
"""


def simulated_run(path):
    text = (example_folder("demo") / "bench.toml").read_text(encoding="utf-8")
    bench = parse_bench(text + f"\n[report]\nlaboratory = '{HOSTILE}'\n")
    session = start_session(bench, parse_plan(PLAN), path, simulate=True, clock=ManualClock())
    assert not conduct_unattended(session, [], brief=True)
    exclude_point(path, 11, HOSTILE)
    return path


def table_results(folder, text=READINGS, bench=BENCH):
    (folder / "readings.csv").write_text(text, encoding="utf-8")
    return load_results(folder / "readings.csv", parse_bench(bench))


def curve_results(folder, flows, head, efficiency=None, bench=""):
    """Flows in m³/h; `head` and `efficiency` are functions of them. The water is 1000 kg/m³."""
    lines = ["Flow (m3/h),Head (m),Speed (rpm),Shaft power (W)"]
    for flow in flows:
        hydraulic = 9810 * flow / 3600 * head(flow)
        power = f"{hydraulic / efficiency(flow):.6f}" if efficiency and flow else ""
        lines.append(f"{flow:.6f},{head(flow):.6f},3500,{power}")
    return table_results(folder, "\n".join(lines), '[water]\ndensity = "1000 kg/m3"\n' + bench)


def pages_of(results, folder, **options):
    """The text of each page of the report, which is left in the folder as r.pdf."""
    export_results(results, folder / "r.pdf", options=ExportOptions(**options), force=True)
    return [" ".join(page.extract_text().split()) for page in PdfReader(folder / "r.pdf").pages]
