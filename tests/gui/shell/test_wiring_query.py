"""The window asks before starting a test whose roles share an output."""

from daq.bench import parse_bench
from daq.plan import parse_plan
from gui.setup import StartRequest
from tests.daq.rigs import DEMO, THREE_FLOWS


def test_two_roles_from_one_output_are_queried_and_cancel_starts_nothing(operator, answers):
    bench = parse_bench(DEMO.replace('"suction.pressure"', '"discharge.pressure"'))
    answers.press("Cancel")
    request = StartRequest(bench, parse_plan(THREE_FLOWS), operator.path, True, {}, True)
    operator.window.flows.start(request)
    operator.settle()
    assert "discharge.pressure" in str(answers.seen)
    assert not operator.path.exists()
