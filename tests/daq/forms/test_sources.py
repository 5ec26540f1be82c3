import pytest

from daq.bench import parse_bench
from daq.forms import Document, instruments, readings
from daq.forms.channels import channel_fields
from daq.forms.expected_results import expected_results
from daq.forms.sources import all_sources
from daq.i18n import set_language


def bench_with(*drivers):
    document = Document("")
    for driver in drivers:
        name = instruments.add_instrument(document, driver)
        readings.accept_plain_proposals(document, name, None)
    return document


def offered(document, channel):
    choices = readings.origin_field(document, channel, all_sources(document, None)).choices
    return [words for source, words in choices if "." in source]


def test_sources_are_filtered_by_quantity_and_worded():
    bench = bench_with("tuf2000", "keller30", "keller30", "pm5100", "adam4080")
    set_language("pt_BR")
    counters = ["ADAM-4080: Contador 0 (Hz)", "ADAM-4080: Contador 1 (Hz)"]
    assert offered(bench, "flow") == ["TUF-2000M: Vazão (m³/h)", *counters]
    assert offered(bench, "discharge_pressure")[:2] == [
        "Keller Series 30: Pressão (bar)",
        "Keller Series 30 (2): Pressão (bar)",
    ]
    # A status code and a pipe's bore have the right units, and are no power factor or head.
    assert len(offered(bench, "power_factor")) == 1 + len(counters)
    assert offered(bench, "head") == counters


def test_a_formula_opens_every_source_as_for_an_orifice():
    bench = bench_with("keller30")
    bench.set(("channels", "flow", "source"), "manual")
    assert "keller30.pressure" not in dict(channel_fields(bench, "flow", None)["source"].choices)
    bench.set(("channels", "flow", "calibration"), {"type": "power"})
    assert "keller30.pressure" in dict(channel_fields(bench, "flow", None)["source"].choices)


@pytest.mark.parametrize(
    ("driver", "taken", "also_offered"),
    [
        ("ifc300", ["flow"], []),
        ("tds100", ["flow"], []),
        ("keller30", [], ["suction_pressure", "discharge_pressure", "temperature"]),
        ("sdm630", ["active_power"], ["power_factor", "frequency"]),
        ("cfw11", ["frequency"], ["current", "voltage"]),
        ("waveshare8ch", [], []),
    ],
)
def test_only_what_is_certain_is_taken_unasked(driver, taken, also_offered):
    bench = bench_with(driver)
    assert bench.names(("channels",)) == taken
    proposed = [each.channel for each in readings.proposals(bench, driver, None)]
    assert proposed == taken + also_offered
    assert bench.get(("drive",)) == ({"instrument": driver} if driver == "cfw11" else None)


def test_a_described_channel_is_not_taken_over():
    bench = Document('[channels.flow]\nunit = "L/s"\n')
    readings.accept_plain_proposals(bench, instruments.add_instrument(bench, "tuf2000"), None)
    assert bench.get(("channels", "flow")) == {"unit": "L/s"}


def test_a_profile_that_no_code_knows_is_sorted_by_its_names_and_units():
    bench = Document("""
        [instruments.panel]
        driver = "modbus"
        profile.outputs.flow = { address = 0, unit = "L/s" }
        profile.outputs.p_in = { address = 1, unit = "bar" }
    """)
    assert [each.channel for each in readings.proposals(bench, "panel", None)] == ["flow"]
    assert offered(bench, "flow") == ["panel: Flow (L/s)"]
    assert offered(bench, "suction_pressure") == ["panel: p_in (bar)"]


def test_power_read_after_the_drive_is_queried_before_the_test():
    bench = bench_with("cfw500")
    bench.set(("instruments", "cfw500", "port"), "loop://")
    readings.set_origin(bench, "active_power", "cfw500.output_power", all_sources(bench, None))
    assert "after the drive" in " ".join(expected_results(parse_bench(bench.text), None).notes)
    bench.set(("drive", "efficiency"), 1)
    assert "after the drive" not in " ".join(expected_results(parse_bench(bench.text), None).notes)
