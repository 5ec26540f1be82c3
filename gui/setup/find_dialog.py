"""“Find instruments”: search one port, and choose what to add to the bench."""

import threading
from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QFrame,
    QLabel,
    QLineEdit,
    QProgressBar,
    QScrollArea,
    QWidget,
)

from daq.errors import InputError
from daq.forms import search_words as words
from daq.forms.instruments import port_choices
from daq.forms.port_search import (
    Candidate,
    Ending,
    Finding,
    Progress,
    SearchResult,
    checked_port,
    parse_addresses,
    search_port,
    watch_found,
)
from daq.i18n import _, ngettext
from gui.common.dialogs import discard, error_words, run_dialog
from gui.common.tasks import Task, run_task
from gui.common.theme import Status
from gui.common.widgets import button, card, column, label, literal, row, show_status
from gui.setup.editing import Editing
from gui.setup.editors import SuggestingEditor

_REFRESH_MS = 100
_STEPS = 1000


def find_instruments(parent: QWidget, editing: Editing, port: str) -> list[tuple[str, Candidate]]:
    """What the user chose to add, each with its port. `port` is the one to offer first."""
    dialog = FindDialog(parent, editing, port)
    chosen = dialog.chosen if run_dialog(dialog) else []
    discard(dialog)
    return chosen


class FindDialog(QDialog):
    """After a search it keeps reading what was found. Closing it waits until the port is free."""

    def __init__(self, parent: QWidget, editing: Editing, port: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(_("Find instruments"))
        self._editing = editing
        self._searched = ""
        self._stopping: threading.Event | None = None
        self._watching: threading.Event | None = None
        self._port_in_use = threading.Lock()
        self._latest: Progress | None = None
        self._read_again: Sequence[Finding] = ()
        self._readings: list[QLabel] = []
        self._closing_with: int | None = None
        self._boxes: list[dict[QCheckBox, Candidate]] = []

        self.port = SuggestingEditor((), port)
        self.port.chooser.setAccessibleName(_("Port"))
        run_task(self.port, lambda _task: port_choices(), self.port.suggest)
        self.addresses = QLineEdit(placeholderText=_("such as 17 or 11-40"))
        self.addresses.setAccessibleName(_("Address, if above 10"))
        self._search = button(_("Start searching"), self._toggle, "primary", once=True)
        self._search.setDefault(True)
        self._add = button(_("Add to the bench"), self.accept)
        self._bar = QProgressBar(textVisible=False, maximum=_STEPS)
        self._status = label(role="banner", wrap=True)
        self._timer = QTimer(self, interval=_REFRESH_MS)
        self._timer.timeout.connect(self._show_progress)
        self._list = QScrollArea(widgetResizable=True)
        self._list.setFrameShape(QFrame.Shape.NoFrame)
        self._lay_out()
        self._clear()

    @property
    def chosen(self) -> list[tuple[str, Candidate]]:
        pairs = (pair for boxes in self._boxes for pair in boxes.items())
        return [(self._searched, candidate) for box, candidate in pairs if box.isChecked()]

    def done(self, result: int) -> None:
        if stopping := self._stopping or self._watching:
            self._closing_with = result
            stopping.set()
        else:
            super().done(result)

    def _lay_out(self) -> None:
        caution = label(role="banner", wrap=True)
        show_status(caution, Status.WARNING, _(words.CAUTION))
        fields = row(
            column(label(_("Port")), self.port, spacing=3),
            column(label(_("Address, if above 10")), self.addresses, spacing=3),
            column(label(), self._search, spacing=3),
        )
        fields.setStretch(0, 1)
        buttons = row(None, self._add, button(_("Close"), self.reject))
        layout = column(caution, fields, self._bar, self._status, self._list, buttons, spacing=10)
        layout.setStretchFactor(self._list, 1)
        layout.setContentsMargins(20, 18, 20, 16)
        self.setLayout(layout)
        self.resize(860, 620)

    def _clear(self) -> None:
        if self._watching:
            self._watching.set()
        self._boxes, self._readings, self._read_again = [], [], ()
        self._latest = self._watching = None
        self._cards = column(None)
        holder = QWidget()
        holder.setLayout(self._cards)
        self._list.setWidget(holder)
        self._bar.setValue(0)
        self._add.setEnabled(False)
        show_status(self._status, Status.IDLE, _("Choose the port, and start searching."))

    def _toggle(self) -> None:
        if self._stopping:
            self._stopping.set()
            return
        try:
            port = checked_port(self.port.value() or "")
            addresses = parse_addresses(self.addresses.text())
        except InputError as error:
            show_status(self._status, Status.BAD, error_words(error))
            return
        self._clear()
        self._searched, stopping, probe = port, threading.Event(), self._editing.probe

        def note(progress: Progress) -> None:
            self._latest = progress

        def work(task: Task) -> SearchResult:
            if probe:
                probe.wait()
            with self._port_in_use:
                return search_port(
                    port,
                    addresses,
                    on_progress=note,
                    cancelled=lambda: stopping.is_set() or task.cancelled,
                )

        self.destroyed.connect(lambda: stopping.set())
        self._set_searching(stopping)
        show_status(self._status, Status.INFO, _("Connecting…"))
        run_task(self, work, self._finish, on_error=self._fail)

    def _set_searching(self, stopping: threading.Event | None) -> None:
        self._stopping = stopping
        self._search.setText(_("Stop searching") if stopping else _("Start searching"))
        self.port.setEnabled(not stopping)
        self.addresses.setEnabled(not stopping)
        if stopping:
            self._timer.start()
            return
        self._timer.stop()
        if self._closing_with is not None:
            self.done(self._closing_with)

    def _show_progress(self) -> None:
        if self._watching:
            candidates = (each for finding in self._read_again for each in finding.candidates)
            for line, candidate in zip(self._readings, candidates, strict=False):
                line.setText(words.readings_words(candidate))
        elif progress := self._latest:
            self._bar.setValue(round(progress.done * _STEPS))
            show_status(self._status, Status.INFO, words.progress_words(progress))
            self._list_new(progress.findings)

    def _finish(self, result: SearchResult) -> None:
        live = result.can_be_watched and self._closing_with is None
        self._show_result(result, live=live)
        self._set_searching(None)
        if live:
            self._watch(result)

    def _watch(self, result: SearchResult) -> None:
        self._watching = stopping = threading.Event()

        def note(findings: Sequence[Finding]) -> None:
            if not stopping.is_set():
                self._read_again = findings

        def work(task: Task) -> Ending:
            with self._port_in_use:
                return watch_found(result, note, lambda: stopping.is_set() or task.cancelled)

        def ended(outcome: Ending | Exception) -> None:
            if self._watching is not stopping:
                return  # a new search has the port
            self._watching = None
            if isinstance(outcome, Exception):
                self._fail(outcome)
                return
            if outcome is not Ending.CANCELLED:
                self._show_result(replace(result, ending=outcome), live=False)
            self._set_searching(None)

        self.destroyed.connect(lambda: stopping.set())
        self._timer.start()
        run_task(self, work, ended, on_error=ended)

    def _show_result(self, result: SearchResult, *, live: bool) -> None:
        if result.ending in (Ending.LEFT_RUNNING, Ending.MOTOR_RUNNING, Ending.OTHER_MASTER):
            self._closing_with = None  # the warning must be seen first
        if self._closing_with is None:
            self._list_new(result.findings)
        self._bar.setValue(_STEPS)
        count = len(result.findings)
        found = ngettext("{count} instrument found.", "{count} instruments found.", count)
        lines = [f"{found.format(count=count)} {words.freshness_words(live=live)}"] if count else []
        status = Status.WARNING if result.warnings else Status.GOOD
        if result.ending is Ending.LEFT_RUNNING:
            status = Status.BAD
        show_status(self._status, status, "\n".join([*lines, *result.warnings]))

    def _fail(self, error: Exception) -> None:
        show_status(self._status, Status.BAD, error_words(error))
        self._set_searching(None)

    def _list_new(self, findings: Sequence[Finding]) -> None:
        for finding in findings[len(self._boxes) :]:
            self._cards.insertWidget(len(self._boxes), self._card(finding))
        self._add.setEnabled(bool(self.chosen))

    def _card(self, finding: Finding) -> QWidget:
        """A guess is never ticked: that choice is the user's."""
        certainty = label(wrap=True)
        is_known = any(each.identified for each in finding.candidates)
        show_status(
            certainty, Status.GOOD if is_known else Status.WARNING, words.certainty_words(finding)
        )
        layout = column(label(words.place_words(finding), "heading"), certainty, spacing=4)
        if finding.said:
            layout.insertWidget(1, label(finding.said, "muted", wrap=True))
        boxes: dict[QCheckBox, Candidate] = {}
        for candidate in finding.candidates:
            box = QCheckBox(literal(words.candidate_title(candidate)))
            box.setChecked(candidate.identified)
            box.toggled.connect(lambda _ticked, box=box: self._on_tick(box, boxes))
            boxes[box] = candidate
            readings = label(words.readings_words(candidate), "muted", wrap=True)
            readings.setIndent(26)
            self._readings.append(readings)
            layout.addWidget(box)
            layout.addWidget(readings)
        self._boxes.append(boxes)
        return card(layout)

    def _on_tick(self, box: QCheckBox, alternatives: dict[QCheckBox, Candidate]) -> None:
        for other in alternatives:
            if box.isChecked() and other is not box:
                other.setChecked(False)
        self._add.setEnabled(bool(self.chosen))
