"""The shape of the demo's TOML files. A misspelt key is an error."""

import tomllib
from importlib.resources import files
from typing import Any, Literal

import msgspec

from cradlegraph.graph_model.records.nomenclatures import TechnologyLevel
from cradlegraph.graph_model.records.reference.provenance import Source
from cradlegraph.graph_model.records.reference.technology import Technology

FOLDER = files("cradlegraph.loaders.demo")


class _Table(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    pass


class Line(_Table, frozen=True):
    """An exchange. `"0.3 kg"` is short for `{ amount = "0.3 kg" }`."""

    amount: str
    product: str = ""
    """Which of the provider's products, if not its first."""
    formula: str = ""
    comment: str = ""
    price: float | None = None
    """In euros for one unit."""
    variance: float = 0.0006
    """Of the logarithm, before the pedigree is added. The default is ecoinvent's for materials."""
    sd: float | None = None
    triangular: tuple[float, float] | None = None
    uniform: tuple[float, float] | None = None


Lines = dict[str, str | Line]


class ProcessOutline(_Table, frozen=True):
    """A process. Every amount is written as a positive number; the verb gives the sign."""

    name: str
    location: str
    sector: str
    comment: str
    technologies: tuple[str, ...] = ()
    level: TechnologyLevel | None = None
    years: tuple[str, str] = ("2020", "2025")
    source: str = "invented"
    pages: str = ""
    pedigree: tuple[int, int, int, int, int] | None = None
    """Makes lognormal every input and output that has no distribution of its own."""
    allocation: Literal["mass", "price"] | None = None
    parameters: dict[str, tuple[float, str, str]] = {}
    """Value, unit and meaning."""
    formulas: dict[str, str] = {}
    """Of those parameters that depend on others."""
    makes: Lines = {}
    """Products by name, the reference first."""
    treats: Lines = {}
    """The waste that is a treatment's reference, by name."""
    uses: Lines = {}
    """Inputs, by their provider's key."""
    discards: Lines = {}
    """Wastes, by their treatment's key."""
    avoids: Lines = {}
    """Credits, by the key of the process that is spared."""
    lacks: Lines = {}
    """Inputs that nothing supplies, by name."""
    takes: Lines = {}
    """Resources, by their key in flows.toml."""
    emits: Lines = {}
    """Emissions, likewise."""


class Substance(_Table, frozen=True, array_like=True):
    name: str
    compartment: str
    cas: str = ""


class Demo(_Table, frozen=True):
    processes: dict[str, ProcessOutline]
    flows: dict[str, Substance]
    technologies: dict[str, Technology]
    sectors: dict[str, str]
    sources: dict[str, Source]


def load() -> Demo:
    tables: dict[str, Any] = {"processes": {}}
    for name in ("flows.toml", "technologies.toml", "references.toml"):
        tables |= tomllib.loads((FOLDER / name).read_text("utf-8"))
    topics = sorted((FOLDER / "processes").iterdir(), key=lambda file: file.name)
    # Parsed as one text, so that a key which two files use is an error.
    text = "\n".join(file.read_text("utf-8") for file in topics if file.name.endswith(".toml"))
    for key, table in tomllib.loads(text).items():
        model = tables["processes"][table.pop("like")] if "like" in table else {}
        tables["processes"][key] = _overlay(model, table)
    return msgspec.convert(tables, Demo)


def _overlay(model: dict[str, Any], table: dict[str, Any]) -> dict[str, Any]:
    """Returns the model with the table's lines laid over it. `false` removes a line."""
    result = model | table
    for verb, lines in table.items():
        if isinstance(lines, dict):
            merged = model.get(verb, {}) | lines
            result[verb] = {key: line for key, line in merged.items() if line is not False}
    return result
