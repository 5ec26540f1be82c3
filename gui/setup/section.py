"""One page of the set-up: a form over some tables of the bench or the plan."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any, ClassVar

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QCheckBox, QFrame, QLayout, QScrollArea, QWidget

from daq.config import KeyPath
from daq.forms import Draft, Entry, Field, bench_fields
from daq.forms.drafts import file_reference
from daq.forms.fields import fields_of
from daq.forms.parts import free_name
from daq.i18n import _
from gui.common.dialogs import confirm, open_file
from gui.common.theme import Status
from gui.common.widgets import button, card, column, label, literal, row, show_status
from gui.setup.cells import Cell, Fold, grid, group
from gui.setup.editing import Editing
from gui.setup.editors import Editor, editor_for
from gui.setup.tabbing import tab_stops

Part = QWidget | QLayout
_NESTED = (Entry.TABLE, Entry.TABLES, Entry.NAMED_TABLES)
_MOST_STRAYS = 4


class Section(QWidget):
    """It is built anew whenever it is entered or its shape changes, so it is never stale."""

    title: ClassVar[str]
    intro: ClassVar[str]
    #: The top-level keys whose errors it shows.
    tables: ClassVar[tuple[str, ...]] = ()

    def __init__(self, editing: Editing) -> None:
        super().__init__()
        self.editing = editing
        self.cells: list[Cell] = []
        self.built = False
        self._unfolded: dict[str, bool] = {}
        self._put_aside: dict[KeyPath, Any] = {}
        self._strays = column()
        self._scroll = QScrollArea(widgetResizable=True)
        self._scroll.setFrameShape(QFrame.Shape.NoFrame)
        self._scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        heading = label(_(self.title), "title"), label(_(self.intro), "muted", wrap=True)
        self.body = row(self._scroll, spacing=12)
        self.body.setStretch(0, 1)
        layout = column(column(*heading, spacing=2), self._strays, self.body)
        layout.setStretch(2, 1)
        self.setLayout(layout)

    @property
    def draft(self) -> Draft[Any]:
        return self.editing.bench

    @property
    def problems(self) -> Mapping[KeyPath, str]:
        return {
            key: cause for key, cause in self.draft.problems.items() if key[:1] in self._prefixes
        }

    @property
    def complaints(self) -> Mapping[KeyPath, str]:
        """The problems that are shown as errors now."""
        return self.problems

    @property
    def filled(self) -> bool:
        return any(self.draft.get((table,)) for table in self.tables)

    @property
    def _prefixes(self) -> list[KeyPath]:
        return [(table,) for table in self.tables]

    def build(self) -> Iterable[Part]:
        raise NotImplementedError

    def refresh(self) -> None:
        """Bring previews up to date with drafts that have just been checked."""

    def may_go_on(self) -> bool:
        """Asked on Next. A page that says no has shown why."""
        return True

    def entered(self) -> None:
        """The user has just come to this page."""

    def rebuild(self) -> None:
        bar, focused = self._scroll.verticalScrollBar(), QApplication.focusWidget()
        position = bar.value()
        name = next((c.objectName() for c in self.cells if focused and c.isAncestorOf(focused)), "")
        had_focus = focused is not None and self._scroll.isAncestorOf(focused)
        self.cells, self.built = [], False
        content = QWidget()
        layout = column(*self.build(), None, spacing=12)
        layout.setContentsMargins(0, 0, 6, 0)
        content.setLayout(layout)
        if old := self._scroll.takeWidget():
            # The widget whose signal asked for this may be in it.
            old.deleteLater()
        self._scroll.setWidget(content)
        self.built = True
        QTimer.singleShot(0, self, lambda: bar.setValue(position))
        if had_focus:
            self.take_focus(name)
        self.editing.check()

    def take_focus(self, name: str = "") -> None:
        """At the cell so named, or else at the first field."""
        cells = [cell for cell in self.cells if cell.objectName() == name] or self.cells
        if first := cells[0] if cells else next(iter(tab_stops(self)), None):
            first.setFocus()

    def show_problems(self) -> None:
        strays = {key: cause for key, cause in self.complaints.items() if self.shown_here(key)}
        for cell in sorted(self.cells, key=lambda cell: -len(cell.field.key)):
            own = [key for key in strays if key[: len(cell.field.key)] == cell.field.key]
            cell.show_problem(" ".join(dict.fromkeys(strays.pop(key) for key in own)))
        for fold in self.findChildren(Fold):
            if any(cell.problem for cell in fold.findChildren(Cell)):
                fold.toggle.setChecked(True)
        while (item := self._strays.takeAt(0)) and (banner := item.widget()):
            banner.hide()
            banner.deleteLater()
        for key, cause in list(strays.items())[:_MOST_STRAYS]:
            self._strays.addWidget(self._stray(key, cause))

    def shown_here(self, key: KeyPath) -> bool:
        return True

    def place_of(self, key: KeyPath) -> str:
        if len(key) == 1 and self._has_cells_under(key):
            return ""
        return " › ".join(str(part + 1) if isinstance(part, int) else part for part in key)

    def reveal_problem(self) -> None:
        if cell := next((cell for cell in self.cells if cell.problem), None):
            cell.setFocus()
            self.reveal(cell)

    def reveal(self, widget: QWidget) -> None:
        if self._scroll.isAncestorOf(widget):
            QTimer.singleShot(30, widget, lambda: self._scroll.ensureWidgetVisible(widget))

    def cell(
        self,
        field: Field,
        *beside: QWidget,
        editor: Editor | None = None,
        write: Callable[[Any], object] | None = None,
        reshapes: bool = False,
        span: int = 1,
    ) -> Cell:
        """A field bound to the draft. If it `reshapes` the form, the form is built again."""
        made = editor or editor_for(field, self.draft.get(field.key))
        store = write or partial(self.draft.set, field.key)
        if field.entry is Entry.FILE:
            patterns = "*.png *.jpg *.jpeg" if field.key[-1] == "logo" else "*.toml"
            beside = (button(_("Browse…"), partial(self.pick_file, field, patterns)),)

        def edited() -> None:
            store(made.value())
            if reshapes:
                self.rebuild()
            else:
                self.editing.check_soon()

        made.edited.connect(edited)
        self.cells.append(Cell(field, made, *beside, span=span))
        return self.cells[-1]

    def take(self, fields: dict[str, Field], *names: str) -> list[Cell]:
        """Cells for the named fields, which leave `fields`; with no name, for all that remain."""
        plain = [name for name, field in fields.items() if field.entry not in _NESTED]
        return [self.cell(fields.pop(name)) for name in names or plain if name in fields]

    def fold(self, title: str, content: QLayout, *, name: str = "", shown: bool = False) -> Fold:
        made = Fold(title, content, shown=self._unfolded.get(name + title, shown))
        made.toggle.toggled.connect(partial(self._unfolded.__setitem__, name + title))
        return made

    def optional(self, table: str, words: str, build: Callable[[], Iterable[Part]]) -> QFrame:
        """A table that a tick adds or removes. Ticking it again brings its values back."""
        present = self.draft.get((table,)) is not None
        box = QCheckBox(literal(words))
        box.setStyleSheet("font-weight: 600;")
        box.setObjectName(table)
        box.setChecked(present)
        box.toggled.connect(partial(self._switch, (table,)))
        return card(column(box, *(build() if present else ()), spacing=10), 14)

    def plain_table(self, table: str) -> list[Part]:
        fields = bench_fields(table)
        parts: list[Part] = [grid(self.take(fields))]
        return parts + [part for field in fields.values() for part in self.repeated(field)]

    def repeated(self, field: Field) -> list[Part]:
        """A form for each table of a list, with buttons to add and remove them."""
        if field.model is None or field.entry is Entry.TABLE:
            return []
        parts: list[Part] = []
        listed = field.entry is Entry.TABLES
        for child in self.draft.positions(field.key) if listed else self.draft.names(field.key):
            key = (*field.key, child)
            cells = self.take(fields_of(field.model, key, str(field.key[-1])))
            title = f"{field.label} {child + 1 if isinstance(child, int) else child}"
            remove = button(_("Remove"), partial(self.remove, key, title))
            parts.append(group(title, grid(cells, 4), tools=[remove]))
        add = button(f"+ {field.label}", partial(self._add_table, field))
        return [*parts, row(add, None)]

    def set_aside(self, key: KeyPath, *, keep: bool = False) -> None:
        if (value := self.draft.get(key)) is not None:
            self._put_aside[key] = value
            if not keep:
                self.draft.remove(key)

    def bring_back(self, key: KeyPath, otherwise: Any = None) -> None:
        self.draft.set(key, self._put_aside.pop(key, otherwise))

    def forget_choices(self) -> None:
        """Positions have shifted, or the file is another: what was set aside no longer fits."""
        self._put_aside.clear()

    def remove(self, key: KeyPath, name: str) -> None:
        if self.confirm_removal(name):
            self.draft.remove(key)
            self.forget_choices()
            self.rebuild()

    def confirm_removal(self, name: str, consequence: str = "") -> bool:
        title = _("Remove “{name}”?").format(name=name)
        return confirm(self, title, consequence, _("Remove"), risky=True)

    def pick_file(self, field: Field, patterns: str) -> None:
        folder = self.draft.path.parent if self.draft.path else None
        if path := open_file(self, field.label, f"{field.label} ({patterns})", folder):
            self.draft.set(field.key, file_reference(path, folder))
            self.rebuild()

    def _switch(self, key: KeyPath, present: bool) -> None:
        if present:
            self.bring_back(key, {})
        else:
            self.set_aside(key)
        self.rebuild()

    def _add_table(self, field: Field) -> None:
        if field.entry is Entry.TABLES:
            self.draft.append(field.key, {})
        else:
            self.draft.set((*field.key, free_name("value", self.draft.names(field.key))), {})
        self.rebuild()

    def _stray(self, key: KeyPath, cause: str) -> QWidget:
        """An error with no field here, such as a key misspelled in a text editor."""
        place = self.place_of(key)
        words, banner = label(role="banner", wrap=True), QWidget()
        show_status(words, Status.BAD, f"{place}: {cause}" if place else cause)
        layout = row(words)
        layout.setStretch(0, 1)
        value = self.draft.get(key) if key else None
        if value is not None and not (isinstance(value, dict) and self._has_cells_under(key)):
            layout.addWidget(button(_("Remove"), partial(self.remove, key, place)))
        banner.setLayout(layout)
        return banner

    def _has_cells_under(self, key: KeyPath) -> bool:
        return any(cell.field.key[: len(key)] == key for cell in self.cells)
