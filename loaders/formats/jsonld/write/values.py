"""Distributions, formulas and parameters, which exchanges, factors and systems share."""

import math
import re
from collections.abc import Iterable

from msgspec.structs import replace

from cradlegraph.graph_model.records.parameter import Parameter
from cradlegraph.graph_model.records.uncertainty import Distribution, Uncertainty
from cradlegraph.loaders.common.identifiers import as_uuid
from cradlegraph.loaders.formats.jsonld.entity import Json
from cradlegraph.loaders.formats.jsonld.extension import differences
from cradlegraph.loaders.formats.jsonld.vocabulary import DISTRIBUTION_KEYS, DISTRIBUTIONS
from cradlegraph.loaders.formats.jsonld.write.archive import (
    ROOT_KEYS,
    Archive,
    returned,
    stated,
    word,
)

_LARGEST_SIGMA = 700  # Its exponential is still a finite number.
_TOKEN = re.compile(
    r"\s*(?:(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|([a-z_]\w*)|[-+*/^();<>=!&|])", re.ASCII
)
_BUILT_IN = {
    *("abs", "acos", "and", "asin", "atan", "avg", "ceil", "cos", "div", "e", "exp", "false"),
    *("floor", "if", "iif", "lg", "ln", "log", "max", "mean", "min", "mod", "not", "or", "pi"),
    *("pow", "power", "round", "sin", "sqr", "sqrt", "sum", "tan", "true", "xor"),
}


def uncertainty_of(
    spread: Uncertainty | None, centre: float | None, archive: Archive, label: str
) -> tuple[Json | None, Uncertainty | None]:
    """The schema's form, and what that comes to when it is read."""
    if spread is None or spread.distribution is Distribution.UNKNOWN:
        return None, None
    kind, name = spread.distribution, word(DISTRIBUTIONS, spread.distribution)
    if name is None or spread.fault() or (spread.sigma or 0) > _LARGEST_SIGMA:
        archive.hide("A distribution that openLCA lacks", label, changes_results=True)
        return None, None
    content = {key: getattr(spread, key) for key in DISTRIBUTION_KEYS[kind]}
    seen = replace(Uncertainty(kind), **content)
    if kind is Distribution.LOGNORMAL:
        content = {"geomMean": centre, "geomSd": math.exp(spread.sigma or 0)}
        seen = Uncertainty(kind, sigma=math.log(content["geomSd"]))
    elif kind is Distribution.NORMAL:
        content["mean"] = centre
    return stated({"distributionType": name, **content}), seen


class Formulas:
    """openLCA calculates with formulas, so it is given only those that it can evaluate."""

    def __init__(
        self, archive: Archive, label: str, parameters: Iterable[Parameter] | None
    ) -> None:
        """`parameters` is None where the formulas are in another dialect."""
        self.archive, self.label = archive, label
        self._names = None
        if parameters is not None:
            self._names = {p.key for p in parameters if p.value is not None or p.formula}

    def usable(self, formula: str) -> str:
        if not formula:
            return ""
        text = formula.casefold().strip()
        used = set(_TOKEN.findall(text)) - {""} - _BUILT_IN
        if self._names is not None and used <= self._names and not _TOKEN.sub("", text):
            return formula
        self.archive.hide("A formula that openLCA may read differently", self.label)
        return ""

    def parameter(self, parameter: Parameter, scope: str, owner: str) -> tuple[Json, Json]:
        """The schema's fields, and our additions."""
        name, value, formula = parameter.name, parameter.value, self.usable(parameter.formula)
        id = as_uuid(parameter.id, owner, name)
        spread, seen_spread = uncertainty_of(parameter.uncertainty, value, self.archive, self.label)
        native, extras = returned(parameter.extras, ROOT_KEYS)
        content = {
            "@type": "Parameter",
            "@id": id,
            "name": name,
            "description": parameter.description,
            **native,
            "parameterScope": scope,
            "isInputParameter": not formula,
            "value": value,
            "formula": formula,
            "uncertainty": spread,
        }
        seen = Parameter(
            name, value, formula, id, description=parameter.description, uncertainty=seen_spread
        )
        return stated(content), differences(replace(parameter, extras=extras), seen)
