"""EcoSpold 1 files to records."""

from collections.abc import Iterator

from msgspec.structs import replace

from graph_model.records.flow import Flow
from graph_model.records.impact import ImpactMethod
from graph_model.records.nomenclatures import Format, ProcessType, Role
from graph_model.records.process import Process, process_label
from graph_model.records.record import Extra, derived_id
from loaders.archives.file import File
from loaders.ecospold1.allocation import read_allocation
from loaders.ecospold1.documentation import read_administration, read_description, read_modelling
from loaders.ecospold1.exchanges import read_exchange
from loaders.ecospold1.flows import FLOW_ATTRIBUTES, Dialect, Flows, read_flow
from loaders.ecospold1.impact import read_category
from loaders.ecospold1.provenance import Provenance
from loaders.findings import Findings, UnreadableError
from loaders.reading import Dataset, Reading
from loaders.technologies import derived_technology
from loaders.xml import values
from loaders.xml.document import Document, local_name, opening
from loaders.xml.node import Node
from loaders.xml.roots import no_dataset, root_extras, stray_element

_CUMULATIVE, _ELEMENTARY_FLOW, _IMPACT_CATEGORY = 2, 3, 4
_PROCESS_TYPES = {
    0: ProcessType.PARTLY_AGGREGATED,
    1: ProcessType.UNIT,
    _CUMULATIVE: ProcessType.AGGREGATED,
    5: ProcessType.UNIT,
}
_TYPES_BY_NAMESPACE = {
    "EcoSpold01Elementary": _ELEMENTARY_FLOW,
    "EcoSpold01Impact": _IMPACT_CATEGORY,
}


class EcoSpold1Reader:
    def __init__(self) -> None:
        self._flows = Flows()

    def recognises(self, file: File) -> bool:
        start = opening(file.head)
        return start is not None and start.root.lower() == "ecospold"

    def read(self, file: File) -> Iterator[Reading]:
        document = Document(file)
        yield from document.problems
        count = 0
        for element in document.children():
            if local_name(element) != "dataset":
                yield stray_element(file, element)
                continue
            count += 1
            findings = Findings(file.name, f"dataset {count} of the file")
            namespace = str(element.tag).rpartition("}")[0].rpartition("/")[2]
            usual_type = _TYPES_BY_NAMESPACE.get(namespace, 1)
            try:
                records = self._dataset(Node(element, findings), usual_type, root_extras(element))
            except UnreadableError as error:
                yield error.problem(file.name, findings.dataset)
            else:
                yield from findings.problems()
                yield from records
        if not count:
            raise no_dataset()

    def _dataset(self, dataset: Node, usual_type: int, outer: tuple[Extra, ...]) -> list[Reading]:
        information = dataset.child("metaInformation").child("processInformation")
        function, details = map(information.child, ("referenceFunction", "dataSetInformation"))
        if not function.peek("name"):
            raise UnreadableError(
                "missing_name", "The dataset has no name.", "Give its referenceFunction a name."
            )
        location = information.child("geography").peek("location")
        findings = dataset.findings
        findings.dataset = process_label(function.peek("name"), location, dataset.peek("number"))
        code = values.integer(details.peek("type")) if details.peek("type") else usual_type
        dialect = Dialect(
            local_language=details.peek("localLanguageCode") or "de",
            has_whole_paths="openlca" not in dataset.peek("generator").lower(),
            is_cumulative=code == _CUMULATIVE,
        )
        if code == _ELEMENTARY_FLOW:
            return [_elementary_flow(dataset, function, dialect, outer)]
        if code == _IMPACT_CATEGORY:
            category = read_category(dataset, function, outer)
            return [ImpactMethod(category.method), Dataset(findings.file, category)]
        if code is None or code not in _PROCESS_TYPES:
            raise UnreadableError(
                "bad_type",
                f'The dataset has the type "{details.peek("type")}", so what it is is not known.',
                "Set the type to a number from 0 to 5. A unit process is 1.",
            )
        return self._process(dataset, _PROCESS_TYPES[code], dialect, outer)

    def _process(
        self, dataset: Node, type: ProcessType, dialect: Dialect, outer: tuple[Extra, ...]
    ) -> list[Reading]:
        meta = dataset.child("metaInformation")
        information = meta.child("processInformation")
        function = information.child("referenceFunction")
        number, name, unit = dataset.get("number"), function.get("name"), function.peek("unit")
        location = information.child("geography").get("location")
        infrastructure = bool(function.flag("infrastructureProcess"))
        key = derived_id(number, name, location, unit, str(infrastructure).lower())
        provenance = Provenance(meta)
        parts = dataset.children("flowData")
        exchanges = tuple(
            read_exchange(node, position, self._flows, dialect, provenance)
            for position, node in enumerate(n for part in parts for n in part.detach("exchange"))
        )
        description = read_description(meta, name, dialect)
        technology = derived_technology(
            description.technology.content, None, description.classifications
        )
        allocations = [node for part in parts for node in part.children("allocation")]
        process = Process(
            key=key,
            id=number or key,
            name=name,
            format=Format.ECOSPOLD1,
            location=location,
            type=type,
            infrastructure=infrastructure,
            exchanges=exchanges,
            allocation=read_allocation(allocations, exchanges, dataset.findings),
            technology_names=(technology.name,) if technology else (),
            description=description,
            modelling=read_modelling(meta, provenance),
            administration=read_administration(meta, provenance),
            extras=dataset.rest() + outer,
        )
        return [
            *provenance.sources,
            *provenance.actors,
            *([technology] if technology else []),
            Dataset(dataset.findings.file, process),
        ]


def _elementary_flow(
    dataset: Node, function: Node, dialect: Dialect, outer: tuple[Extra, ...]
) -> Flow:
    flow = read_flow(function.split(FLOW_ATTRIBUTES, ()), Role.ELEMENTARY, None, dialect)
    dataset.findings.unit(flow.unit, flow.name)
    return replace(
        flow,
        description=function.get("generalComment"),
        synonyms=function.texts("synonym"),
        extras=flow.extras + dataset.rest() + outer,
    )
