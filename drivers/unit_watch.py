"""Detect a change of unit made on an instrument's front panel."""

from drivers.readings import Problem, Reading


class UnitWatch:
    """Voids the first reading in a new unit, so that a change on the panel leaves a trace."""

    def __init__(self) -> None:
        self._units: dict[str, str | None] = {}

    def check(self, name: str, reading: Reading) -> Reading:
        if reading.problem:
            return reading
        before = self._units.get(name, reading.unit)
        self._units[name] = reading.unit
        if before == reading.unit:
            return reading
        return Reading.invalid(Problem.UNIT_CHANGED, f"{before or '-'} → {reading.unit or '-'}")
