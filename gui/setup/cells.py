"""The pieces of a form: a labelled field, a grid of them, and a part that folds away."""

from collections.abc import Iterable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QGridLayout, QLayout, QLineEdit, QToolButton, QWidget

from daq.forms import Entry, Field
from gui.common.theme import Status
from gui.common.widgets import card, column, label, literal, restyle, row, show_status
from gui.setup.editors import Editor


class Cell(QWidget):
    """A label, an editor, and under it the help, whose place an error takes."""

    def __init__(self, field: Field, editor: Editor, *beside: QWidget, span: int = 1) -> None:
        super().__init__()
        self.field, self.editor, self.span = field, editor, span
        #: Whether a grid puts it first on a line.
        self.begins_line = False
        self.setObjectName(".".join(map(str, field.key)))
        self.setFocusProxy(editor)
        (editor.focusProxy() or editor).setAccessibleName(field.label)
        self._note = label(field.help, "muted", wrap=True)
        line = row(editor, *beside, spacing=4)
        line.setStretch(0, 1)
        title = [] if field.entry is Entry.FLAG else [label(field.label, wrap=True)]
        self.setLayout(column(*title, line, self._note, None, spacing=3))
        self.show_problem("")

    def show_problem(self, problem: str) -> None:
        self.problem = problem
        restyle(self._note, "role", "" if problem else "muted")
        if problem:
            show_status(self._note, Status.BAD, problem)
        else:
            self._note.setText(self.field.help)
            restyle(self._note, "status", None)
        self._note.setVisible(bool(self._note.text()))
        for line in self.editor.findChildren(QLineEdit):
            restyle(line, "status", Status.BAD if problem else None)


def grid(cells: Iterable[Cell], columns: int = 3) -> QGridLayout:
    layout = QGridLayout()
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setHorizontalSpacing(18)
    layout.setVerticalSpacing(10)
    line = place = 0
    for cell in cells:
        span = min(cell.span, columns)
        if place + span > columns or (place and cell.begins_line):
            line, place = line + 1, 0
        layout.addWidget(cell, line, place, 1, span)
        place += span
    for place in range(columns):
        layout.setColumnStretch(place, 1)
    return layout


def group(title: str, *parts: QWidget | QLayout | None, tools: Iterable[QWidget] = ()) -> QFrame:
    heading = row(label(title, "heading", wrap=True), *tools)
    heading.setStretch(0, 1)
    return card(column(heading, *parts, spacing=10), 14)


class Fold(QWidget):
    """Keys that few people need."""

    def __init__(self, title: str, content: QLayout, *, shown: bool) -> None:
        super().__init__()
        self.toggle = QToolButton(autoRaise=True)
        self.toggle.setText(literal(title))
        self.toggle.setCheckable(True)
        self.toggle.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.toggle.setStyleSheet("QToolButton { border: none; font-weight: 600; }")
        self._body = QWidget()
        self._body.setLayout(content)
        self.setLayout(column(row(self.toggle, None), self._body))
        self.toggle.setChecked(shown)
        self.toggle.toggled.connect(self._show)
        self._show(shown)

    def _show(self, shown: bool) -> None:
        self.toggle.setArrowType(Qt.ArrowType.DownArrow if shown else Qt.ArrowType.RightArrow)
        self._body.setVisible(shown)
