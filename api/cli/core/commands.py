"""How commands are declared, and how their help lists them."""

import dataclasses
import inspect
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar

import typer
from typer.core import TyperGroup

F = TypeVar("F", bound=Callable[..., Any])


class Listing(TyperGroup):
    """Lists commands under headings, and cuts no summary short."""

    def sections(self) -> dict[str, list[str]]:
        return {"Commands": list(self.commands)}

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        width = max(map(len, self.commands))
        for heading, names in self.sections().items():
            summaries = [self.commands[name].get_short_help_str(200) for name in names]
            with formatter.section(heading):
                formatter.write_dl(zip((n.ljust(width) for n in names), summaries, strict=True))


class Commands(typer.Typer):
    """A group of commands. A parameter may be a dataclass, whose fields become its options."""

    def __init__(self, summary: str | None = None) -> None:
        super().__init__(help=summary, no_args_is_help=True, cls=Listing)

    def command(self, name: str | None = None, **settings: Any) -> Callable[[F], F]:
        register = super().command(name, **settings)

        def decorate(command: F) -> F:
            register(_expand_groups(command))
            return command

        return decorate


def _expand_groups(command: Callable[..., None]) -> Callable[..., None]:
    groups: dict[str, type] = {}
    parameters: list[inspect.Parameter] = []
    for parameter in inspect.signature(command).parameters.values():
        if isinstance(kind := parameter.annotation, type) and dataclasses.is_dataclass(kind):
            groups[parameter.name] = kind
            parameters += inspect.signature(kind).parameters.values()
        else:
            parameters.append(parameter)

    @wraps(command)
    def run(**given: Any) -> None:
        values = {
            name: kind(**{field.name: given.pop(field.name) for field in dataclasses.fields(kind)})
            for name, kind in groups.items()
        }
        command(**given, **values)

    run.__annotations__ = {p.name: p.annotation for p in parameters}
    run.__signature__ = inspect.Signature(  # type: ignore[attr-defined]
        [p.replace(kind=inspect.Parameter.KEYWORD_ONLY) for p in parameters]
    )
    return run
