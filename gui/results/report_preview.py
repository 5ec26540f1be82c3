"""The report before it is saved: a tick box for each section, and the pages that they give."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import QLabel, QListWidget, QListWidgetItem, QScrollArea, QWidget

from daq.errors import InputError
from daq.export import ExportOptions
from daq.i18n import _, language, using_language
from daq.results import Results
from gui.common.tasks import InTurn
from gui.common.widgets import button, column, label, row
from gui.common.wording import for_window

if TYPE_CHECKING:
    from daq.report.printed import PrintedTest

_PAGE_WIDTH = 640
_PAUSE_MS = 150
_KEY = Qt.ItemDataRole.UserRole


@dataclass(frozen=True)
class _Page:
    """A page of the report as it now stands. `boxes` are each section's key, title and tick."""

    picture: bytes = b""
    index: int = 0
    count: int = 0
    boxes: tuple[tuple[str, str, bool], ...] = ()
    warnings: tuple[str, ...] = ()


class _Drafts:
    """Makes the pages, on one thread at a time. The study is made once for each language."""

    def __init__(self, results_in: Callable[[str], Results]) -> None:
        self._results_in = results_in
        self._tests: dict[str, tuple[Results, PrintedTest]] = {}
        self._last: tuple[object, bytes, tuple[str, ...]] = None, b"", ()

    def page(self, code: str, options: ExportOptions, index: int, width: int) -> _Page:
        from daq.export.pdf import pump_test_pdf
        from daq.export.preview import page_count, page_picture

        try:
            results, printed = self._test(code, options)
        except InputError as error:
            return _Page(warnings=(for_window(error),))
        if self._last[0] != (asked := (code, options.sections, options.without)):
            with using_language(code):
                self._last = asked, *pump_test_pdf(results, printed, options)
        _asked, pdf, warnings = self._last
        count = page_count(pdf)
        index = min(index, count - 1)
        chosen = {each.key for each in printed.chosen(options.sections, options.without)}
        boxes = tuple((each.key, each.title, each.key in chosen) for each in printed.optional)
        told = tuple(map(for_window, warnings))
        return _Page(page_picture(pdf, index, width), index, count, boxes, told)

    def _test(self, code: str, options: ExportOptions) -> "tuple[Results, PrintedTest]":
        from daq.report.printed import printed_test
        from daq.study import study_results

        if code not in self._tests:
            results = self._results_in(code)
            with using_language(code):
                study = study_results(results, options.study)
                self._tests[code] = study.results, printed_test(study, options.units)
        return self._tests[code]


class ReportPreview(QWidget):
    """The page on show. Its `boxes` are for the dialog to place.

    `results_in` gives the results worded in a language, and is called in the background.
    """

    def __init__(self, results_in: Callable[[str], Results], options: ExportOptions) -> None:
        super().__init__()
        self._drafts, self._options, self._code = _Drafts(results_in), options, language()
        self._ticks = dict.fromkeys(options.sections, True)
        self._index = 0
        self._work = InTurn(self, self._show)
        # Several boxes ticked in a row make one report.
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._draw)
        self.boxes = QListWidget()
        self.boxes.setWordWrap(True)
        self.boxes.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.boxes.setAccessibleName(_("Sections after page 1"))
        self.boxes.itemChanged.connect(self._ticked)
        self.page = QLabel(alignment=Qt.AlignmentFlag.AlignCenter)
        self.page.setAccessibleName(_("Preview of the report"))
        self._scroll = QScrollArea(widgetResizable=True)
        self._scroll.setWidget(self.page)
        self._scroll.setMinimumSize(_PAGE_WIDTH + 24, 300)
        self.position, self.warnings = label(), label(role="muted", wrap=True)
        self.warnings.hide()
        self._back = button(_("Previous page"), partial(self._turn, -1))
        self._forward = button(_("Next page"), partial(self._turn, 1))
        turning = row(self._back, None, self.position, None, self._forward)
        self.setLayout(column(turning, self._scroll, self.warnings))

    def options(self) -> ExportOptions:
        """Those given, with the boxes that were ticked or cleared."""
        added = [key for key, ticked in self._ticks.items() if ticked]
        return replace(self._options, sections=added, without=sorted({*self._ticks} - {*added}))

    def show_in(self, code: str) -> None:
        """Draw the page on show again, in this language."""
        self._code = code
        self.position.setText(_("Preparing the preview…"))
        self._pause.start()

    def _draw(self) -> None:
        if not self.isVisibleTo(self.window()):
            return
        width = round(_PAGE_WIDTH * self.devicePixelRatioF())
        self._work.ask(partial(self._drafts.page, self._code, self.options(), self._index, width))

    def _turn(self, step: int) -> None:
        self._index = max(self._index + step, 0)
        self._scroll.verticalScrollBar().setValue(0)
        self.show_in(self._code)

    def _ticked(self, item: QListWidgetItem) -> None:
        self._ticks[item.data(_KEY)] = item.checkState() is Qt.CheckState.Checked
        self.show_in(self._code)

    def _show(self, page: _Page) -> None:
        picture = QPixmap()
        picture.loadFromData(page.picture)
        picture.setDevicePixelRatio(self.devicePixelRatioF())
        self.page.setPixmap(picture)
        self.page.setMinimumSize(picture.deviceIndependentSize().toSize())
        self._index = min(self._index, max(page.count - 1, 0))
        words = _("Page {page} of {count}").format(page=page.index + 1, count=page.count)
        self.position.setText(words if page.count else "")
        self._back.setEnabled(page.index > 0)
        self._forward.setEnabled(page.index + 1 < page.count)
        self.warnings.setText("\n".join(page.warnings))
        self.warnings.setVisible(bool(page.warnings))
        self._list(page.boxes)

    def _list(self, boxes: tuple[tuple[str, str, bool], ...]) -> None:
        """The items are kept, so that the keyboard stays on the one just ticked."""
        self.boxes.blockSignals(True)
        for index, (key, title, ticked) in enumerate(boxes):
            item = self.boxes.item(index) or QListWidgetItem(self.boxes)
            item.setText(title)
            item.setData(_KEY, key)
            is_on = self._ticks.get(key, ticked)
            item.setCheckState(Qt.CheckState.Checked if is_on else Qt.CheckState.Unchecked)
        self.boxes.blockSignals(False)
