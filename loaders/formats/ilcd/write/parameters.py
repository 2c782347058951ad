"""Parameters, and the variables through which ILCD gives an exchange a formula."""

import re

from msgspec.structs import replace

from cradlegraph.graph_model.records.nomenclatures import Format
from cradlegraph.graph_model.records.parameter import Parameter
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.uncertainty import Distribution, Uncertainty
from cradlegraph.loaders.common.identifiers import is_uuid
from cradlegraph.loaders.exporting.collection import Collection, used_parameters
from .. import uncertainty
from ..read.process import FOR_EXCHANGE, SCOPE
from ..supplements import SUPPLEMENT, encode
from ..vocabulary import OPENLCA
from . import parts
from .builder import Builder
from .simple_types import is_valid, printable

_PRODUCT = re.compile(r"(?:(-?\d+\.?\d*(?:e[-+]\d+)?) \* )?(\w+)")


def put_uncertainty(
    builder: Builder, stated: Uncertainty | None, amount: float | None, bounds: tuple[str, str]
) -> None:
    elements = uncertainty.distribution_elements(stated, amount or 0, bounds)
    for name, text in elements.items():
        builder.put(name, text)
    if stated is None or stated.distribution is Distribution.UNKNOWN:
        return
    if not elements:
        what = "distributions that ILCD cannot state, whose amounts other tools take as certain"
        builder.report(parts.hidden(what), changes_results=True)
    elif uncertainty.DEVIATION in elements:
        builder.report(
            "Lognormal and normal spreads are rounded, and stated as ILCD's schema describes them. "
            "openLCA reads that field in another way, which changes its simulations.",
            changes_results=True,
        )
    elif stated.distribution is Distribution.TRIANGULAR:
        builder.extensions[uncertainty.MODE] = repr(stated.mode)


class Variables:
    """The mathematical relations of one process."""

    def __init__(self, builder: Builder, process: Process, collection: Collection) -> None:
        self._section = builder.at("processInformation/mathematicalRelations")
        self._names: dict[str, str] = {}
        formulas = [e.documentation.formula for e in process.exchanges]
        formulas += [parameter.formula for parameter in process.parameters]
        for parameter in process.parameters:
            self._put(parameter, "process", is_ilcd=process.format is Format.ILCD)
        if any(formulas) and process.format not in (Format.ILCD, Format.JSONLD):
            what = (
                "Formulas keep the dialect of their source, which other tools may read otherwise."
            )
            builder.report(what, changes_results=True)
        shared = {p.key: p for p in collection.parameters} if any(formulas) else {}
        for parameter in used_parameters(formulas, shared, self._names):
            self._put(parameter, "global", is_ilcd=False)

    def variable_for(self, formula: str, name: str, amount: float) -> tuple[str, float]:
        """Returns the variable that gives the amount, added if need be, and its multiplier."""
        match = _PRODUCT.fullmatch(formula)
        if match and match[2].casefold() in self._names:
            return self._names[match[2].casefold()], float(match[1] or 1)
        if name.casefold() in self._names or not is_valid("variable", name):
            number = len(self._names)
            while (name := f"exchange_{number}") in self._names:
                number += 1
        variable = self._put(Parameter(name, amount, formula), "process", is_ilcd=False)
        variable.extensions[FOR_EXCHANGE] = "true"
        return self._names[name.casefold()], 1.0

    def _put(self, parameter: Parameter, scope: str, *, is_ilcd: bool) -> Builder:
        builder, name = self._section.add("variableParameter"), printable(parameter.name).strip()
        if parameter.key in self._names or not builder.put("@name", name):
            what = "A parameter whose name is repeated or over 50 characters long is left out."
            builder.report(what, changes_results=True)
            return builder
        self._names[parameter.key] = name
        builder.put("formula", parameter.formula)
        builder.put("meanValue", parameter.value)
        put_uncertainty(builder, parameter.uncertainty, parameter.value, uncertainty.VALUES)
        builder.put("comment", parameter.description)
        id = parameter.id if is_uuid(parameter.id) else ""
        builder.extensions |= {SCOPE: scope, f"{OPENLCA}uuid": id}
        extras = parts.prune(
            builder, parts.restore_extras(builder, parameter.extras, is_ilcd=is_ilcd)
        )
        description = parameter.description if len(parameter.description) <= 500 else ""
        placed = Parameter(name, parameter.value, parameter.formula, id, description=description)
        bare = replace(parameter, name="", uncertainty=None, extras=())
        rest = parts.unplaced(bare, placed, "a parameter's", builder)
        rest = replace(rest, uncertainty=parameter.uncertainty, extras=extras)
        if rest != Parameter(""):
            builder.extensions[SUPPLEMENT] = encode(rest)
        return builder
