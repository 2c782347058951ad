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
    code_of,
    compact,
    restore_extras,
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
    uncertainty: Uncertainty | None, centre: float | None, archive: Archive, label: str
) -> tuple[Json | None, Uncertainty | None]:
    """Returns the schema's form of a distribution, and what that reads back as."""
    if uncertainty is None or uncertainty.distribution is Distribution.UNKNOWN:
        return None, None
    kind, name = uncertainty.distribution, code_of(DISTRIBUTIONS, uncertainty.distribution)
    if name is None or uncertainty.fault() or (uncertainty.sigma or 0) > _LARGEST_SIGMA:
        archive.report_hidden("A distribution that openLCA lacks", label, changes_results=True)
        return None, None
    content = {key: getattr(uncertainty, key) for key in DISTRIBUTION_KEYS[kind]}
    read_back = replace(Uncertainty(kind), **content)
    if kind is Distribution.LOGNORMAL:
        content = {"geomMean": centre, "geomSd": math.exp(uncertainty.sigma or 0)}
        read_back = Uncertainty(kind, sigma=math.log(content["geomSd"]))
    elif kind is Distribution.NORMAL:
        content["mean"] = centre
    return compact({"distributionType": name, **content}), read_back


class Formulas:
    """Filters formulas, since openLCA must evaluate them. Another dialect has no `parameters`."""

    def __init__(
        self, archive: Archive, label: str, parameters: Iterable[Parameter] | None
    ) -> None:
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
        self.archive.report_hidden("A formula that openLCA may read differently", self.label)
        return ""

    def parameter(self, parameter: Parameter, scope: str, owner: str) -> tuple[Json, Json]:
        """Returns a parameter's fields in the schema, and our additions."""
        name, value, formula = parameter.name, parameter.value, self.usable(parameter.formula)
        id = as_uuid(parameter.id, owner, name)
        uncertainty, written = uncertainty_of(
            parameter.uncertainty, value, self.archive, self.label
        )
        native, extras = restore_extras(parameter.extras, ROOT_KEYS)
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
            "uncertainty": uncertainty,
        }
        read_back = Parameter(
            name,
            value,
            formula,
            id,
            description=parameter.description,
            uncertainty=written,
        )
        return compact(content), differences(replace(parameter, extras=extras), read_back)
