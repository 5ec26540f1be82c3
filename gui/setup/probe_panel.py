"""The button that tries an instrument or a channel, and what it finds."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QLabel, QWidget

from daq.acquisition.diagnosis import Diagnosis
from daq.bench import Bench
from daq.config import ConfigError
from daq.errors import InputError
from daq.forms.channels import display_units
from daq.forms.entries import show_number
from daq.forms.probing import Probe
from daq.forms.sources import output_words
from daq.forms.wording import for_form
from daq.i18n import _
from daq.stream.wording import describe_event, plain_problem
from daq.units import ROLES, DisplayUnits, quantity_name
from gui.common.dialogs import confirm, error_words
from gui.common.tasks import run_task
from gui.common.theme import Status
from gui.common.widgets import button, column, label, row, show_status
from gui.setup.display_row import DisplayRow
from gui.setup.editing import Editing

_LONGEST_WATCH = 120.0
_REFRESH_MS = 150
_WORST_FIRST = (Status.BAD, Status.WARNING, Status.INFO, Status.GOOD)


class ProbePanel(QWidget):
    """`bench` gives the part to try. Each of `channels` can be compared with its display.

    With `zeroed`, it can take its one channel's zero too.
    """

    #: The bench has been changed so that a channel should agree with its display. Build the form
    #: again, and its new panel compares them.
    mended = Signal()

    def __init__(
        self,
        editing: Editing,
        bench: Callable[[], Bench],
        channels: Iterable[str],
        zeroed: Callable[[str], object] | None = None,
        *,
        action: str = "",
    ) -> None:
        super().__init__()
        self._editing, self._bench, self._zeroed = editing, bench, zeroed
        self._probe: Probe | None = None
        self._action = action or _("Test it")
        self._test = button(self._action, self._toggle)
        bench_draft = editing.bench
        self.rows = [
            DisplayRow(editing, name, display_units(bench_draft, name, bench_draft.folder))
            for name in channels
        ]
        self._waiting: list[DisplayRow] = []
        for each in self.rows:
            each.compare_requested.connect(partial(self._compare_soon, each))
            each.mended.connect(partial(self._after_mend, each))
            each.reading.setFixedHeight(_height_of(each.reading, lines=1))
            each.reading.setVisible(len(self.rows) > 1)
        self._zero = button(_("Zero now…"), self._take_zero)
        self._words = label(role="banner", wrap=True)
        # The rows are typed in while the readings change, so only what is below them may grow.
        self._words.setMinimumHeight(_height_of(self._words, lines=2))
        self._details = label(wrap=True)
        layout = row(column(row(self._test, self._zero), None), self._words)
        layout.setStretch(1, 1)
        self.setLayout(column(layout, *self.rows, self._details))
        self._zero.setVisible(zeroed is not None)
        self._timer = QTimer(self, interval=_REFRESH_MS)
        self._timer.timeout.connect(self._show_latest)
        self.reset()
        editing.checked.connect(self._drop_if_edited)
        self._tried = editing.bench.text
        QTimer.singleShot(0, self, self._compare_again)

    def reset(self) -> None:
        if probe := self._probe:
            probe.stop()
        self._idle()
        self._say(probe, Status.IDLE, [_("Compare the reading with the instrument's display.")])

    def _say(self, probe: Probe | None, status: Status, lines: list[str]) -> None:
        """A motor that was left running comes first, even once the reading has stopped."""
        alarms = [describe_event(alarm) for alarm in probe.alarms] if probe else []
        first, *rest = "\n".join(dict.fromkeys([*alarms, *lines])).splitlines()
        above = max(len(alarms) - 1, 0) if self.rows else len(rest)
        headline, details = [first, *rest[:above]], rest[above:]
        if details and len(self.rows) > 1 and status in (Status.BAD, Status.WARNING):
            headline.append(_("There is more below the list."))
        show_status(self._words, Status.BAD if alarms else status, "\n".join(headline))
        self._details.setText("\n".join(details))
        self._details.setVisible(bool(details))

    def hideEvent(self, event: QHideEvent) -> None:
        self.reset()

    def _drop_if_edited(self) -> None:
        """A reading taken with other settings says nothing about these."""
        if self._tried != self._editing.bench.text:
            self._tried = self._editing.bench.text
            self.reset()
            for each in self.rows:
                each.show_record()

    def _idle(self) -> None:
        self._probe = None
        while self._waiting:
            self._waiting.pop().show_record()
        self._timer.stop()
        for each in self.rows:
            each.reading.setText("")
        self._test.setText(self._action)

    def _toggle(self) -> None:
        if self._probe:
            self.reset()
        else:
            self.watch()

    def watch(self) -> None:
        self._start(lambda probe: probe.watch(_LONGEST_WATCH), lambda _nothing: self.reset())

    def _compare_soon(self, asking: DisplayRow) -> None:
        self._editing.check()
        if not self._probe:
            self.watch()
        if self._probe and asking not in self._waiting:
            self._waiting.append(asking)
            asking.wait()

    def _compare(self, probe: Probe) -> None:
        self._drop_if_edited()
        for each in [each for each in self._waiting if probe.has_heard(each.channel)]:
            self._waiting.remove(each)
            each.compare(probe.bench, probe.recent(each.channel))
            # The record of a check is no change of settings.
            self._tried = self._editing.bench.text
            self._editing.check_soon()

    def _after_mend(self, mended: DisplayRow) -> None:
        self._editing.to_compare[mended.channel] = mended.entry
        self.mended.emit()

    def _compare_again(self) -> None:
        """A mend counts as a check only once the instrument has been read with it."""
        for each in self.rows:
            if entry := self._editing.to_compare.pop(each.channel, None):
                each.entry = entry
                self._compare_soon(each)

    def _take_zero(self) -> None:
        how = _("Stop the pump, and leave the sensor with no load and open to the air.")
        if self._zeroed and confirm(self, _("Take this channel's zero?"), how, _("Take the zero")):
            self._start(Probe.zero, self._zeroed)

    def _start(self, work: Callable[[Probe], Any], done: Callable[[Any], object]) -> None:
        self.reset()
        self._editing.check()
        self._tried = self._editing.bench.text
        try:
            probe = Probe(self._bench(), self._editing.probe)
        except InputError as error:
            self._fail(error)
            return
        self._editing.probe = self._probe = probe

        def ended(handle: Callable[[Any], object]) -> Callable[[Any], object]:
            return lambda outcome: self._probe is probe and handle(outcome)

        self.destroyed.connect(lambda: probe.stop())
        run_task(self, lambda _task: work(probe), ended(done), on_error=ended(self._fail))
        self._test.setText(_("Stop reading"))
        show_status(self._words, Status.INFO, _("Connecting…"))
        self._timer.start()

    def _fail(self, error: Exception) -> None:
        probe = self._probe
        latest = probe.latest if probe else []
        self._idle()
        words = error_words(error)
        if isinstance(error, ConfigError):
            words = _("Mend the settings of the instrument and its channels first.")
        advice = [_describe(each, self._editing.units) for each in latest if each.problem]
        self._say(probe, Status.BAD, [words, *advice])

    def _show_latest(self) -> None:
        if not (self._probe and (found := self._probe.latest)):
            return
        worst, *others = sorted(found, key=lambda each: _WORST_FIRST.index(_status(each)))
        units = self._editing.units
        lines = [_describe(worst, units)]
        with_rows = {each.channel: each for each in self.rows}
        for each in others:
            words = f"{_status(each).symbol} {_describe(each, units)}"
            if "\n" in words or each.problem or each.channel.name not in with_rows:
                lines.append(words)
        for each in found:
            if its_row := with_rows.get(each.channel.name):
                reading = _describe(each, units).splitlines()[0]
                its_row.reading.setText(f"{_status(each).symbol} {reading}")
        lines += [each.identity for each in found if each.identity]
        self._say(self._probe, _status(worst), lines)
        self._compare(self._probe)


def _height_of(words: QLabel, *, lines: int) -> int:
    """With room for the symbols, which may come from a taller font."""
    words.ensurePolished()
    margins = words.contentsMargins()
    return round(1.25 * lines * words.fontMetrics().height()) + margins.top() + margins.bottom()


def _status(found: Diagnosis) -> Status:
    if found.counting:
        return Status.INFO
    return Status.BAD if found.problem else Status.WARNING if found.advice else Status.GOOD


def _describe(found: Diagnosis, units: DisplayUnits) -> str:
    channel, reading = found.channel, plain_problem(found.problem, found.detail)
    is_unassigned = channel.name == channel.output and channel.name not in ROLES
    name = output_words(channel.output) if is_unassigned else quantity_name(channel.name)
    if found.raw is not None:
        if channel.name not in ROLES:
            units = DisplayUnits({channel.name: channel.unit.symbol})
        reading = units.text(channel.name, found.value)
        if channel.calibration or channel.zero or channel.raw_unit != units.unit(channel.name):
            raw = f"{show_number(float(f'{found.raw:.5g}'))} {channel.raw_unit.symbol}"
            reading = _("{value} (read as {raw})").format(value=reading, raw=raw)
    advice = [for_form(each, ["instruments"]) for each in found.advice]
    return "\n".join([f"{name}: {reading}", *advice])
