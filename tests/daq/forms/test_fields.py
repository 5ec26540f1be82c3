import re

import pytest

from daq.bench.sections import BenchSections
from daq.forms import Document, Entry, bench_fields, channels, instruments, new_drafts
from daq.forms.fields import fields_of
from daq.i18n import set_language
from daq.labels.drivers import driver_choices
from daq.plan.sections import PlanSections
from daq.units import Kind
from drivers.links.ports import Port
from drivers.registry import driver_names

NO_FORM = {"format", "simulated", "simulation", "display_check"}


def unworded(fields):
    for name, field in fields.items():
        if name in NO_FORM:
            continue
        if field.model and field.entry is not Entry.FILE:
            yield from unworded(fields_of(field.model, field.key))
        elif field.label == name:
            yield field.key


def test_every_key_of_benches_plans_and_drivers_has_a_label():
    missing = [*unworded(fields_of(BenchSections, (), "bench"))]
    missing += unworded(fields_of(PlanSections, (), "plan"))
    for driver in driver_names():
        document = Document("")
        name = instruments.add_instrument(document, driver)
        missing += unworded(instruments.instrument_fields(document, name))
    assert not missing
    assert all(words != driver for driver, words in driver_choices())


def test_fields_follow_the_models():
    bore, poles = bench_fields("taps")["suction_bore"], bench_fields("motor")["poles"]
    assert (bore.entry, bore.kind, bore.unit) == (Entry.QUANTITY, Kind.LENGTH, "mm")
    assert poles.entry is Entry.NUMBER
    assert bench_fields("site")["gravity"].default == "9.81"
    assert bench_fields("guarantee")["flow"].required
    assert bench_fields("pump", "catalogue")["head_coefficients"].entry is Entry.NUMBERS


def test_resolution_is_of_the_raw_reading_and_the_zero_of_the_result():
    fields = channels.channel_fields(new_drafts("two-pumps")[0], "flow", None)
    assert (fields["resolution"].unit, fields["zero"].unit) == ("mmHg", "m³/h")


def test_a_port_is_named_by_its_usb_identity_only_if_that_is_unique():
    ports = [Port("COM3", "FT232R", 0x403, 0x6001, "A5"), Port("COM4", "CH340", 0x1A86, 0x7523)]
    assert instruments.port_choices(ports) == [
        ("usb:0403:6001:A5", "COM3 · FT232R · usb:0403:6001:A5"),
        ("COM4", "COM4 · CH340 · usb:1a86:7523"),
    ]


def test_renaming_and_removing_an_instrument_leaves_no_loose_end():
    bench = new_drafts("demo")[0]
    instruments.rename_instrument(bench, "drive", "inversor")
    instruments.change_driver(bench, "meter", "tds100")
    bench.set(("channels", "speed", "high"), "3600 rpm")
    instruments.remove_instrument(bench, "tachometer")
    bench.check()
    assert bench.parsed.sections.drive.instrument == "inversor"
    assert bench.parsed.channels["frequency"].source == "inversor.frequency"
    assert bench.parsed.channels["speed"].typed


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        (("channels", "speed", "accuracy"), "1 % of scale", "Fill in the full scale too."),
        (("channels", "speed", "accuracy"), "2 digits", "Digits need the resolution, and a"),
        (("limits", "shutoff_time"), "30 s", "Fill this in, or the pump's rated flow."),
        (("drive", "allow_control"), True, "Fill this in to command the drive."),
        (("instruments", "other", "interval"), "1 s", "Fill this in."),
        (("system", "flow"), "5 L/s", "Give either pipes, or both “"),
    ],
)
def test_a_form_speaks_of_fields_and_not_of_keys(key, value, words):
    bench = new_drafts(None)[0]
    bench.set(("channels", "speed", "unit"), "rpm")
    bench.set(key, value)
    bench.check()
    english = dict(bench.problems)
    (place,) = [place for place, cause in english.items() if cause.startswith(words)]
    set_language("pt_BR")
    bench.check()
    assert bench.problems[place] != english[place]
    assert not re.search("“[a-z_]+”|chave", bench.problems[place])
