"""What in a database, as it is now, keeps a proposal from being published."""

from api.services.curation.curators import is_alone
from api.services.curation.entering import changed_meanwhile, current, stamp_of
from api.services.workspace import View
from compute.wording import listed
from graph_model.errors import ConflictError
from graph_model.records.curation import Curated, RecordKind, kind_of, label_of
from graph_model.records.flow import Flow
from graph_model.records.history import flows_of
from graph_model.records.nomenclatures import FlowKind
from graph_model.records.process import Process
from graph_model.records.provenance import Actor
from graph_model.records.review import Proposal
from graph_model.store import browsing, contents, curated
from graph_model.store.browsing import Related


def check_publishable(view: View, database: str, proposal: Proposal) -> None:
    record, base = proposal.record, proposal.base
    kind = kind_of(record)
    if base:
        found = curated.published(view, database, kind, [base.key])
        uid, stored = found.get(base.key, ("", None))
        if stamp_of(stored) != stamp_of(base):
            raise changed_meanwhile(base, stored)
        if proposal.retires:
            _check_unused(view, database, uid, base, "be retired")
        elif _is_elementary(record) != _is_elementary(base):  # Its exchanges' roles would not fit.
            _check_unused(view, database, uid, base, "change between nature and technosphere")
        elif isinstance(record, Actor) and isinstance(base, Actor):
            _check_credentials(view, database, uid, record, base)
    if not proposal.retires:
        _check_flows(view, database, record)
    if (base is None or base.key != record.key) and (
        taken := current(view, database, kind, record.key)
    ):
        remedy = "Merge the two" if kind is RecordKind.TECHNOLOGY else "Change that one"
        raise ConflictError(
            f'"{database}" has {label_of(taken)} already, and nothing was published. {remedy}, '
            "or give this one a name and an id of its own."
        )


def _is_elementary(record: Curated) -> bool:
    return isinstance(record, Flow) and record.kind is FlowKind.ELEMENTARY


def _check_flows(view: View, database: str, record: Curated) -> None:
    """A flow that only drafts use counts as unused, and so may have changed sides."""
    flows = flows_of(record)
    for key, (_, now) in curated.published(view, database, RecordKind.FLOW, flows).items():
        if _is_elementary(now) != _is_elementary(flows[key]):
            raise ConflictError(
                f"Since this was saved, {label_of(now)} has changed between nature and "
                "technosphere. Nothing was published. Edit the draft, and choose its flow again."
            )


def _check_credentials(view: View, database: str, uid: str, actor: Actor, base: Actor) -> None:
    """Quality levels rest on a validator's, which are their own word in their approval."""
    if set(actor.credentials) <= set(base.credentials) or is_alone(view):
        return
    page = browsing.related(view, database, [uid], Related.REFERRERS, Process, 2**31, None)[uid]
    for process in (node.record for node in page.nodes):
        if ("validator", base.id) in process.credited_actors():
            raise ConflictError(
                f'"{base.name}" has reviewed {label_of(process)}, and so cannot be given other '
                "credentials. They can state them in their next approval."
            )


def _check_unused(view: View, database: str, uid: str, record: Curated, to: str) -> None:
    if isinstance(record, Process):
        # What it supplies gets another provider or is cut off, and its results say so.
        if not contents.systems_with(View(view.graph), database, uid):
            return
        names = contents.systems_with(view, database, uid)
    else:
        ways = (Related.FLOW_PROVIDERS, Related.FLOW_CONSUMERS) if isinstance(record, Flow) else ()
        pages = (
            browsing.related(view, database, [uid], way, Process, 11, None)[uid]
            for way in ways or (Related.REFERRERS,)
        )
        if not (names := [node.record.name for page in pages for node in page.nodes]):
            return
    users = listed([f'"{name}"' for name in names], 10) or "another database"
    label = label_of(record)
    raise ConflictError(
        f"{label[0].upper()}{label[1:]} cannot {to} while it is used by {users}. Change that first."
    )


def check_apart(proposals: list[Proposal]) -> None:
    """Each was checked against the database as it stands, not as the others would leave it."""
    keys = [proposal.record.key for proposal in proposals]
    are_plain = all(isinstance(own.record, Process) for own in proposals)
    if len(proposals) > 1 and not (are_plain and len(set(keys)) == len(keys)):
        raise ConflictError(
            "Only drafts of different processes can be published together. Take these one by one."
        )
