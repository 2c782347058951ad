"""Writes a process with its documentation and its allocation factors."""

from collections import Counter, defaultdict
from functools import reduce
from typing import Any

import msgspec
from msgspec.structs import replace

from cradlegraph.graph_model.records.documentation import ModellingConstant, Validation
from cradlegraph.graph_model.records.nomenclatures import (
    SUPPLYING_ROLES,
    AllocationMethod,
    Format,
    ProcessType,
)
from cradlegraph.graph_model.records.process import Allocation, Process
from cradlegraph.graph_model.records.reference.sectors import classification
from cradlegraph.loaders.common.technologies import derived_technology
from cradlegraph.loaders.exporting.collection import Collection, label_of, technologies_of
from .. import vocabulary
from ..entity import Json
from ..extension import attach, differences, with_fields
from ..read.allocation import Cell, group_factors
from ..vocabulary import ALLOCATION_TYPES
from .archive import Archive, code_of, compact, day, moment, ref, restore_extras
from .exchanges import ExchangeWriter, internal_ids, reference_position
from .flows import FlowWriter, levels
from .shared import Formulas, SharedWriter, quality_entry

_COMPLETENESS = "processDocumentation/flowCompleteness"
_DOCUMENTATION = {"description", "modelling", "administration", "extras", "declared_results"}
_CAUSAL = AllocationMethod.CAUSAL


def heading(process: Process) -> tuple[Json, Process]:
    """Returns what a process and a product system have in common, and how it reads back."""
    description, version = process.description, process.administration.version
    path = levels(next((classified.path for classified in description.classifications), ()))
    content: Json = {
        "name": process.name or process.id,
        "category": "/".join(path),
        "description": description.comment,
        "tags": description.tags,
        "version": version,
        "lastChange": moment(process.administration.last_change),
    }
    fields = {
        "description.comment": description.comment,
        "description.tags": description.tags,
        "description.classifications": [classification(path)] if path else [],
        "administration.version": version,
        "administration.last_change": content["lastChange"],
    }
    read_back = Process(process.key, process.id, content["name"], process.format)
    return content, with_fields(read_back, fields)


def _field(process: Process, path: str) -> Any:
    return reduce(lambda record, name: record and getattr(record, name), path.split("."), process)


class ProcessWriter:
    def __init__(self, archive: Archive, collection: Collection, flows: FlowWriter) -> None:
        self._archive, self._collection, self._flows = archive, collection, flows
        self._shared = SharedWriter(archive, collection)

    def write(self, process: Process) -> None:
        label = label_of(process)
        visible = [*self._collection.parameters, *process.parameters]
        is_native = process.format is Format.JSONLD
        formulas = Formulas(self._archive, label, visible if is_native else None)
        content, read_back = heading(process)
        documentation, fields = self._documentation(process)
        quality, system = self._quality(process, fields)
        native, extras = restore_extras(process.extras, {_COMPLETENESS: list[Json]})
        ids, reference = internal_ids(process), reference_position(process)
        exchanges = ExchangeWriter(self._flows, self._collection.providers, formulas, system)
        allocation, read_allocation = allocation_of(process, ids, formulas)
        kind = process.type if process.type is ProcessType.AGGREGATED else ProcessType.UNIT
        content |= {
            "processType": code_of(vocabulary.PROCESS_TYPES, kind),
            "isInfrastructureProcess": process.is_infrastructure,
            "location": self._archive.location(process.location),
            "processDocumentation": compact(
                {**documentation, "flowCompleteness": native.get(_COMPLETENESS)}
            ),
            **quality,
            "parameters": [
                attach(*formulas.parameter(parameter, "PROCESS_SCOPE", process.id))
                for parameter in process.parameters
            ],
            "lastInternalId": max(ids, default=0),
            "exchanges": [
                exchanges.write(exchange, ids[position], is_reference=position == reference)
                for position, exchange in enumerate(process.exchanges)
            ],
            **allocation,
        }
        read_back = replace(
            with_fields(read_back, fields),
            location=process.location,
            type=kind,
            is_infrastructure=process.is_infrastructure,
            exchanges=process.exchanges,
            allocation=read_allocation,
            parameters=process.parameters,
            technology_names=process.technology_names,
        )
        additions = differences(replace(process, extras=extras), read_back)
        if additions.keys() & _DOCUMENTATION:
            self._archive.report_hidden("What openLCA has no field for in a process", label)
        additions |= self._technologies(process, label)
        self._archive.add("Process", process.id, content, additions)

    def _technologies(self, process: Process, label: str) -> Json:
        description = process.description
        technologies = list(technologies_of(process, self._collection))
        text, level = description.technology.content, description.technology.level
        derived = derived_technology(text, level, description.classifications)
        if technologies == ([derived] if derived else []):
            return {}
        if [technology.key for technology in technologies] != ([derived.key] if derived else []):
            what = "A technology that is not derived from the process's text"
            self._archive.report_hidden(what, label)
        return {"technologies": msgspec.to_builtins(technologies)}

    def _quality(self, process: Process, fields: dict[str, Any]) -> tuple[Json, str]:
        """Returns the quality fields, and the one system in which openLCA scores all exchanges."""
        modelling, shared = process.modelling, self._shared
        scored = [p for e in process.exchanges if (p := e.documentation.pedigree)]
        commonest = [name for name, _ in Counter(p.system for p in scored).most_common(1)]
        system = commonest[0] if commonest else modelling.flow_quality_system
        example = next((pedigree for pedigree in scored if pedigree.system == system), None)
        overall, entry = modelling.pedigree, quality_entry(modelling.pedigree)
        fields["modelling.pedigree"] = overall if entry else None
        fields["modelling.flow_quality_system"] = system
        fields["modelling.social_quality_system"] = modelling.social_quality_system
        content = {
            "dqSystem": overall and entry and shared.quality_system(overall.system, overall),
            "dqEntry": entry,
            "exchangeDqSystem": shared.quality_system(system, example),
            "socialDqSystem": shared.quality_system(modelling.social_quality_system, None),
        }
        return content, system

    def _documentation(self, process: Process) -> tuple[Json, dict[str, Any]]:
        """Returns the schema's fields, and the fields of a process that they read back as."""
        modelling, administration, shared = process.modelling, process.administration, self._shared
        content: Json = {k: _field(process, p) for k, p in vocabulary.DOCUMENTATION_TEXTS.items()}
        technology = process.description.technology
        content["technologyDescription"] = technology.content or technology.summary
        for key, path in vocabulary.DOCUMENTATION_DATES.items():
            date = _field(process, path)
            content[key] = moment(date) if key == "creationDate" else day(date)[:10]
        paths = vocabulary.DOCUMENTATION_TEXTS | vocabulary.DOCUMENTATION_DATES
        fields = {path: content[key] for key, path in paths.items()}
        for key, path in vocabulary.DOCUMENTATION_ACTORS.items():
            if ids := _field(process, path):
                content[key] = shared.actor(ids[0])
                fields[path] = [content[key]["@id"]]
        constants = "\n".join(
            ": ".join(filter(None, (c.name, c.value))) for c in modelling.constants
        )
        sources = [shared.source(id) for id in modelling.source_ids]
        publication = administration.publication_id and shared.source(administration.publication_id)
        reviews = [self._review(validation) for validation in modelling.validations]
        reviews = [(review, read_back) for review, read_back in reviews if review]
        content |= {
            "modelingConstantsDescription": constants,
            "sources": sources,
            "publication": publication,
            "reviews": [review for review, _ in reviews],
            "isCopyrightProtected": administration.is_copyrighted,
        }
        fields |= {
            "modelling.constants": [ModellingConstant("", constants)] if constants else [],
            "modelling.source_ids": [source["@id"] for source in sources],
            "modelling.validations": [read_back for _, read_back in reviews],
            "administration.publication_id": publication and publication["@id"],
            "administration.is_copyrighted": administration.is_copyrighted,
        }
        return content, fields

    def _review(self, validation: Validation) -> tuple[Json, Validation]:
        reviewers = [self._shared.actor(id) for id in validation.validator_ids]
        texts = (validation.procedure, validation.result, validation.other_details)
        details = "\n\n".join(filter(None, texts))
        content = {"reviewType": validation.method, "details": details, "reviewers": reviewers}
        ids = tuple(reviewer["@id"] for reviewer in reviewers)
        return compact(content), Validation(validation.method, result=details, validator_ids=ids)


_Shares = dict[str, tuple[float, str]]  # the fraction and its formula, by product


def allocation_of(process: Process, ids: list[int], formulas: Formulas) -> tuple[Json, Allocation]:
    """Returns the schema's fields, and the allocation that they read back as.

    In openLCA only causal factors belong to exchanges, and they all do.
    """
    outputs = [exchange for exchange in process.exchanges if exchange.role in SUPPLYING_ROLES]
    flows = {output.flow.key: output.flow for output in outputs}
    products = list(dict.fromkeys(output.flow.key for output in outputs if output.amount))
    sets: dict[AllocationMethod, dict[int | None, _Shares]] = defaultdict(lambda: defaultdict(dict))
    for factor in process.allocation.factors:
        for position in (factor.exchanges or (None,)) if factor.product in flows else ():
            shares = sets[factor.method][position]
            if factor.product in shares:
                shares[factor.product] = (shares[factor.product][0] + factor.fraction, "")
            else:
                shares[factor.product] = (factor.fraction, formulas.usable(factor.formula))
    default, causal = process.allocation.default, sets.pop(_CAUSAL, {})
    for method, by_position in sets.items():
        if by_position.keys() - {None}:
            if method is default:
                what = (
                    "A default allocation with factors for single exchanges is written as causal."
                )
                formulas.archive.losses.add(what, formulas.label)
            if causal or method is not default:
                what = "A second set of allocation factors for single exchanges"
                formulas.archive.report_hidden(what, formulas.label, changes_results=True)
    if sets.get(default, {}).keys() - {None}:
        default, causal = _CAUSAL, sets[default]
    if process.conventions.takes_shares_literally or process.allocation.is_literal:
        products = []  # Its gaps already mean what they do in openLCA.
    cells: dict[Cell, tuple[float | None, str]] = {}
    for method, by_position in sets.items():
        if None in by_position:
            shares = _fill_gaps(by_position[None], products)
            cells |= {(method, product, None): share for product, share in shares.items()}
    for position, exchange in enumerate(process.exchanges if causal else ()):
        if exchange.role not in SUPPLYING_ROLES:
            shares = _fill_gaps({**causal.get(None, {}), **causal.get(position, {})}, products)
            cells |= {(_CAUSAL, product, position): share for product, share in shares.items()}
    factors = [
        compact(
            {
                "allocationType": code_of(ALLOCATION_TYPES, method),
                "product": ref("Flow", flows[product].id, flows[product].name),
                "exchange": None if position is None else {"internalId": ids[position]},
                "value": value,
                "formula": formula,
            }
        )
        for (method, product, position), (value, formula) in cells.items()
    ]
    if default is AllocationMethod.DEFAULT:
        default = AllocationMethod.NONE
    content = {
        "defaultAllocationMethod": code_of(ALLOCATION_TYPES, default),
        "allocationFactors": factors,
    }
    return content, Allocation(default, group_factors(cells))


def _fill_gaps(shares: _Shares, products: list[str]) -> _Shares:
    """Gives a product with no factor what is left, where openLCA would give it the whole."""
    rest = 1 - sum(shares[product][0] for product in products if product in shares)
    return {**dict.fromkeys(products, (rest if rest >= 1e-12 else 0.0, "")), **shares}
