"""What programs are written against."""

import inspect
import typing
from enum import Enum
from pathlib import Path

import typer

from cradlegraph.api.cli.main import app
from cradlegraph.api.http.app import create_app
from cradlegraph.graph_model import settings

FOLDER = Path(__file__).parent
# Programs that worked before such a part was added would be refused.
DEMANDED = " is required"


def commands(group=None, prefix=""):
    for name, command in (group or typer.main.get_command(app)).commands.items():
        if hasattr(command, "commands"):
            yield from commands(command, f"{prefix}{name} ")
        else:
            yield prefix + name, command


def known_settings():
    kinds = settings.Number | settings.Text | settings.Folder
    return {each.name: each for each in vars(settings).values() if isinstance(each, kinds)}


def routes(workspace):
    for path, methods in create_app(workspace).openapi()["paths"].items():
        for method, operation in methods.items():
            yield f"{method.upper()} {path}", operation


def _choices(hint):
    if isinstance(hint, type) and issubclass(hint, Enum):
        return [member.value for member in hint]
    return [choice for inner in typing.get_args(hint) for choice in _choices(inner)]


def _command_parts():
    for name, command in commands():
        yield name
        declared = inspect.signature(command.callback).parameters
        arguments = [own for own in command.params if own.param_type_name == "argument"]
        for own in command.params:
            is_argument = own in arguments
            spellings = [arguments.index(own) + 1] if is_argument else own.opts + own.secondary_opts
            choices = _choices(declared[own.name].annotation)
            for spelling in spellings:
                yield f"{name}: {spelling}"
                yield from (f"{name}: {spelling} {choice}" for choice in choices)
            if own.required:
                yield f"{name}: {spellings[0]}{DEMANDED}"


def _route_parts(workspace):
    for route, operation in routes(workspace):
        yield route
        for own in operation.get("parameters", ()):
            yield f"{route}: {own['name']}"
            if own["required"]:
                yield f"{route}: {own['name']}{DEMANDED}"


def parts(workspace):
    """A line for each command, argument, option, choice, route, parameter and setting."""
    return {*_command_parts(), *_route_parts(workspace), *known_settings()}


def broken(released, present):
    demanded = {part for part in present - released if part.endswith(DEMANDED)}
    gone = {part for part in released - present if not part.endswith(DEMANDED)}
    return sorted(gone | {part for part in demanded if part.partition(":")[0] in released})
