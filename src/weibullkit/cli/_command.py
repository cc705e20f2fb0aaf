"""Declares commands whose help is translated and whose shared options come in groups.

A command is a function. Each parameter is annotated with an `Option`, or is a dataclass of such fields.
Numbers arrive as the user's text: the library checks them, so that a decimal comma works and every front end
gives the same error.
"""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields, is_dataclass
from typing import Any, TypeVar, get_type_hints

import typer

from weibullkit._checks import flag
from weibullkit._i18n import Text

_Function = TypeVar("_Function", bound=Callable[..., None])


@dataclass(frozen=True)
class Option:
    """`flags` default to the parameter's name. A `positional` option is an argument."""

    help: Text
    metavar: str | None = None
    flags: tuple[str, ...] = ()
    positional: bool = False


@dataclass(frozen=True)
class Command:
    name: str
    help: Text
    function: Callable[..., None]


COMMANDS: dict[str, Command] = {}


def command(name: str, summary: Text) -> Callable[[_Function], _Function]:
    """Register a command. Two words, such as "plan duration", make it one of a family."""

    def register(function: _Function) -> _Function:
        COMMANDS[name] = Command(name, summary, function)
        return function

    return register


def _parameters(function: Any, prefix: str = "", panel: str | None = None) -> Iterator[inspect.Parameter]:
    hints = get_type_hints(function, include_extras=True)
    for name, parameter in inspect.signature(function).parameters.items():
        hint = hints[name]
        if is_dataclass(hint):
            yield from _parameters(hint, f"{name}__", str(hint.panel))  # type: ignore[union-attr]
            continue
        option: Option = hint.__metadata__[0]
        default = ... if parameter.default is parameter.empty else parameter.default
        shared: dict[str, Any] = {"help": str(option.help), "metavar": option.metavar, "show_default": False}
        if option.positional:
            info = typer.Argument(default, **shared)
        else:
            info = typer.Option(default, *(option.flags or [flag(name)]), rich_help_panel=panel, **shared)
        yield inspect.Parameter(prefix + name, parameter.KEYWORD_ONLY, default=info, annotation=hint.__origin__)


def for_typer(function: Callable[..., None]) -> Callable[..., None]:
    """The function with its groups spread out into the flat signature that Typer reads."""

    def run(**values: Any) -> None:
        for name, hint in get_type_hints(function).items():
            if isinstance(hint, type) and is_dataclass(hint):
                values[name] = hint(**{part.name: values.pop(f"{name}__{part.name}") for part in fields(hint)})
        function(**values)

    parameters = list(_parameters(function))
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run


def given(**options: Any) -> dict[str, Any]:
    """The options that the user set, so that the library's defaults hold for the rest."""
    return {name: value for name, value in options.items() if value is not None and value != []}
