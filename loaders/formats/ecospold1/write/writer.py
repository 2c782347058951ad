"""A collection as EcoSpold 1: one XML file, or a zip with a file for each dataset."""

import zipfile
from collections.abc import Iterator
from pathlib import Path

from lxml import etree

from cradlegraph.graph_model.errors import InvalidRequestError
from cradlegraph.graph_model.records.nomenclatures import Format
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.reference.impact import ImpactCategory
from cradlegraph.graph_model.records.reference.provenance import Actor, Source
from cradlegraph.loaders.common.problem_log import ProblemLog
from cradlegraph.loaders.exporting.collection import Collection, Losses, add_member, label_of
from cradlegraph.loaders.formats.ecospold.elements import FLAG, Extras, root
from cradlegraph.loaders.formats.ecospold.exchanges import writable_processes
from cradlegraph.loaders.formats.ecospold.supplement_writer import SupplementWriter
from cradlegraph.loaders.xml.document import Element
from cradlegraph.loaders.xml.node import Node
from cradlegraph.loaders.xml.writing import as_file
from ..read.flows import Dialect, Flows
from ..read.impact import read_category
from ..read.process import read_standard
from .documentation import NO_DATE, Citations, add_meta_information
from .exchanges import add_flow_data
from .impact import add_category_information, add_factors
from .names import Names

NAMESPACE = "http://www.EcoInvent.org/EcoSpold01"

_CATEGORY = ".{1,255}"
_VALID_EXTRAS = {
    "referenceFunction/@localCategory": _CATEGORY,
    "referenceFunction/@localSubCategory": _CATEGORY,
    "referenceFunction/@infrastructureIncluded": FLAG,
    "referenceFunction/@datasetRelatesToProduct": FLAG,
    "dataSetInformation/@impactAssessmentResult": FLAG,
    "referenceFunction/@CASNumber": r"\d{2,7}-\d\d-\d",
    "referenceFunction/@statisticalClassification": r"\d{1,8}",
    "referenceFunction/@formula": ".{1,40}",
    "timePeriod/@dataValidForEntirePeriod": FLAG,
    "dataSetInformation/@energyValues": "[012]",
    "dataSetInformation/@internalVersion": r"\d{1,3}\.\d{1,2}",
    "dataEntryBy/@qualityNetwork": r"\d{1,9}",
    "dataGeneratorAndPublication/@dataPublishedIn": "[012]",
    "dataGeneratorAndPublication/@companyCode": ".{1,7}",
    "dataGeneratorAndPublication/@pageNumbers": ".{1,30}",
}
_SUPERSEDED = (
    r"@(generator|timestamp|internalSchemaVersion|valid\w+|number|type|localLanguageCode)$"
)


def write(collection: Collection, path: Path, losses: Losses) -> None:
    writer = _Writer(collection, losses)
    if path.suffix.lower() == ".xml":
        _write_file(writer.datasets(NAMESPACE), path)
    else:
        with zipfile.ZipFile(path, "w") as archive:
            for folder, dataset in writer.datasets(f"{NAMESPACE}Impact"):
                document = root("ecoSpold", etree.QName(dataset).namespace or "")
                document.append(dataset)
                name = f"{folder}/{dataset.get('number', ''):0>5}.xml"
                add_member(archive, name, as_file(document))
    writer.report()


def _write_file(datasets: Iterator[tuple[str, Element]], path: Path) -> None:
    count = 0
    with path.open("wb") as file:
        file.write(b'<?xml version="1.0" encoding="UTF-8"?>\n')
        file.write(f'<ecoSpold xmlns="{NAMESPACE}">\n'.encode())
        for _, dataset in datasets:
            count += 1
            file.write(etree.tostring(dataset, encoding="UTF-8", pretty_print=True))
        file.write(b"</ecoSpold>\n")
    if not count:
        raise InvalidRequestError(
            "There is no process or impact category that EcoSpold 1 can hold. "
            "Choose other processes, or another format."
        )


class _Writer:
    def __init__(self, collection: Collection, losses: Losses) -> None:
        self._collection, self._losses, self._flows = collection, losses, Flows()
        self._names = Names(collection, losses)
        self._supplements = SupplementWriter(collection, losses)
        self._extras = Extras(_VALID_EXTRAS, _SUPERSEDED, losses)
        self._used: set[str] = set()

    def datasets(self, impact_namespace: str) -> Iterator[tuple[str, Element]]:
        """Yields each dataset with the folder that it belongs in."""
        for process in writable_processes(self._collection, self._losses):
            yield "datasets", self._process(process)
        for category in self._collection.categories:
            if category.factors:
                yield "methods", self._category(category, impact_namespace)
            else:
                self._losses.add("Impact categories with no factor are left out.", category.name)

    def report(self) -> None:
        self._supplements.report()
        for flow in self._collection.flows:
            if flow.id in self._used:
                self._extras.restore(None, flow.extras, f'"{flow.name}"')
            else:
                self._losses.add("Flows that no process exchanges are left out.", flow.name)
        for method in self._collection.methods:
            self._extras.restore(None, method.extras, f'"{method.name}"')
            if method.weighting_sets:
                what = "Normalisation and weighting sets are only in Cradlegraph's supplement."
                self._losses.add(what, method.name)

    def _process(self, process: Process) -> Element:
        owner, heading = label_of(process), self._names.heading(process)
        dataset = _dataset(NAMESPACE, heading.number)
        citations = Citations(process, self._collection)
        positions = add_flow_data(dataset, process, self._names, citations, self._losses)
        add_meta_information(dataset, process, heading, citations)
        is_native = process.format is Format.ECOSPOLD1
        self._extras.restore(dataset if is_native else None, process.extras, owner)
        for exchange in process.exchanges:
            self._used.add(exchange.flow.id)
            self._extras.restore(None, exchange.documentation.extras, owner)
        read_back, shared = read_standard(Node(dataset, ProblemLog("")), self._flows, ())
        for kind, records in ((Source, citations.sources), (Actor, citations.actors)):
            read_records = [record for record in shared if isinstance(record, kind)]
            for record, read_record in zip(records, read_records, strict=True):
                self._supplements.compare(record, read_record, owner)
        self._supplements.add_to_process(dataset, process, read_back, shared, positions)
        return dataset

    def _category(self, category: ImpactCategory, namespace: str) -> Element:
        dataset = _dataset(namespace, self._names.fresh_number())
        numbers = add_factors(dataset, category, self._names, self._losses)
        add_category_information(dataset, category, self._collection)
        if namespace != NAMESPACE:  # One schema demands a technology, and the other forbids it.
            etree.strip_elements(dataset, "{*}technology")
        self._extras.restore(None, category.extras, f'"{category.name}"')
        node = Node(dataset, ProblemLog(""))
        read_back, _ = read_category(node, Dialect.of(node), ())
        self._supplements.add_to_category(dataset, category, read_back, numbers)
        return dataset


def _dataset(namespace: str, number: int) -> Element:
    return root(
        "dataset", namespace, number=str(number), generator="Cradlegraph", timestamp=NO_DATE
    )
