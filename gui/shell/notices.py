"""Lines across the top of the window, which stay until they are dismissed."""

import traceback

from PySide6.QtWidgets import QFrame, QWidget

from daq.i18n import _
from gui.common.dialogs import error_words
from gui.common.theme import Status
from gui.common.widgets import button, column, label, row, show_status

_MOST = 3


class Notices(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._layout = column(spacing=4)
        self.setLayout(self._layout)
        self._lines: dict[QFrame, bool] = {}
        self._reported: set[tuple[object, ...]] = set()
        self.hide()

    def add(self, status: Status, text: str, *, loud: bool = False) -> None:
        """Older lines give way to newer ones, unless they are `loud`."""
        line, words = QFrame(), label(role="heading" if loud else "", wrap=True)
        line.setProperty("role", "banner")
        line.setProperty("status", str(status))
        show_status(words, status, text)
        layout = row(words, button(_("Dismiss"), lambda: self._dismiss(line)))
        layout.setStretch(0, 1)
        layout.setContentsMargins(12, 3, 6, 3)
        line.setLayout(layout)
        self._lines[line] = loud
        self._layout.addWidget(line)
        for old in [each for each, kept in self._lines.items() if not kept][:-_MOST]:
            self._dismiss(old)
        self.show()

    def drop_news(self) -> None:
        """What only informed has no more to say once a test starts or ends."""
        for line in [each for each in self._lines if each.property("status") == Status.INFO]:
            self._dismiss(line)

    def report(self, error: BaseException) -> None:
        """Log and show an uncaught error. One that recurs at every frame is reported once."""
        frames = traceback.extract_tb(error.__traceback__)
        place = (type(error), *((frame.filename, frame.lineno) for frame in frames[-1:]))
        if place not in self._reported:
            self._reported.add(place)
            text = _("{error}. This does not stop a recording.").format(error=error_words(error))
            self.add(Status.WARNING, text)

    def _dismiss(self, line: QFrame) -> None:
        del self._lines[line]
        line.hide()
        line.deleteLater()
        self.setVisible(bool(self._lines))
