"""Runs one command through typer, with its help and complaints in the user's language."""

import glob
import inspect
import os
import shutil
import textwrap
from collections.abc import Callable, Sequence
from dataclasses import is_dataclass
from typing import Any

import typer

from daq.cli.account import tell_open_questions, typed_words
from daq.cli.placeholders import translated_placeholders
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
    typed_words.set((name, *words))
    try:
        with command.make_context(f"pumpbench {name}", _expanded(words, command.params)) as context:
            return int(command.invoke(context) or 0)
    except typer.TyperException as error:
        raise _worded(error, name) from error
    except InputError as error:
        if not tell_open_questions(error):
            raise
        return 2


def _expanded(words: Sequence[str], parameters: Sequence[Any]) -> list[str]:
    """The words, with `*` and `?` in file arguments expanded: Windows's shells leave that to us."""
    options = [each for each in parameters if each.param_type_name == "option"]
    take_values = {spelling for each in options if not each.is_flag for spelling in each.opts}
    expanded: list[str] = []
    for before, word in zip(["", *words], words, strict=False):
        is_argument = not word.startswith("-") and before not in take_values
        if is_argument and {"*", "?"} & set(word) and not os.path.lexists(word):
            # Brackets are ordinary letters in a Windows name.
            expanded += sorted(glob.glob(word.replace("[", "[[]"))) or [word]  # noqa: PTH207
        else:
            expanded.append(word)
    return expanded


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
        place = _spelling(parameter)
        if type(error).__name__ == "MissingParameter":
            return InputError(_("this is required") + hint, place=place, code="missing_argument")
        return InputError(_allowed(parameter) + hint, place=place, code="invalid_value")
    if option := getattr(error, "option_name", None):
        if type(error).__name__ == "NoSuchOption":
            cause = _("there is no such option")
            return InputError(cause + hint, place=option, code="unknown_option")
        return InputError(
            _("the value given is not valid") + hint, place=option, code="invalid_value"
        )
    return InputError(_("too many or too few arguments") + hint, code="argument_count")


def _allowed(parameter: Any) -> str:
    """What a parameter accepts, as far as its type tells."""
    low, high = (getattr(parameter, bound, None) for bound in ("min", "max"))
    whole = parameter.type_descriptor.annotation is int
    if low is not None and high is not None:
        words = _(
            "must be a whole number from {low} to {high}"
            if whole
            else "must be a number from {low} to {high}"
        )
        return words.format(low=low, high=high)
    limits = [_("must be a whole number")] if whole else []
    if low is not None:
        limits.append(_("must be at least {ge}").format(ge=low))
    if high is not None:
        limits.append(_("must be at most {le}").format(le=high))
    return "; ".join(limits) or _("the value given is not valid")


def _spelling(parameter: Any) -> str:
    placeholder = translated_placeholders(parameter.metavar or parameter.name.upper())
    if parameter.param_type_name == "argument":
        return placeholder
    value = "" if parameter.is_flag else f" {placeholder}"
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
