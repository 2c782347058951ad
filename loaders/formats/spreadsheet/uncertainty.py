"""A row's distribution and pedigree, read and written."""

import math
import re

from msgspec.structs import replace

from cradlegraph.graph_model.records.uncertainty import (
    ECOINVENT_2,
    ECOINVENT_3,
    Distribution,
    Pedigree,
    Uncertainty,
)
from cradlegraph.loaders.common.problem_log import ProblemLog
from cradlegraph.loaders.tables.cells import column_key
from .rows import SheetRow

_LOGNORMAL = ("GSD", "GSD squared", "sigma")
_BOUNDS = ("minimum", "mode", "maximum")
_REQUIRED = {
    Distribution.LOGNORMAL: ("sigma",),
    Distribution.NORMAL: ("SD",),
    Distribution.TRIANGULAR: _BOUNDS,
    Distribution.UNIFORM: ("minimum", "maximum"),
    Distribution.BETA: _BOUNDS,
    Distribution.GAMMA: ("shape", "scale"),
    Distribution.BINOMIAL: ("trials", "probability"),
}
_PARAMETERS = (*_LOGNORMAL, "SD", *_BOUNDS, "shape", "scale", "trials", "probability")
_WORDS = {str(kind): kind for kind in Distribution} | {"triangle": Distribution.TRIANGULAR}
_CERTAIN = ("", "none", "certain", "undefined")
_SYSTEMS = {5: ECOINVENT_3, 6: ECOINVENT_2}
_SCORE = r" ?(?:\d{1,9}|n\.?/?a\.?|-)? ?"
_PEDIGREE = re.compile(rf"\(?({_SCORE}(?:[;,]{_SCORE})*)(?:\) ?(.*))?", re.IGNORECASE)


def read_uncertainty(row: SheetRow, amount: float | None, log: ProblemLog) -> Uncertainty | None:
    given = {name: value for name in _PARAMETERS if (value := row.number(name)) is not None}
    if column_key(row.text("distribution")) in _CERTAIN:
        if given:
            cause = f"{' and '.join(given)} is given for no distribution"
            raise row.fault("distribution", cause, "Name the distribution, or clear the figures.")
        return None
    kind = row.choice("distribution", _WORDS)
    required = _REQUIRED.get(kind, ())
    if kind is Distribution.LOGNORMAL:
        given = _with_sigma(row, given)
    if "mode" in required and amount is not None:
        given.setdefault("mode", amount)
    for name in required:
        if name not in given:
            raise row.fault(name, f"a {kind} distribution needs it", "Fill it in.")
    for name in given:
        if name not in required and name not in _BOUNDS:
            raise row.fault(name, f"a {kind} distribution has none", "Clear it.")
    trials = given.pop("trials", None)
    if trials is not None and not (trials.is_integer() and abs(trials) < 2**63):
        raise row.fault("trials", f"{trials:g} is not a count", "Write a whole number.")
    figures = {name.lower(): value for name, value in given.items()}
    uncertainty = replace(
        Uncertainty(kind, trials=None if trials is None else int(trials)), **figures
    )
    return uncertainty if log.accepts(uncertainty, row.text("flow")) else None


def _with_sigma(row: SheetRow, given: dict[str, float]) -> dict[str, float]:
    stated = [name for name in _LOGNORMAL if name in given]
    if len(stated) != 1:
        cause = "a lognormal distribution needs just one of GSD, GSD squared and sigma"
        raise row.fault("GSD", cause, "Give one, such as a GSD of 1.2.")
    name = stated[0]
    if name == "sigma":
        return given
    if (value := given.pop(name)) < 1:
        raise row.fault(name, f"{value:g} is below 1", "Give 1 or more, where 1 means certain.")
    return given | {"sigma": math.log(value) / (1 if name == "GSD" else 2)}


def uncertainty_cells(uncertainty: Uncertainty) -> dict[str, str | float | None]:
    names = (*_REQUIRED.get(uncertainty.distribution, ()), *_BOUNDS)
    return {"distribution": uncertainty.distribution.value} | {
        name: getattr(uncertainty, name.lower()) for name in names
    }


def read_pedigree(row: SheetRow) -> Pedigree | None:
    if not (text := row.text("pedigree")):
        return None
    if match := _PEDIGREE.fullmatch(text):
        parts = (part.strip() for part in re.split("[;,]", match[1]))
        scores = tuple(int(part) if part.isdigit() else None for part in parts)
        if match[2] or _usual_system(scores):
            return Pedigree(scores, match[2] or _usual_system(scores))
    raise row.fault(
        "pedigree",
        f'"{text}" is not five or six scores from 1 to 5',
        "Write them like (2;1;1;3;2), followed by the system's name if it is not ecoinvent's.",
    )


def pedigree_cell(pedigree: Pedigree) -> str:
    scores = ";".join("n.a." if score is None else str(abs(score)) for score in pedigree.scores)
    is_usual = pedigree.system and pedigree.system == _usual_system(pedigree.scores)
    return f"({scores})" if is_usual else f"({scores}) {pedigree.system or 'unnamed system'}"


def _usual_system(scores: tuple[int | None, ...]) -> str:
    in_range = all(score is None or 1 <= score <= 5 for score in scores)
    return _SYSTEMS.get(len(scores), "") if in_range else ""
