"""Benches and plans as people type and paste them."""

import pytest

from daq import InputError, load_bench
from daq.bench import parse_bench
from daq.forms.drafts import open_drafts
from daq.plan import load_plan

NO_BREAK = "\xa0"


@pytest.fixture
def file(tmp_path):
    def write(text):
        (tmp_path / "file.toml").write_text(text, encoding="utf-8")
        return tmp_path / "file.toml"

    return write


def code_of_refusal(load, path):
    with pytest.raises(InputError) as caught:
        load(path)
    return caught.value.code


@pytest.mark.parametrize("written", ['"1"', "'1'", '"1.0"', "1"])
def test_the_format_may_be_in_quotes(file, written):
    assert load_bench(file(f"format = {written}")).sections.format == 1
    assert len(load_plan(file(f"format = {written}\n[[sweeps]]\npositions = 3")).steps) == 3


def test_a_newer_format_in_quotes_is_still_newer(file):
    assert code_of_refusal(load_bench, file('format = "2"')) == "newer_format"


@pytest.mark.parametrize("space", [NO_BREAK, "\u202f", "\u2009"])
def test_no_break_spaces_are_spaces(file, space):
    text = """name = "A # B"  # João's "rig"
[taps]
  height_difference = "0,3 m"
[channels.flow]
unit = 'L/s'
accuracy = "2 % of reading"
""".replace(" ", space)
    bench = load_bench(file(text))
    assert bench.name == f"A{space}#{space}B"
    assert bench.setup.taps.height_difference == 0.3
    assert bench.channels["flow"].error_of_reading == 0.02
    assert open_drafts(file(text))[0].get(("channels", "flow", "unit")) == "L/s"


def test_no_break_spaces_in_a_plan(file):
    text = '[[sweeps]]\narrangement = "pump 1"\nflows = [ "2 L/s", "closed" ]'
    plan = load_plan(file(text.replace(" ", NO_BREAK)))
    assert [step.flow for step in plan.steps] == [0.002, 0]


def test_curly_quotes_are_named(file):
    with pytest.raises(InputError, match=r"line 1.*straight quotes"):
        load_bench(file("name = “Rig”"))


@pytest.mark.parametrize("load", [load_bench, load_plan])
@pytest.mark.parametrize("text", ["", "\ufeff", f" {NO_BREAK}\n", "# my bench\n"])
def test_an_empty_file_is_refused(file, load, text):
    assert code_of_refusal(load, file(text)) == "empty_file"


def test_the_empty_bench_of_a_run_is_accepted():
    assert parse_bench("", raw_units={}).channels == {}


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("[taps]\nsuction_bor = '1 m'", "unknown_key"),
        ("[taps]\nsuction_bore = '1 bar'", "wrong_unit"),
        ("[channels.flow]\nsource = 'meter.flow'", "unknown_instrument"),
        ("[instruments.meter]\nport = 'COM3'", "key_missing"),
        ("name = 3", "invalid_value"),
    ],
)
def test_a_fault_has_its_code(file, text, code):
    assert code_of_refusal(load_bench, file(text)) == code
