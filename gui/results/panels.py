"""The studies that need more than the test: a few inputs above the one section view."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, ClassVar, Self

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QCheckBox, QLayout, QWidget

from daq.errors import InputError
from daq.history.repeating import repeated_test
from daq.i18n import N_, _
from daq.limits import HOURS_IN_A_YEAR, MOST_PUMPS
from daq.report.elements import Section
from daq.results import Results
from daq.study import (
    Arrangement,
    ScheduleStudy,
    combine_pumps,
    compare_tests,
    study_schedule,
    study_system,
)
from daq.study.messages import label_words
from daq.units import find_unit
from gui.common.dialogs import problem_words
from gui.common.preferences import Preferences
from gui.common.tasks import run_task
from gui.common.theme import Status
from gui.common.widgets import card, column, row
from gui.results.demand import DemandChoice
from gui.results.fields import Choice, Chosen, Number, titled
from gui.results.latest import Latest
from gui.results.options import Options
from gui.results.other_tests import OtherTests
from gui.results.saving import Saver
from gui.results.section_view import SectionView
from gui.results.studying import AnyStudy, window_sections

#: The study to make off the window's thread, or what the user has yet to give.
Work = Callable[[], AnyStudy] | str


class Panel(QWidget):
    """Computes only while it is on show."""

    key: ClassVar[str]
    title: ClassVar[str]

    def __init__(self, preferences: Preferences, options: Options, saver: Saver) -> None:
        super().__init__()
        self._preferences, self._options, self._saver = preferences, options, saver
        #: What is on show, once it has been computed.
        self.study: AnyStudy | None = None
        self._results: Results | None = None
        self._stale = True
        self._fields: list[Any] = []
        self._shown_in: list[tuple[Number, str]] = []
        self.label: Choice[str | None] = Choice()
        self.label.setSizeAdjustPolicy(
            Choice.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.label.setMinimumContentsLength(10)
        self.view, self._latest = SectionView(saver), Latest()
        self._latest.cancelled.connect(self._cancelled)
        *rows, last = self._inputs()
        lines = [row(*each, None, spacing=14) for each in rows]
        inputs = column(*lines, row(*last, None, self._latest, spacing=14), spacing=6)
        self.setLayout(column(card(inputs, 8), self.view))

    def set_results(self, results: Results) -> None:
        self._results, self._stale, self.study = results, True, None
        self._latest.drop()
        self.view.show_reason(Status.INFO, _("Computing…"))
        labels = dict.fromkeys(point.label for point in results.points if point.label)
        self.label.offer([(_("Automatic"), None), *((label_words(each), each) for each in labels)])
        self.label.setEnabled(len(labels) > 1)
        for field in self._fields:
            if isinstance(field, OtherTests):
                field.folder = results.source.parent if results.source else None

    def refresh(self) -> None:
        self._stale = not self.isVisible()
        if self._stale or self._results is None:
            return
        units = self._preferences.units
        for field, name in self._shown_in:
            field.set_unit(units.unit(name))
        self._latest.drop()
        self.study = None
        try:
            work = self._work(self._results)
        except InputError as error:
            self._fail(error)
            return
        if isinstance(work, str):
            self.view.show_reason(Status.INFO, work)
            return
        self._latest.run(lambda: (s := work(), window_sections(s, units)), self._done, self._fail)

    def take_place_of(self, other: Self) -> None:
        """`other` is the same panel in another language."""
        for field, old in zip(self._fields, other._fields, strict=True):
            field.copy(old)

    def forget(self) -> None:
        """Empty every input, so that none is applied to another test."""
        for field in self._fields:
            field.forget()

    def showEvent(self, event: QShowEvent) -> None:
        if self._stale:
            self.refresh()

    def _inputs(self) -> Sequence[Sequence[QLayout]]:
        """Rows of fields."""
        raise NotImplementedError

    def _work(self, results: Results) -> Work:
        raise NotImplementedError

    def _field(self, title: str, field: Number | Choice[Any] | Chosen) -> QLayout:
        self._fields.append(field)
        field.changed.connect(self.refresh)
        return titled(title, field)

    def _quantity(self, name: str, hint: str = "", *, signed: bool = False) -> Number:
        field = Number(self._preferences.units.unit(name), hint, signed=signed)
        self._shown_in.append((field, name))
        return field

    def _done(self, outcome: tuple[AnyStudy, list[Section]]) -> None:
        study, sections = outcome
        self.study = study
        simulated = study.pump.simulated if isinstance(study, ScheduleStudy) else study.simulated
        assert self._results
        name, own = self._results.name, self._results.warnings
        # The page has a button for this test's own warnings.
        told = {*own, *(f"{name}: {warning}" for warning in own)}
        warnings = [warning for warning in study.warnings if warning not in told]
        self.view.show_sections(sections, simulated=simulated, warnings=warnings)

    def _fail(self, error: Exception) -> None:
        self.view.show_reason(Status.BAD, problem_words(error))

    def _cancelled(self) -> None:
        self.view.show_reason(Status.INFO, _("Cancelled. Change a choice to compute again."))


def _counts(least: int) -> Choice[int]:
    return Choice((str(count), count) for count in range(least, MOST_PUMPS + 1))


class ComparePanel(Panel):
    """A repeated test starts out compared with the one that it repeats, as the reference."""

    key, title = "compare", N_("Compare tests")
    _is_new = True

    def forget(self) -> None:
        super().forget()
        self._is_new = True

    def take_place_of(self, other: Self) -> None:
        super().take_place_of(other)
        self._is_new = other._is_new

    def refresh(self) -> None:
        super().refresh()
        if (results := self._results) and self._is_new and self.isVisible():
            self._is_new = False
            run_task(self, lambda _task: repeated_test(results), partial(self._offer, results))

    def _offer(self, results: Results, earlier: Results | None) -> None:
        is_shown = self._results and self._results.source == results.source
        if earlier and is_shown and not self.others.tests:
            self.reference.choose(False)
            self.others.add(earlier)

    def _inputs(self) -> Sequence[Sequence[QLayout]]:
        self.others = OtherTests(self._preferences, _("No other test"))
        self.reference = Choice([(_("This test"), True), (_("The first added"), False)])
        self.hours, self.tariff = Number(most=HOURS_IN_A_YEAR), Number()
        self.flow = self._quantity("flow", _("Automatic"))
        return [
            [
                self._field(_("Other tests"), self.others),
                self._field(_("Reference"), self.reference),
                self._field(_("Label"), self.label),
            ],
            [
                self._field(_("Hours a year"), self.hours),
                self._field(_("Price of a kWh"), self.tariff),
                self._field(_("Duty flow"), self.flow),
            ],
        ]

    def _work(self, results: Results) -> Work:
        others = self.others.tests
        if not others and (self.label.value or not self.label.isEnabled()):
            return _("Add a run or a table to compare with this test.")
        if any(each.source == results.source and each.points == results.points for each in others):
            return _("This test is among the other tests. Clear them, and add a different one.")
        options = self._options.fitting()
        tests = [results, *others] if self.reference.value else [*others, results]
        return partial(
            compare_tests,
            tests,
            options,
            label=self.label.value,
            hours=self.hours.value(),
            tariff=self.tariff.value(),
            flow=self.flow.value(),
        )


class CombinePanel(Panel):
    key, title = "combine", N_("Series and parallel")

    def _inputs(self) -> Sequence[Sequence[QLayout]]:
        self.others = OtherTests(self._preferences, _("Copies of this pump"))
        self.measured = OtherTests(self._preferences, _("No other test"), several=False)
        self.count = _counts(2)
        self.arrangement: Choice[Arrangement | None] = Choice(
            [
                (_("Both"), None),
                (_("In series"), Arrangement.SERIES),
                (_("In parallel"), Arrangement.PARALLEL),
            ]
        )
        return [
            [
                self._field(_("Arrangement"), self.arrangement),
                self._field(_("Pumps"), self.count),
                self._field(_("Other pumps"), self.others),
                self._field(_("Measured together"), self.measured),
            ]
        ]

    def _work(self, results: Results) -> Work:
        others, measured = self.others.tests, self.measured.tests
        self.count.setEnabled(not others)
        options = self._options.fitting()
        return partial(
            combine_pumps,
            [results, *others],
            options,
            arrangement=self.arrangement.value,
            measured=measured[0] if measured else None,
            count=self.count.value,
        )


class SystemPanel(Panel):
    key, title = "system", N_("System curve")

    def _inputs(self) -> Sequence[Sequence[QLayout]]:
        self.static_head = self._quantity("head", _("Automatic"), signed=True)
        self.flow = self._quantity("flow")
        self.frequency = Number(find_unit("Hz"), _("As tested"))
        return [
            [
                self._field(_("Static head"), self.static_head),
                self._field(_("Flow to reach"), self.flow),
                self._field(_("Frequency"), self.frequency),
                self._field(_("Label"), self.label),
            ]
        ]

    def _work(self, results: Results) -> Work:
        frequency = self.frequency.value()
        return partial(
            study_system,
            results,
            self._options.fitting(),
            label=self.label.value,
            static_head=self.static_head.value(),
            frequencies=[frequency] if frequency else [],
            flow=self.flow.value(),
        )


class SchedulePanel(Panel):
    key, title = "schedule", N_("Speed schedule")

    def take_place_of(self, other: Self) -> None:
        super().take_place_of(other)
        self.all_running.setChecked(other.all_running.isChecked())

    def forget(self) -> None:
        super().forget()
        self.all_running.setChecked(False)

    def _inputs(self) -> Sequence[Sequence[QLayout]]:
        self.demand = DemandChoice(self._preferences, self._saver)
        self.pumps, self.all_running = _counts(1), QCheckBox(_("All always running"))
        self.all_running.clicked.connect(self.refresh)
        self.static_head = self._quantity("head", _("Automatic"), signed=True)
        self.lowest, self.highest = (Number(find_unit("Hz"), _("Automatic")) for _end in range(2))
        return [
            [
                self._field(_("Demand table"), self.demand),
                self._field(_("Pumps"), self.pumps),
                titled(_("In parallel"), self.all_running),
            ],
            [
                self._field(_("Static head"), self.static_head),
                self._field(_("Lowest frequency"), self.lowest),
                self._field(_("Highest frequency"), self.highest),
                self._field(_("Label"), self.label),
            ],
        ]

    def _work(self, results: Results) -> Work:
        if (read := self.demand.reader()) is None:
            return _(
                "Type or choose a demand table: a row for each period, under headings such as "
                "“Hour”, “Flow (m³/h)” and, if known, “Head (m)”."
            )
        schedule = partial(
            study_schedule,
            options=self._options.fitting(),
            label=self.label.value,
            static_head=self.static_head.value(),
            pumps=self.pumps.value,
            all_running=self.all_running.isChecked(),
            min_frequency=self.lowest.value(),
            max_frequency=self.highest.value(),
            file=self.demand.path,
        )
        return lambda: schedule(results, read())
