import pytest

from daq.errors import InputError
from daq.plan import parse_plan


def test_flows_nest_in_frequencies_and_follow_affinity():
    steps = parse_plan(
        '[[sweeps]]\nfrequencies = ["60 Hz", "30 Hz"]\nflows = ["open", "72 m3/h", "closed"]\n'
        "scale_flows = true\nrepeats = 2"
    ).steps
    once = [(60, None), (60, 0.02), (60, 0), (30, None), (30, 0.01), (30, 0)]
    assert [(step.frequency, step.flow) for step in steps] == once * 2
    assert [step.valve_open for step in steps[:3]] == [True, False, False]
    assert [step.repeat for step in steps] == [1] * 6 + [2] * 6


def test_an_arrangement_is_the_default_label():
    (step,) = parse_plan('[[sweeps]]\narrangement = "series"\npositions = 1').steps
    assert (step.label, step.position) == ("series", (1, 1))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "sweeps: this key is required"),
        ("[[sweeps]]", "needs flows"),
        (
            '[[sweeps]]\npositions = 2\n[[sweeps]]\nflows = ["1 L/s", "2"]',
            r"line 4, sweeps\[2\].flows\[2\]",
        ),
        ('[[sweeps]]\nfrequencies = ["60 Hz"]\nspeeds = ["900 rpm"]', "not both"),
        ('[[sweeps]]\nflows = ["-1 L/s"]', "at least 0"),
        ('[[sweeps]]\nflows = ["open"]\nnpsh = ["3 m"]', "holds a flow"),
        ("[[sweeps]]\npositions = 1000\nrepeats = 100", "at most 2000 steps"),
    ],
)
def test_errors(text, words):
    with pytest.raises(InputError, match=words):
        parse_plan(text)
