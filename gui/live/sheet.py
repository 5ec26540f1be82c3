"""The data sheet of a test under way."""

from collections.abc import Callable
from dataclasses import replace

from daq.results.off_curve import suspect_channels
from daq.results.outliers import SuspectReading
from daq.session import Session, View
from daq.units import DisplayUnits
from gui.common.dialogs import error_words
from gui.common.theme import theme
from gui.live.conductor import Conductor
from gui.sheet.view import SheetView


class LiveSheet(SheetView):
    def __init__(self, conductor: Conductor) -> None:
        super().__init__()
        self._conductor = conductor
        self._shown: object = None
        self.edited.connect(lambda edit: self._do(lambda session: session.revise(edit)))
        self.rows_pasted.connect(lambda rows: self._do(lambda s: s.procedure.paste(rows)))

    def show_view(self, view: View, units: DisplayUnits) -> None:
        prompt = view.prompt
        given = prompt.given if prompt else {}
        state = (view.points, view.queries, given, prompt and prompt.zeroing, units, theme())
        if state != self._shown:
            self._shown = state
            results = replace(self._conductor.session.results(), points=view.points)
            self.present(results, units, view.queries, given)

    def correct(self, query: SuspectReading) -> None:
        self.grid.edit_reading(query.point, suspect_channels(query))

    def _do(self, command: Callable[[Session], object]) -> None:
        self._conductor.do(command, self._redraw, lambda error: self.refuse(error_words(error)))

    def _redraw(self) -> None:
        self._shown = None
