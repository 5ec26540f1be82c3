import pytest
from hypothesis import given, strategies as st

from daq.bench.channel_keys import ChannelSection, build_channel
from daq.errors import InputError
from daq.forms import entries
from daq.i18n import set_language
from daq.units import Kind, parse_quantity


@pytest.mark.parametrize(
    ("typed", "numbers"),
    [
        ("1,5; 2,5", [1.5, 2.5]),
        ("1,5 2,5", [1.5, 2.5]),
        ("1.5, 2.5, -3", [1.5, 2.5, -3]),
        ("1,5\t2,5\r\n3", [1.5, 2.5, 3]),
        ("100 120", [100, 120]),
        ("3 500; 3 000", [3500, 3000]),
        ("60,50,40", ["60,50,40"]),
        ("1.750; 2", ["1.750", 2]),
    ],
)
def test_a_comma_never_parts_a_list_and_doubts_are_left_to_validation(typed, numbers):
    assert entries.write_numbers(typed) == numbers


@pytest.mark.parametrize("language", ["en", "pt_BR"])
@given(st.lists(st.integers(-(10**7), 10**7).map(lambda n: n / 1000), min_size=1, max_size=4))
def test_numbers_come_back_as_they_were_shown(language, numbers):
    set_language(language)
    assert entries.write_numbers(entries.show_numbers(numbers)) == numbers


@pytest.mark.parametrize("language", ["en", "pt_BR"])
@pytest.mark.parametrize(
    ("written", "kind", "inside"),
    [
        ("1.013 bar", Kind.PRESSURE, 101_300),
        ("1.234,5 mbar", Kind.PRESSURE, 123_450),
        ("1,234.5 mbar", Kind.PRESSURE, 123_450),
        ("3 500 rpm", Kind.SPEED, 3500),
        ("4.6e-5 m", Kind.LENGTH, 4.6e-5),
        ("25 degC", Kind.TEMPERATURE, 25),
        (0.875, Kind.FRACTION, 0.875),
        ("80 mca", Kind.LENGTH, 80),
    ],
)
def test_a_quantity_keeps_its_value_through_the_form(language, written, kind, inside):
    set_language(language)
    again = entries.write_quantity(*entries.show_quantity(written, kind))
    assert parse_quantity(again, kind) == pytest.approx(inside)


def test_flows_keep_their_words_and_their_own_units():
    set_language("pt_BR")
    shown = entries.show_quantities(["open", "7.5 m3/h", "1 L/s", "closed"], Kind.FLOW)
    assert shown == ("aberto; 7,5; 1 L/s; fechado", "m³/h")
    assert entries.write_quantities(*shown) == ["open", "7,5 m³/h", "1 L/s", "closed"]


@pytest.mark.parametrize(
    ("typed", "flows"),
    [
        ("1 500", [1500]),
        ("12 000 9 500 800 0", [12000, 9500, 800, 0]),
        ("0 100 200", [0, 100, 200]),
        ("50 100 150", [50, 100, 150]),
        ("2,5 100", [2.5, 100]),
        ("5; 100", [5, 100]),
    ],
)
def test_a_space_in_the_thousands_does_not_part_a_sweep(typed, flows):
    written = entries.write_quantities(typed, "L/h")
    assert [parse_quantity(item, Kind.FLOW) * 3.6e6 for item in written] == pytest.approx(flows)


def test_an_accuracy_shown_in_portuguese_means_the_same():
    set_language("pt_BR")
    shown = entries.show_accuracy("0.05 % of reading + 0.1 % of full scale + 2 digits")
    assert shown == "0,05 % da leitura + 0,1 % da escala + 2 dígitos"
    keys = ChannelSection(unit="rpm", accuracy=shown, scale="5000 rpm", resolution="1 rpm")
    speed = build_channel("speed", keys, None)
    assert (speed.error_of_reading, speed.absolute_error) == pytest.approx((0.0005, 7))


def test_even_steps():
    assert entries.even_steps("60", "30", 4) == "60; 50; 40; 30"
    assert entries.even_steps("10", "0", 4, closes=True) == "10; 6.6670; 3.3330; closed"
    with pytest.raises(InputError, match="must differ"):
        entries.even_steps("5", "5,0", 3)
