"""Changes one amount. The database lists such edits, so that unaffected results stay valid."""

from cradlegraph.graph_model.records.process import Process
from ..history.versions import BEGAN, version_node
from ..properties import calculation_inputs_property, digest, to_properties
from ..revisions.revision import Revision


def write_amount(
    revision: Revision, uid: str, before: Process, process: Process, position: int
) -> None:
    """Changes an exchange in place, so that its process keeps its node, links and results."""
    stored = to_properties(process.exchanges[position], without="flow") | {"position": position}
    revision.edited = uid
    revision.on_publishing(
        f"""MATCH (p:Cradlegraph {{uid: $uid}})-[e:EXCHANGE {{position: $position}}]->()
        CREATE (v:Cradlegraph:Version)
        SET v = $version, v.began = {BEGAN.format("p")}, v.basis = p.basis
        WITH p, e
        SET e = $stored, p.digest = $digest, p.particulars = $calculation_inputs,
            p.administration = $administration, p.changed_in = $revision""",
        version=version_node(revision, before),
        uid=uid,
        position=position,
        stored=stored,
        administration=to_properties(process, without="exchanges").get("administration"),
        digest=digest(process),
        calculation_inputs=calculation_inputs_property(process),
    )
