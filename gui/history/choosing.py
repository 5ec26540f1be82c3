"""The questions before watching a bench's instruments, and before repeating a test."""

from pathlib import Path
from typing import NamedTuple

from PySide6.QtWidgets import QWidget

from daq.history.benches import SavedBench
from daq.history.repeating import Repeat
from daq.i18n import _
from gui.common.dialogs import Question, choose, discard, open_file, run_dialog
from gui.common.preferences import Preferences
from gui.history.benches import BenchList


class Watched(NamedTuple):
    """`bench` is None for the demonstration's. `folder` is where a run would go."""

    bench: Path | None
    simulate: bool
    folder: Path


def choose_watched(
    parent: QWidget, preferences: Preferences, benches: list[SavedBench]
) -> Watched | None:
    """With no saved bench that has instruments, practice is on the demonstration's."""
    lines = BenchList()
    lines.present([bench for bench in benches if bench.connected])
    choices = [_("Watch"), _("Simulate, for practice"), _("Open a bench…")]
    text = _("Which bench? Nothing is saved until you capture a point, and no drive is commanded.")
    if not lines.benches:
        text = _("No saved bench has a connected instrument yet. Describe one under “New test”.")
    dialog = Question(
        parent, _("Watch the instruments"), text, choices, cancel=_("Cancel"), body=lines
    )
    dialog.choices[0].setEnabled(bool(lines.benches))
    lines.setVisible(bool(lines.benches))
    lines.itemActivated.connect(dialog.choices[0].click)
    answer, bench = run_dialog(dialog), lines.chosen
    discard(dialog)
    if answer == 3:
        path = open_file(parent, _("Open a bench"), _("Benches") + " (*.toml)", preferences.folder)
        return Watched(path, False, path.parent) if path else None
    if answer and bench:
        return Watched(bench.path, answer == 2, bench.path.parent)
    return Watched(None, True, preferences.folder) if answer else None


def ask_which_values(parent: QWidget, repeat: Repeat) -> bool | None:
    """Whether to take the saved bench's present values. None if the user cancels."""
    if not (repeat.saved and repeat.changes):
        return False
    title = _("The saved bench “{name}” differs from that test's").format(name=repeat.saved.name)
    lines = [_("In that test → saved now"), *(change.describe() for change in repeat.changes)]
    choices = [_("Use the saved values"), _("Use that test's values")]
    answer = choose(parent, title, "\n".join(lines), choices)
    return None if answer is None else answer == 0
