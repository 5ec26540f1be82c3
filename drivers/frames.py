"""The frames of a stream, reduced to one reading for each output."""

from collections.abc import Iterable, Mapping

from drivers.readings import Problem, Reading


def latest_readings(frames: Iterable[Mapping[str, Reading]]) -> dict[str, Reading]:
    """Each output's last reading, except that a later one never hides a change of unit."""
    latest: dict[str, Reading] = {}
    for readings in frames:
        for name, reading in readings.items():
            if name not in latest or latest[name].problem is not Problem.UNIT_CHANGED:
                latest[name] = reading
    return latest
