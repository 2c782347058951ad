"""Writes what processes, methods and systems share: actors, sources, quality systems,
distributions, formulas and parameters.
"""

import math
import re
from collections.abc import Iterable

from msgspec.structs import replace

from cradlegraph.graph_model.records.parameter import Parameter
from cradlegraph.graph_model.records.reference.provenance import Actor, Source
from cradlegraph.graph_model.records.reference.quality import (
    QualityIndicator,
    QualityScore,
    QualitySystem,
)
from cradlegraph.graph_model.records.uncertainty import (
    ECOINVENT_2,
    ECOINVENT_3,
    Distribution,
    Pedigree,
    Uncertainty,
)
from cradlegraph.loaders.common.identifiers import as_uuid
from cradlegraph.loaders.exporting.collection import Collection
from ..entity import Json
from ..extension import differences, with_fields
from ..vocabulary import ACTOR_TEXTS, DISTRIBUTION_KEYS, DISTRIBUTIONS, SOURCE_TEXTS
from .archive import ROOT_KEYS, Archive, code_of, compact, restore_extras

_ECOINVENT = (
    "Reliability",
    "Completeness",
    "Temporal correlation",
    "Geographical correlation",
    "Further technological correlation",
)
_UNNAMED = as_uuid("", "unnamed")  # Every entity is a file, and needs an id for its name.
_INDICATORS = {ECOINVENT_3: _ECOINVENT, ECOINVENT_2: (*_ECOINVENT, "Sample size")}
_LARGEST_SIGMA = 700  # Its exponential is still a finite number.
_TOKEN = re.compile(
    r"\s*(?:(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|([a-z_]\w*)|[-+*/^();<>=!&|])", re.ASCII
)
_BUILT_IN = {
    *("abs", "acos", "and", "asin", "atan", "avg", "ceil", "cos", "div", "e", "exp", "false"),
    *("floor", "if", "iif", "lg", "ln", "log", "max", "mean", "min", "mod", "not", "or", "pi"),
    *("pow", "power", "round", "sin", "sqr", "sqrt", "sum", "tan", "true", "xor"),
}


def quality_entry(pedigree: Pedigree | None) -> str:
    if pedigree is None or not any(pedigree.scores):
        return ""
    return f"({';'.join(str(score or 'n.a.') for score in pedigree.scores)})"


class SharedWriter:
    def __init__(self, archive: Archive, collection: Collection) -> None:
        self._archive = archive
        self._actors = {id: self._actor(actor) for id, actor in collection.actors.items()}
        self._sources = {id: self._source(source) for id, source in collection.sources.items()}
        self._systems = {s.name: self._quality_system(s) for s in collection.quality_systems}

    def actor(self, id: str) -> Json:
        return self._actors.get(id) or self._actor(Actor(id))

    def source(self, id: str) -> Json:
        return self._sources.get(id) or self._source(Source(id))

    def quality_system(self, name: str, example: Pedigree | None) -> Json | None:
        """Returns a reference to a system. One that pedigrees only name becomes a bare matrix."""
        if name and name not in self._systems:
            count = len(example.scores) if example else 0
            names = _INDICATORS.get(name) or [f"Indicator {n + 1}" for n in range(count)]
            scores = tuple(QualityScore(str(score)) for score in range(1, 6))
            indicators = tuple(QualityIndicator(indicator, scores) for indicator in names)
            self._systems[name] = self._quality_system(QualitySystem(name, "", "", indicators))
        return self._systems.get(name)

    def _actor(self, actor: Actor) -> Json:
        native, extras = restore_extras(actor.extras, {**ROOT_KEYS, "city": str, "zipCode": str})
        texts = {key: getattr(actor, field) for key, field in ACTOR_TEXTS.items()}
        texts["name"] = actor.name or actor.organisation or actor.id
        id = as_uuid(actor.id) or _UNNAMED
        read_back = with_fields(Actor(id), {ACTOR_TEXTS[key]: text for key, text in texts.items()})
        additions = differences(replace(actor, extras=extras), read_back)
        if additions.keys() - {"id", "name"}:
            self._archive.report_hidden("What openLCA has no field for in an actor", texts["name"])
        return self._archive.add("Actor", id, {**texts, **native}, additions)

    def _source(self, source: Source) -> Json:
        native, extras = restore_extras(source.extras, ROOT_KEYS)
        texts = {key: getattr(source, field) for key, field in SOURCE_TEXTS.items()}
        texts["textReference"] = source.citation or _citation(source)
        texts["name"] = source.title or texts["textReference"] or source.id
        id = as_uuid(source.id) or _UNNAMED
        fields = {SOURCE_TEXTS[key]: text for key, text in texts.items()}
        read_back = with_fields(Source(id, year=source.year), fields)
        additions = differences(replace(source, extras=extras), read_back)
        return self._archive.add("Source", id, {**texts, "year": source.year, **native}, additions)

    def _quality_system(self, system: QualitySystem) -> Json:
        native, extras = restore_extras(system.extras, ROOT_KEYS)
        id = as_uuid(system.id, "DQSystem", system.name)
        content = {
            "name": system.name,
            "description": system.description,
            **native,
            "hasUncertainties": any(s.uncertainty for i in system.indicators for s in i.scores),
            "indicators": [_indicator(n, one) for n, one in enumerate(system.indicators, 1)],
        }
        additions = differences(replace(system, extras=extras), replace(system, id=id, extras=()))
        return self._archive.add("DQSystem", id, content, additions)


def _score(position: int, score: QualityScore) -> Json:
    texts = {"label": score.label, "description": score.description}
    return compact({"position": position, **texts, "uncertainty": score.uncertainty})


def _indicator(position: int, indicator: QualityIndicator) -> Json:
    scores = [_score(number, score) for number, score in enumerate(indicator.scores, 1)]
    return {"name": indicator.name, "position": position, "scores": scores}


def _citation(source: Source) -> str:
    parts = (
        ", ".join(source.authors),
        source.anthology,
        " ".join(filter(None, (source.journal, source.volume, source.issue))),
        source.pages,
        source.publisher,
        source.place,
    )
    return ". ".join(filter(None, parts))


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
            name, value, formula, id, description=parameter.description, uncertainty=written
        )
        return compact(content), differences(replace(parameter, extras=extras), read_back)
