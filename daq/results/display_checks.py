"""The checks against the instruments' displays that hold for a run's results."""

from typing import Any

from daq.bench.display_checks import DisplayCheck, standing_checks
from daq.results.points import Results
from daq.runs import Ending


def checks_of(results: Results) -> dict[str, DisplayCheck] | None:
    """The checks that held when the run was recorded, and still hold for its bench.

    None if no real instrument was read.
    """
    header, bench = results.header, results.bench
    if header is None or header.simulated or results.ending == Ending.IMPORTED:
        return None
    then = standing_checks(header.bench, header.attachments)
    now = standing_checks(bench.text, {**header.attachments, **bench.attachments})
    return {
        name: check
        for name, check in then.items()
        if name in now and now[name].settings == check.settings
    }


def checks_json(results: Results) -> list[dict[str, Any]] | None:
    """An entry for each connected channel, checked or not. None if no real instrument was read."""
    if (checks := checks_of(results)) is None:
        return None
    return [_entry(each.name, checks.get(each.name)) for each in results.bench.live_channels]


def _entry(channel: str, check: DisplayCheck | None) -> dict[str, Any]:
    return {
        "channel": channel,
        "checked": check is not None,
        "shown": check.shown if check else None,
        "read": check.read if check else None,
        "date": check.date.isoformat() if check else None,
    }
