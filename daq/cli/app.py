"""Finds the command asked for, loads that one alone, and turns errors into exit codes."""

import sys
from collections.abc import Sequence
from importlib import import_module

from daq.cli.code_pages import prepare_streams
from daq.cli.hints import with_hint
from daq.cli.pipes import watching_pipes
from daq.errors import InputError
from daq.i18n import N_, _, set_language
from daq.log import log_crash, start_logging
from daq.version import SOFTWARE

# Name: the module whose `command` it is, and a line of help. Listing them imports none.
COMMANDS = {
    "demo": ("demo", N_("Run a whole simulated test and write its results.")),
    "init": ("init", N_("Write a starter bench and plan.")),
    "find": ("find", N_("Find the instruments on one port.")),
    "check": ("check", N_("Validate a bench, connect, and show each reading.")),
    "run": ("run", N_("Guide a test in the terminal.")),
    "record": ("record", N_("Log the instruments with no plan.")),
    "replay": ("replay", N_("Play a run back.")),
    "recover": ("recover", N_("Rebuild a run that was interrupted.")),
    "correct": ("correct", N_("Show a run's data sheet, or correct a typed reading.")),
    "exclude": ("exclude", N_("Leave points of a run out of its results.")),
    "simulate": ("simulate", N_("Serve simulated instruments in their real protocols.")),
    "analyze": ("analyze", N_("Show the results of a run or a table of readings.")),
    "compare": ("compare", N_("Compare tests: efficiency, deviation and yearly energy.")),
    "combine": ("combine", N_("Compose pumps in series and in parallel.")),
    "system": ("system", N_("Find operating points, and compare valve and speed control.")),
    "schedule": ("schedule", N_("Work out the speed for each hour of a day's demand.")),
    "import": ("import_log", N_("Turn a time log into a run, or merge it into one.")),
    "export": ("export", N_("Write results as CSV, XLSX, PDF, EPANET or pictures.")),
    "diagnostics": ("diagnostics", N_("Zip the bench, the logs and the versions.")),
}
BAD_INPUT, FAILED, INTERRUPTED = 2, 1, 130


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command. 0 is success, 2 bad input, 1 any other failure."""
    words = list(sys.argv[1:] if arguments is None else arguments)
    prepare_streams()
    start_logging()
    try:
        with watching_pipes():
            return _dispatch(_take_language(words))
    except InputError as error:
        print(_("error: {message}").format(message=with_hint(error)), file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        return FAILED
    except Exception as error:
        print(log_crash(error), file=sys.stderr)
        return FAILED


def _take_language(words: list[str]) -> list[str]:
    """Handled first, as help texts are worded when a command loads."""
    words = [p for w in words for p in (w.split("=", 1) if w.startswith("--language=") else [w])]
    if "--language" in words:
        at = words.index("--language")
        code = "".join(words[at + 1 : at + 2])
        if not code.lower().startswith(("en", "pt")):
            raise InputError(
                _("must be one of: {expected}").format(expected="en, pt"),
                option="language",
                code="invalid_choice",
            )
        set_language(code)
        del words[at : at + 2]
    return words


def _dispatch(words: list[str]) -> int:
    if not words or words[0] in ("--help", "-h"):
        print(_overview())
        return 0
    if words[0] == "--version":
        print(SOFTWARE)
        return 0
    if words[0] not in COMMANDS:
        cause = _("there is no command “{name}”; see “pumpbench --help”")
        raise InputError(cause.format(name=words[0]), code="unknown_command")
    from daq.cli.parsing import invoke
    from daq.cli.unsaved import offer_rescued

    if words[0] != "recover":
        offer_rescued()
    module, summary = COMMANDS[words[0]]
    return invoke(words[0], import_module(f"daq.cli.{module}").command, _(summary), words[1:])


def _overview() -> str:
    return "\n".join(
        [
            _("Usage: pumpbench COMMAND [OPTIONS] [--language en|pt]"),
            "",
            _("Test centrifugal pumps. The window is “pumpbench-gui”."),
            "",
            *(f"  {name:<13}{_(summary)}" for name, (_module, summary) in COMMANDS.items()),
            "",
            _("“pumpbench COMMAND --help” lists a command's options."),
        ]
    )
