"""Runs one command through typer, with its help and complaints in the user's language."""

import inspect
import shutil
import textwrap
from collections.abc import Callable, Sequence
from dataclasses import is_dataclass
from typing import Any

import typer

from daq.errors import InputError
from daq.i18n import _


def invoke(name: str, function: Callable[..., Any], summary: str, words: Sequence[str]) -> int:
    """A command returns its exit code, or None for success."""
    app = typer.Typer(add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)
    app.command(name, add_help_option=False)(_with_groups_spread(function))
    command = typer.main.get_command(app)
    if "--help" in words or "-h" in words:
        print(_help(name, summary, command.params))
        return 0
    try:
        with command.make_context(f"pumpbench {name}", list(words)) as context:
            return int(command.invoke(context) or 0)
    except typer.TyperException as error:
        raise _worded(error, name) from error


def _with_groups_spread(function: Callable[..., Any]) -> Callable[..., Any]:
    """A parameter that is a dataclass stands for a group of options that commands share."""
    own = inspect.signature(function).parameters
    groups = [name for name, parameter in own.items() if is_dataclass(parameter.annotation)]
    members = {name: inspect.signature(own[name].annotation).parameters for name in groups}

    def gathered(**given: Any) -> Any:
        for name, keys in members.items():
            given[name] = own[name].annotation(**{key: given.pop(key) for key in keys})
        return function(**given)

    parameters = [p for name, p in own.items() if name not in groups]
    parameters += [p for keys in members.values() for p in keys.values()]
    parameters = [p.replace(kind=p.KEYWORD_ONLY) for p in parameters]
    gathered.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    gathered.__annotations__ = {p.name: p.annotation for p in parameters}
    return gathered


def _worded(error: typer.TyperException, name: str) -> InputError:
    hint = _("; see “pumpbench {name} --help”").format(name=name)
    parameter = getattr(error, "param", None)
    if parameter is not None:
        missing = type(error).__name__ == "MissingParameter"
        cause = _("this is required") if missing else _("the value given is not valid")
        return InputError(cause + hint, place=_spelling(parameter))
    if option := getattr(error, "option_name", None):
        unknown = type(error).__name__ == "NoSuchOption"
        cause = _("there is no such option") if unknown else _("the value given is not valid")
        return InputError(cause + hint, place=option)
    return InputError(_("too many or too few arguments") + hint)


def _spelling(parameter: Any) -> str:
    if parameter.param_type_name == "argument":
        return str(parameter.metavar or parameter.name.upper())
    value = "" if parameter.is_flag else f" {parameter.metavar or parameter.name.upper()}"
    return " / ".join([*parameter.opts, *parameter.secondary_opts]) + value


def _help(name: str, summary: str, parameters: Sequence[Any]) -> str:
    required = " ".join(
        _spelling(p) if p.required else f"[{_spelling(p)}]"
        for p in parameters
        if p.required or p.param_type_name == "argument"
    )
    usage = _("Usage: pumpbench {name} {required} [OPTIONS]").format(name=name, required=required)
    lines = [" ".join(usage.split()), "", summary, ""]
    indent = max(len(_spelling(parameter)) for parameter in parameters) + 4
    width = max(shutil.get_terminal_size().columns - 1, indent + 30)
    for parameter in parameters:
        start = f"  {_spelling(parameter)}".ljust(indent)
        words = inspect.cleandoc(parameter.help or "")
        wrapped = textwrap.wrap(words, width, initial_indent=start, subsequent_indent=" " * indent)
        lines += wrapped or [start]
    return "\n".join(lines)
