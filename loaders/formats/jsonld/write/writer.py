"""A collection as an openLCA JSON-LD zip."""

import zipfile
from pathlib import Path

from cradlegraph.graph_model.records.record import derived_id
from cradlegraph.loaders.exporting.collection import Collection, Losses
from .archive import Archive
from .flows import FlowWriter
from .impact import MethodWriter
from .process import ProcessWriter
from .shared import Formulas
from .systems import SystemWriter, contents_of

SCHEMA_VERSION = 5


def write(collection: Collection, path: Path, losses: Losses) -> None:
    with zipfile.ZipFile(path, "w") as file:
        archive = Archive(file, losses)
        archive.put("openlca.json", {"schemaVersion": SCHEMA_VERSION})
        flows = FlowWriter(archive)
        for flow in collection.flows:
            flows.write(flow)
        for parameter in collection.parameters:
            formulas = Formulas(archive, f'parameter "{parameter.name}"', collection.parameters)
            content, additions = formulas.parameter(parameter, "GLOBAL_SCOPE", "")
            if archive.has("Parameter", content["@id"]):
                content["@id"] = derived_id(content["@id"], parameter.name)
            archive.add("Parameter", content["@id"], content, additions)
        processes, systems = ProcessWriter(archive, collection, flows), []
        for process in collection.processes():
            if contents := contents_of(process):
                systems.append((process, contents))
            else:
                processes.write(process)
        SystemWriter(archive, collection, flows).write_all(systems)
        MethodWriter(archive, collection, flows).write_all()
