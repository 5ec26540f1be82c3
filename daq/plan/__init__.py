"""The plan file: the steps of a test, and when a step counts as steady."""

from daq.plan.steps import Plan, Step, load_plan, parse_plan

__all__ = ["Plan", "Step", "load_plan", "parse_plan"]
