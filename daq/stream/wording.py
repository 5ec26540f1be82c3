"""Words for events. They are stored as codes, so a run reads in either language."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from daq.i18n import N_, _
from daq.stream.captures import ZEROS
from daq.stream.records import Event, EventKind
from daq.units import DisplayUnits, format_number, quantity_name
from drivers.counters import is_counting
from drivers.readings import Problem

_PROBLEMS: Mapping[str, str] = {
    Problem.PORT_NOT_FOUND: N_("the port was not found"),
    Problem.PORT_IN_USE: N_("another program is using the port"),
    Problem.DISCONNECTED: N_("the connection was lost"),
    Problem.SILENCE: N_("no answer"),
    Problem.CORRUPT_REPLY: N_("garbled reply"),
    Problem.REQUEST_REFUSED: N_("the instrument refused the request"),
    Problem.WRONG_SETUP: N_("the instrument is set up differently"),
    Problem.OUT_OF_RANGE: N_("out of range"),
    Problem.NO_DATA: N_("the instrument has no value"),
    Problem.BAD_SIGNAL: N_("bad signal"),
    Problem.SENSOR_FAULT: N_("sensor fault"),
    Problem.UNKNOWN_UNIT: N_("the display's unit does not suit this channel"),
    Problem.UNIT_CHANGED: N_("the display's unit was changed"),
    Problem.NO_UNIT: N_("neither the instrument nor the bench gives its unit"),
    Problem.WRONG_MODEL: N_("the instrument is not the model that the bench names"),
    Problem.EXTRA_LINES: N_("the reply has more lines than expected"),
    Problem.ADAPTER_UNCERTAIN: N_("this USB adapter cannot be told from another like it"),
    Problem.COMPUTER_SLEPT: N_("the computer slept or stalled, so the reading is old"),
    Problem.DRIVER_ERROR: N_("the driver has a bug; the cable is not at fault"),
    Problem.LEFT_RUNNING: N_("not read, so that the drive's watchdog stops a motor left running"),
}
# Their details are bytes and the system's English. The run keeps them, and `check` shows them.
_TECHNICAL = {
    Problem.PORT_NOT_FOUND,
    Problem.PORT_IN_USE,
    Problem.DISCONNECTED,
    Problem.SILENCE,
    Problem.CORRUPT_REPLY,
}
# The English words with which a driver may begin a detail. The rest is numbers and symbols.
_DETAIL_WORDS = (N_("exception"), N_("count"), N_("direction"))
# An event's kind, followed by its `code` if it has one.
_EVENTS: Mapping[str, str] = {
    EventKind.CONNECTED: N_("{instrument} is connected {identity}"),
    EventKind.FAULT: N_("{channel}: {problem}"),
    EventKind.RESTORED: N_("{channel}: reading again"),
    EventKind.PORT_CHANGED: N_("{instrument}: port changed from {old} to {port}"),
    EventKind.SHARED_OUTPUT: N_(
        "one output, {source}, feeds several roles ({channels}): is that intended?"
    ),
    EventKind.ZERO: N_("zeros taken"),
    "zero.skipped": N_("zeroing skipped"),
    EventKind.STEP: N_("step {step} began"),
    EventKind.STEP_ADDED: N_("step {step} added"),
    EventKind.STEP_SKIPPED: N_("step {step} skipped {reason}"),
    EventKind.TYPED: N_("{channel} typed: {raw}"),
    EventKind.TYPED_DROPPED: N_("the readings typed for this step were discarded"),
    EventKind.POINT: N_("point {number} captured"),
    "point.afterwards": N_("point {number} made afterwards from {start}–{end} s {reason}"),
    "point.retake": N_("point {number} captured in place of point {replaces}"),
    EventKind.POINT_EXCLUDED: N_("point {number} excluded {reason}"),
    EventKind.POINT_INCLUDED: N_("point {number} included again {reason}"),
    EventKind.POINT_ALWAYS_FITTED: N_("point {number} is to be fitted in any case"),
    "point_always_fitted.undo": N_("point {number} may be left out of the fits again"),
    EventKind.POINT_MOVED: N_("point {number} moved to {start}–{end} s {reason}"),
    EventKind.READING_CORRECTED: N_("reading corrected: {changes} {reason}"),
    "reading_corrected.undo": N_("correction undone: {changes}"),
    EventKind.READING_CONFIRMED: N_("point {number} was queried as off the curve, and kept"),
    EventKind.ROWS_PASTED: N_("points pasted: {numbers}"),
    "rows_pasted.undo": N_("paste undone: {numbers}"),
    EventKind.BENCH_REVISED: N_("bench revised {reason}"),
    "bench_revised.ports": N_("bench revised: only a port changed"),
    EventKind.LOG_MERGED: N_("an analyser's log was merged"),
    EventKind.NOTE: N_("note: {text}"),
    EventKind.PAUSED: N_("paused"),
    EventKind.CONTINUED: N_("continued"),
    "alarm.high": N_("ALARM: {channel} is above its limit of {limit}"),
    "alarm.low": N_("ALARM: {channel} is below its limit of {limit}"),
    "alarm.over_range": N_(
        "ALARM: {channel} is out of its instrument's range, and taken as past its limit of {limit}"
    ),
    "alarm.found_running": N_(
        "ALARM: {instrument} was found running on a serial command that this run did not give"
    ),
    "alarm.left_running": N_(
        "ALARM: THE MOTOR IS RUNNING on a serial command left in {instrument}. "
        "The program is only reading, and cannot stop it: stop it by hand"
    ),
    "drive.released": N_("{instrument} no longer runs on a serial command"),
    "alarm.guard_lost": N_("ALARM: {channel} guards the test and has no reading"),
    "alarm.shutoff": N_("ALARM: over {seconds} s at shut-off; open the valve"),
    "alarm.disk_low": N_("the disk is nearly full"),
    "alarm.disk_full": N_("ALARM: the disk is full; save the run in another folder"),
    "alarm.folder_gone": N_("ALARM: the run's folder is gone; save it in another one"),
    "drive.armed": N_("drive armed: the program starts the motor"),
    "drive.refused": N_("the drive was not armed: {why}"),
    "drive.stopping": N_("stopping the drive: {why}"),
    "drive.stopped": N_("the drive confirms that the motor has stopped"),
    "drive.unconfirmed": N_("ALARM: STOP NOT CONFIRMED. The motor may be running: stop it by hand"),
    EventKind.CLOCK_JUMP: N_("the PC slept, stalled or changed its clock, by {seconds} s"),
    EventKind.RECOVERED: N_("the run was recovered up to {duration} s"),
    "recovered.lossy": N_("the run was recovered up to {duration} s; some data was lost {gaps}"),
    "recovered.journal_missing": N_(
        "INCOMPLETE: this run was resumed, and all after {duration} s is in {journal}; put that "
        "file beside it"
    ),
    "recovered.journal_lost": N_("the journal was lost, with all it recorded after {duration} s"),
    EventKind.RESUMED: N_("the run was resumed"),
}
_WHY: Mapping[str, str] = {
    "operator": N_("the operator asked"),
    "finished": N_("the test has ended"),
    "alarm": N_("an alarm is active"),
    "found_running": N_("the motor was found running"),
    "input_ended": N_("the input has ended, so nobody could stop the motor"),
    "direction": N_(
        "it is set to turn anticlockwise ({detail}). Check the pump's arrow, and state "
        "the drive's direction in the bench"
    ),
    "reversal": N_("it is turning the other way from the direction stated in the bench"),
    "hung": N_("the program stopped responding"),
    "link": N_("communication failed"),
    "fault": N_("the drive reports fault {detail}"),
    "taken_over": N_("it was stopped or switched to local at the drive"),
    "parameters": N_("set these parameters on it: {detail}"),
    "watchdog": N_("set its serial watchdog between 1 and 30 s; it is {detail} s"),
}


def describe_problem(problem: str, detail: str = "") -> str:
    if is_counting(problem, detail):
        return _("counting the first pulses")
    words = _(_PROBLEMS[problem]) if problem in _PROBLEMS else problem
    first, space, rest = detail.partition(" ")
    if first in _DETAIL_WORDS:
        detail = _(first) + space + rest
    return f"{words} ({detail})" if detail else words


def plain_problem(problem: str, detail: str) -> str:
    """A problem, with its detail only if an operator can read that."""
    return describe_problem(problem, "" if problem in _TECHNICAL else detail)


def describe_event(event: Event, units: DisplayUnits | None = None) -> str:
    """One line. An event from a later version is shown by its kind."""
    template = _EVENTS.get(_template_key(event))
    if template is None:
        return event.kind
    return _(template).format_map(_fields(event.data, units or DisplayUnits())).strip()


def typed_text(raw: float | None, symbol: str) -> str:
    """A typed reading with all its figures, and its unit."""
    if raw is None:
        return _("blank")
    places = len(f"{raw:.9f}".rstrip("0").partition(".")[2])
    return format_number(raw, places) + ("" if symbol == "1" else f" {symbol}")


def _change(change: Mapping[str, Any]) -> str:
    words = _("{name} at point {number}, from {old} to {new}")
    if change["number"] == ZEROS:
        words = _("zero of {name}, from {old} to {new}")
    old, new = (typed_text(change[key], change["unit"]) for key in ("old", "new"))
    name = quantity_name(change["channel"])
    return words.format(name=name, number=change["number"], old=old, new=new)


def _template_key(event: Event) -> str:
    data = event.data
    if data.get("over_range"):
        return "alarm.over_range"
    variants = {
        "skipped": data.get("skipped"),
        "undo": data.get("undo"),
        "ports": data.get("only_ports"),
        "retake": data.get("replaces"),
        "lossy": data.get("lost_bytes") or data.get("gaps"),
    }
    code = data.get("code") or next((name for name, found in variants.items() if found), None)
    return f"{event.kind}.{code}" if code else event.kind


def _fields(data: Mapping[str, Any], units: DisplayUnits) -> Mapping[str, Any]:
    fields: dict[str, Any] = defaultdict(str, data)
    for key in ("start", "end", "duration", "seconds"):
        if key in data:
            fields[key] = format_number(data[key], 1)
    if "channel" in data:
        fields["channel"] = quantity_name(data["channel"])
    if "source" in data and "channels" in data:
        fields["channels"] = ", ".join(map(quantity_name, data["channels"]))
    if "limit" in data:
        fields["limit"] = units.text(data["channel"], data["limit"])
    if "raw" in data:
        fields["raw"] = typed_text(data["raw"], data.get("unit", "1"))
    if "changes" in data:
        fields["changes"] = "; ".join(map(_change, data["changes"]))
    if "numbers" in data:
        fields["numbers"] = ", ".join(map(str, data["numbers"]))
    if "problem" in data:
        fields["problem"] = plain_problem(data["problem"], fields["detail"])
    if identity := data.get("identity"):
        fields["identity"] = f"({_('simulated') if identity == 'simulated' else identity})"
    if data.get("why") in _WHY:
        fields["why"] = _(_WHY[data["why"]]).format(detail=fields["detail"]).strip()
    if data.get("step") is not None:
        fields["step"] = data["step"] + 1
    if data.get("reason"):
        fields["reason"] = f"({data['reason']})"
    fields["gaps"] = ", ".join(f"{start:.0f}–{end:.0f} s" for start, end in data.get("gaps", ()))
    return fields
