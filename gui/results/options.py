"""What the user chooses about a study: the fit, the conversion and the acceptance grade."""

from dataclasses import replace

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QCheckBox, QWidget

from daq.i18n import _
from daq.limits import HIGHEST_DEGREE
from daq.study import GroupBy, Model, StudyOptions, usual_grades
from daq.units import find_unit
from gui.common.preferences import Preferences
from gui.common.widgets import card, label, row
from gui.results.fields import Choice, FileChoice, Number, titled


class Options(QObject):
    """`fit` is a bar for every view; `cards` hold the inputs of one section each, by its key."""

    changed = Signal()

    def __init__(self, preferences: Preferences) -> None:
        super().__init__()
        self.fit = self._fit_bar()
        self.cards = {"conversion": self._conversion(), "acceptance": self._acceptance(preferences)}

    def fitting(self) -> StudyOptions:
        """Without what only one section needs."""
        model = self.model.value
        self.degree.setEnabled(model in (None, Model.POLYNOMIAL))
        degree = self.degree.value if self.degree.isEnabled() else None
        model = model or (Model.POLYNOMIAL if degree else None)
        return StudyOptions(model, degree, self.group.value, self.keep_all.isChecked())

    def judged(self) -> StudyOptions:
        typed = self.grade.currentText().strip()
        grade = self._grades.get(typed, typed) or None
        return replace(self.fitting(), grade=grade, tolerances=self.tolerances.path)

    def whole(self) -> StudyOptions:
        """Raises `InputError` if a field cannot be read."""
        speed = self.speed.value()
        return replace(
            self.judged(),
            speed=speed,
            diameter=self.diameter.value(),
            density=self.density.value(),
            macintyre=bool(speed) and self.macintyre.isChecked(),
        )

    def forget(self) -> None:
        """One pump's fit, grade or impeller must not find its way into another's report."""
        choices = self.model, self.degree, self.group, self.grade
        for field in (*choices, self.speed, self.diameter, self.density, self.tolerances):
            field.forget()
        self.grade.clearEditText()
        self.keep_all.setChecked(False)
        self.macintyre.setChecked(False)

    def take_place_of(self, other: "Options") -> None:
        """`other` may be in another language."""
        self.model.copy(other.model)
        self.degree.copy(other.degree)
        self.group.copy(other.group)
        self.keep_all.setChecked(other.keep_all.isChecked())
        self.macintyre.setChecked(other.macintyre.isChecked())
        self.speed.copy(other.speed)
        self.diameter.copy(other.diameter)
        self.density.copy(other.density)
        grade, words = other.judged().grade or "", {g: w for w, g in self._grades.items()}
        self.grade.setEditText(words.get(grade, grade))
        self.tolerances.copy(other.tolerances)

    def _fit_bar(self) -> QWidget:
        self.model: Choice[Model | None] = Choice(
            [
                (_("Automatic"), None),
                (_("Polynomial"), Model.POLYNOMIAL),
                ("Moreno", Model.MORENO),
                (_("Power law"), Model.POWER_LAW),
                ("Spline", Model.SPLINE),
                ("PCHIP", Model.PCHIP),
            ]
        )
        degrees = [(str(degree), degree) for degree in range(1, HIGHEST_DEGREE + 1)]
        self.degree: Choice[int | None] = Choice([(_("Automatic"), None), *degrees])
        self.group = Choice(
            [
                (_("Automatic"), GroupBy.AUTO),
                (_("Frequency"), GroupBy.FREQUENCY),
                (_("Speed"), GroupBy.SPEED),
                (_("Label"), GroupBy.LABEL),
                (_("Switching frequency"), GroupBy.SWITCHING),
                (_("One curve"), GroupBy.NONE),
            ]
        )
        self.keep_all = QCheckBox(_("Fit all points"))
        self.keep_all.setToolTip(_("Fit cavitating and out-of-range points too."))
        self.keep_all.clicked.connect(self.changed)
        layout = row()
        for title, field in (
            (_("Fit"), self.model),
            (_("Degree"), self.degree),
            (_("Curves by"), self.group),
        ):
            field.changed.connect(self.changed)
            field.setAccessibleName(title)
            layout.addWidget(label(title, "muted"))
            layout.addWidget(field)
            layout.addSpacing(6)
        layout.addLayout(row(self.keep_all, None))
        bar = QWidget()
        bar.setLayout(layout)
        return bar

    def _conversion(self) -> QWidget:
        self.speed, self.diameter = Number(find_unit("rpm")), Number(find_unit("mm"))
        self.density = Number(find_unit("kg/m³"))
        self.macintyre = QCheckBox(_("Correct efficiency for speed (Macintyre)"))
        self.macintyre.clicked.connect(self.changed)
        fields = {_("Speed"): self.speed, _("Impeller"): self.diameter, _("Density"): self.density}
        for field in fields.values():
            field.changed.connect(self.changed)
        inputs = [titled(title, field) for title, field in fields.items()]
        return card(row(*inputs, titled(_("Efficiency"), self.macintyre), None, spacing=16), 8)

    def _acceptance(self, preferences: Preferences) -> QWidget:
        words = {"small": _("Small pumps")}
        self._grades = {words.get(grade, grade): grade for grade in ("", *usual_grades())}
        self.grade = Choice(self._grades.items())
        self.grade.setEditable(True)
        self.grade.setMinimumWidth(170)
        if edit := self.grade.lineEdit():
            edit.setPlaceholderText(_("As in the bench"))
        self.tolerances = FileChoice(preferences, "TOML (*.toml)", _("The usual table"))
        self.grade.changed.connect(self.changed)
        self.tolerances.changed.connect(self.changed)
        inputs = titled(_("Grade"), self.grade), titled(_("Tolerances"), self.tolerances)
        return card(row(*inputs, None, spacing=16), 8)
