"""The plan file: the steps of a test, and when a step counts as steady."""

from daq.plan.steps import (
    Plan as Plan,
    Step as Step,
    load_plan as load_plan,
    parse_plan as parse_plan,
)
