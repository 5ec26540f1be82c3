"""Read and carry out the commands typed during a test in the terminal."""

from collections.abc import Callable
from typing import Any

from daq.bench.dials import dial_heading
from daq.cli.data_sheet import parse_correction, print_data_sheet
from daq.cli.hints import with_hint
from daq.cli.port_command import change_port
from daq.cli.printing import tell
from daq.cli.rig_commands import rig_help, work_rig
from daq.cli.unsaved import typed_run_path
from daq.errors import InputError
from daq.i18n import _
from daq.procedure import Phase, parse_typed, query_typed
from daq.procedure.typed import query_corrected
from daq.procedure.wording import dial_hint
from daq.results import edits
from daq.session import DriveState, Session, SessionThread
from daq.session.unguarded import describe_unguarded
from daq.units import Kind, parse_quantity
from daq.units.numbers import write_number

_YES = ("y", "yes", "s", "sim")
_PORTUGUESE = {
    "ajuda": "help",
    "armar": "arm",
    "branco": "blank",
    "capturar": "capture",
    "continuar": "continue",
    "corrigir": "correct",
    "desconsiderar": "exclude",
    "desfazer": "undo",
    "excluir": "exclude",
    "extra": "add",
    "folha": "sheet",
    "forçar": "anyway",
    "incluir": "include",
    "manter": "keep",
    "nota": "note",
    "parar": "stop",
    "pausar": "pause",
    "porta": "port",
    "pular": "skip",
    "reconsiderar": "include",
    "refazer": "retake",
    "sair": "finish",
    "salvar": "save",
    "voltar": "back",
}


def command_help() -> str:
    return (
        _(
            "Enter captures. Commands: anyway, retake [POINT], skip [REASON], add [FLOW], "
            "exclude POINT REASON, include POINT, pause, continue, note TEXT, blank, back, "
            "port [INSTRUMENT PORT], save FILE, arm, stop, finish, help"
        )
        + "\n"
        + _("Data sheet: sheet, correct POINT CHANNEL VALUE, undo, keep")
    )


class Dialogue:
    def __init__(self, thread: SessionThread) -> None:
        self.finished = False
        self._thread, self._session = thread, thread.session
        self._if_confirmed: Callable[[Session], Any] | None = None
        self._asked: str | None = None
        self._input_ended = False

    @property
    def waiting(self) -> bool:
        """Whether the test can go no further without the operator."""
        prompt = self._session.view.prompt
        needs_operator = (Phase.READY, Phase.TYPING, Phase.PAUSED, Phase.DONE)
        return bool(self._if_confirmed or (prompt and prompt.phase in needs_operator))

    def ask(self) -> None:
        """Name the next typed reading, once."""
        name = self._owed()
        if name and name != self._asked and not self._if_confirmed:
            tell(f">> {dial_heading(self._session.bench.channels[name])}")
            if hint := dial_hint(self._session.bench, name):
                tell(f"   {hint}")
            if (raw := self._offered(name)) is not None:
                words = _("Typed before the interruption: {reading}. Enter keeps it.")
                tell("   " + words.format(reading=write_number(raw)))
        self._asked = name

    def overhear(self, line: str) -> None:
        """From any thread: “stop” must not wait behind other lines, or for a busy terminal."""
        if _split(line)[0] == "stop" and self._session.view.drive.engaged:
            self._session.stop_drive()

    def end_input(self, *, interactive: bool) -> None:
        """Nobody can type “stop” any more. Only a script that commands no motor may go on."""
        if self._input_ended:
            return
        self._input_ended = True
        asked = self._if_confirmed is Session.arm_drive
        commanding = asked or self._session.view.drive in (DriveState.CHECKING, DriveState.ARMED)
        self._do(Session.end_input)
        if interactive or commanding:
            self._finish_unattended()

    def hear(self, line: str) -> None:
        word, rest = _split(line)
        confirmed, self._if_confirmed, self._asked = self._if_confirmed, None, None
        try:
            if word == "stop":
                self._stop()
            elif confirmed and word in _YES:
                self._do(confirmed)
            elif confirmed:
                tell(_("Not done."))
            elif (name := self._owed()) and not line[:1].isalpha():
                self._reading(name, line)
            else:
                self._command(word, rest.strip())
        except InputError as error:
            tell(f"!! {with_hint(error)}")

    def _stop(self) -> None:
        """The order's own events answer it, unless there is nothing new to tell."""
        state = self._session.view.drive
        if not self._session.stop_drive():
            tell(
                "!! "
                + _(
                    "The program is not commanding the drive, and cannot stop the motor: "
                    "stop it by hand. “finish” ends the recording."
                )
            )
        elif state is DriveState.UNCONFIRMED:
            tell(_("ALARM: STOP NOT CONFIRMED. The motor may be running: stop it by hand"))
        elif state is DriveState.STOPPING:
            tell(_("Stopping the motor…"))

    def _arm(self) -> None:
        if self._session.view.drive is DriveState.GUIDE_ONLY:
            self._do(Session.arm_drive)  # refused, with the reason
        elif self._input_ended:
            self._finish_unattended()
        else:
            for sentence in describe_unguarded(self._session.bench):
                tell(f"   {sentence}")
            self._confirm(_("The motor will START. Is everyone clear of it?"), Session.arm_drive)

    def _finish_unattended(self) -> None:
        tell(_("The input has ended, so the test ends here."))
        self.finished = True

    def _owed(self) -> str | None:
        prompt = self._session.view.prompt
        return prompt.asking[0] if prompt and prompt.asking else None

    def _offered(self, name: str) -> float | None:
        prompt = self._session.view.prompt
        return prompt.offered.get(name) if prompt else None

    def _do(self, command: Callable[[Session], Any]) -> None:
        self._thread.call(command).result()

    def _confirm(self, question: str, command: Callable[[Session], Any]) -> None:
        tell(f"?? {question} " + _("(yes/no)"))
        self._if_confirmed = command

    def _reading(self, name: str, text: str) -> None:
        bench, prompt = self._session.bench, self._session.view.prompt
        raw = (
            parse_typed(bench.channels[name], text, bench) if text.strip() else self._offered(name)
        )
        if raw is None:
            raise InputError(
                _("type the reading, or “blank” to leave it out"), code="reading_missing"
            )

        def give(session: Session) -> None:
            session.procedure.type_reading(name, raw)

        if doubt := query_typed(bench, bench.channels[name], raw, prompt.step if prompt else None):
            self._confirm(doubt, give)
        else:
            self._do(give)

    def _correct(self, text: str) -> None:
        readings = parse_correction(text, self._session.bench)

        def correct(session: Session) -> None:
            session.revise(edits.correction(readings))

        if doubts := query_corrected(self._session.bench, readings):
            self._confirm(" ".join(doubts), correct)
        else:
            self._do(correct)

    def _command(self, word: str, rest: str) -> None:
        first, _space, reason = rest.partition(" ")
        commands: dict[str, Callable[[Session], Any]] = {
            "": lambda s: s.procedure.capture(),
            "capture": lambda s: s.procedure.capture(),
            "anyway": lambda s: s.procedure.capture(anyway=True),
            "retake": lambda s: s.procedure.retake(_point(rest) if rest else None),
            "skip": lambda s: s.procedure.skip(rest),
            "add": lambda s: s.procedure.add_point(
                parse_quantity(rest, Kind.FLOW) if rest else None
            ),
            "exclude": lambda s: s.procedure.exclude(_point(first), reason),
            "include": lambda s: s.procedure.include(_point(first)),
            "undo": lambda s: s.revise(edits.undo),
            "keep": _keep,
            "pause": lambda s: s.procedure.pause(),
            "continue": lambda s: s.procedure.proceed(),
            "back": lambda s: s.procedure.restart_step(),
            "blank": lambda s: s.procedure.type_reading(self._owed() or word, None),
            "note": lambda s: s.note(rest),
            "save": lambda s: s.relocate(typed_run_path(rest, s.path)),
        }
        simulation = self._session.simulation
        if word in commands:
            self._do(commands[word])
        elif word == "correct":
            self._correct(rest)
        elif word == "sheet":
            print_data_sheet(self._thread.call(Session.results).result())
        elif word == "port":
            change_port(self._thread, rest)
        elif word == "arm":
            self._arm()
        elif word in ("finish", "quit"):
            self.finished = True
        elif (
            simulation
            and (said := work_rig(simulation, self._session.bench, word, rest)) is not None
        ):
            if said:
                tell(said)
        else:
            tell(command_help() + (f"\n{rig_help()}" if simulation else ""))


def _keep(session: Session) -> None:
    if not session.view.queries:
        raise InputError(_("no point is being queried"), code="no_query")
    session.procedure.confirm(session.view.queries[0].point)


def _split(line: str) -> tuple[str, str]:
    """The command, by its English name, and the rest of the line."""
    word, _space, rest = line.partition(" ")
    word = word.lower().rstrip("!.") or word
    return _PORTUGUESE.get(word, word), rest


def _point(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 9):
        raise InputError(_("give the point's number"), code="point_number_missing")
    return int(text)
