"""The preferences dialog."""

from collections.abc import Iterable

from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QWidget

from daq.i18n import LANGUAGES, N_, _
from daq.quantities import names_in_unit
from daq.units import units_of
from gui.common.dialogs import Question
from gui.common.preferences import Preferences

# One choice serves every quantity that a reader would compare.
_UNIT_GROUPS = {
    N_("Flow"): names_in_unit("m³/h"),
    N_("Head"): names_in_unit("m"),
    N_("Pressure"): names_in_unit("kPa"),
    N_("Power"): names_in_unit("kW"),
    N_("Torque"): names_in_unit("N·m"),
    N_("Temperature"): names_in_unit("°C"),
}
_HEAD_UNITS = ("m", "cm", "ft")


class SettingsDialog(Question):
    def __init__(self, parent: QWidget, preferences: Preferences, *, testing: bool) -> None:
        form = QFormLayout()
        note = _("A new language takes effect when the test ends.") if testing else ""
        super().__init__(parent, _("Preferences"), note, [_("OK")], cancel=_("Cancel"), body=form)
        self._preferences = preferences
        system = _("As the system")
        self.language = _choice([(None, system), *LANGUAGES.items()], preferences.language)
        themes = {"system": system, "light": _("Light"), "dark": _("Dark")}
        self.theme = _choice(themes.items(), preferences.theme)
        self.sound = QCheckBox(_("When steady, when captured, and for alarms"))
        self.sound.setChecked(preferences.sound)
        form.addRow(_("Language"), self.language)
        form.addRow(_("Theme"), self.theme)
        form.addRow(_("Sound"), self.sound)
        self.units: dict[str, QComboBox] = {}
        for title, names in _UNIT_GROUPS.items():
            unit = preferences.units.unit(names[0])
            symbols = _HEAD_UNITS if "head" in names else [u.symbol for u in units_of(unit.kind)]
            self.units[title] = _choice(zip(symbols, symbols, strict=True), unit.symbol)
            form.addRow(_(title), self.units[title])

    def apply(self) -> None:
        preferences = self._preferences
        preferences.sound = self.sound.isChecked()
        preferences.theme = self.theme.currentData()
        preferences.choose_units(
            {
                name: box.currentData()
                for key, box in self.units.items()
                for name in _UNIT_GROUPS[key]
            }
        )
        preferences.language = self.language.currentData()


def _choice(options: Iterable[tuple[str | None, str]], current: str | None) -> QComboBox:
    box = QComboBox()
    for value, words in options:
        box.addItem(words, value)
        if value == current:
            box.setCurrentIndex(box.count() - 1)
    return box
