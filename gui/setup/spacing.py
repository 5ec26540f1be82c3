"""A small dialog that writes an evenly spaced list."""

from PySide6.QtWidgets import QFormLayout, QLineEdit, QSpinBox, QWidget

from daq.errors import InputError
from daq.forms.entries import even_steps, split_quantities
from daq.i18n import _
from gui.common.dialogs import Question, error_words, run_dialog
from gui.common.theme import Status
from gui.common.widgets import column, label, show_status


def ask_even_steps(parent: QWidget, title: str, present: str, *, closes: bool) -> str | None:
    """The list as a form shows it, or None for Cancel. It starts from the `present` list's ends."""
    numbers = [item for item in split_quantities(present) if item[-1].isdigit()] or [""]
    first, last = QLineEdit(numbers[0]), QLineEdit("0" if closes else numbers[-1])
    count, preview = QSpinBox(minimum=2, maximum=100, value=8 if closes else 3), label(wrap=True)
    form = QFormLayout()
    for words, field in ((_("First"), first), (_("Last"), last), (_("How many"), count)):
        form.addRow(words, field)
    dialog = Question(parent, title, "", [_("Use")], cancel=_("Cancel"), body=column(form, preview))

    def steps() -> str:
        return even_steps(first.text(), last.text(), count.value(), closes=closes)

    def update() -> None:
        dialog.choices[0].setEnabled(False)
        if not (first.text() and last.text()):
            show_status(preview, Status.IDLE, _("Give the first and the last."))
            return
        try:
            show_status(preview, Status.GOOD, steps())
            dialog.choices[0].setEnabled(True)
        except InputError as error:
            show_status(preview, Status.BAD, error_words(error))

    for changed in (first.textChanged, last.textChanged, count.valueChanged):
        changed.connect(update)
    update()
    first.setFocus()
    answer = steps() if run_dialog(dialog) else None
    dialog.deleteLater()
    return answer
