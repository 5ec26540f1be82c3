"""A section with a list of named things at its side, and a form for the chosen one."""

from collections.abc import Callable, Iterable, Mapping

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QFrame, QListWidget, QMenu, QWidget

from daq.errors import InputError
from gui.common.dialogs import ask_text, show_error
from gui.common.theme import Status, theme
from gui.common.widgets import button, card, column, literal
from gui.setup.editing import Editing
from gui.setup.section import Part, Section


class ListSection(Section):
    def __init__(self, editing: Editing, add_words: str) -> None:
        super().__init__(editing)
        self.chosen = ""
        self.list = QListWidget()
        self.list.setStyleSheet("QListWidget::item { padding: 4px 6px; }")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.currentRowChanged.connect(self._choose)
        self.menu = QMenu(self)
        add = button(add_words)
        add.setMenu(self.menu)
        side = QWidget()
        side.setFixedWidth(205)
        #: The buttons above the list, each a way to add to it.
        self.ways_to_add = column(add)
        side.setLayout(column(self.ways_to_add, card(column(self.list), 5)))
        self.list.setFrameShape(QFrame.Shape.NoFrame)
        add.setVisible(not editing.recorded)
        self.body.insertWidget(0, side)

    @property
    def names(self) -> list[str]:
        return self.draft.names(self.tables[:1])

    def additions(self) -> Mapping[str, Callable[[], object]]:
        """The entries of the menu that adds one."""
        raise NotImplementedError

    def summary(self, name: str) -> tuple[str, str]:
        """Its two lines in the list."""
        raise NotImplementedError

    def form(self, name: str) -> Iterable[Part]:
        raise NotImplementedError

    def welcome(self) -> Iterable[Part]:
        """What stands above the form, or alone if the list is empty."""
        return ()

    def build(self) -> Iterable[Part]:
        if self.chosen not in self.names:
            self.chosen = next(iter(self.names), "")
        for action in self.menu.actions():
            self.menu.removeAction(action)
            action.deleteLater()
        for words, add in self.additions().items():
            self.menu.addAction(literal(words), add)
        yield from self.welcome()
        if isinstance(self.draft.get((self.tables[0], self.chosen)), dict):
            yield from self.form(self.chosen)

    def show_problems(self) -> None:
        self._fill_list()
        super().show_problems()

    def shown_here(self, key: tuple[str | int, ...]) -> bool:
        return len(key) < 2 or key[1] == self.chosen

    def reveal_problem(self) -> None:
        faulty = [str(key[1]) for key in self.problems if len(key) > 1]
        if faulty and self.chosen not in faulty:
            self.show_item(faulty[0])
        super().reveal_problem()

    def show_item(self, name: str) -> None:
        self.chosen = name
        self.rebuild()

    def ask_name(self, title: str, text: str, action: str, use: Callable[[str], object]) -> None:
        if name := ask_text(self, title, text, action):
            name = "_".join(name.split())
            try:
                use(name)
            except InputError as error:
                show_error(self, error)
            else:
                self.show_item(name)

    def _choose(self, position: int) -> None:
        if position >= 0:
            self.show_item(self.names[position])

    def _fill_list(self) -> None:
        faulty = {key[1] for key in self.problems if len(key) > 1}
        self.list.blockSignals(True)
        while self.list.count() > len(self.names):
            self.list.takeItem(0)
        self.list.addItems([""] * (len(self.names) - self.list.count()))
        for position, name in enumerate(self.names):
            item, mark = self.list.item(position), f"{Status.BAD.symbol} " * (name in faulty)
            item.setText(mark + "\n".join(self.summary(name)))
            colour = QColor(theme().bad) if mark else None
            item.setData(Qt.ItemDataRole.ForegroundRole, colour)
            if name == self.chosen:
                self.list.setCurrentRow(position)
        self.list.blockSignals(False)
