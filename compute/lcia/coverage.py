"""Which elementary flows each method covers, and how each match was made."""

from collections import Counter, defaultdict

from cradlegraph.compute.lcia.characterisation import Characteriser, Methods
from cradlegraph.compute.lcia.matching import Match, MatchRule, Remark
from cradlegraph.graph_model.records.nomenclatures import FlowKind
from cradlegraph.graph_model.records.record import Record
from cradlegraph.graph_model.records.reference.flow import Flow, find_flow_aliases


class FlowCoverage(Record, frozen=True):
    """How one method treats one elementary flow."""

    flow_id: str
    """The flow's id."""
    name: str
    """The flow's name."""
    compartment: str
    """Its compartment, with the levels joined by slashes."""
    unit: str
    """Its reference unit."""
    rule: MatchRule | None
    """How it met its factors. Null if it has none."""
    matched: str
    """The flow that the factors name."""
    categories: tuple[str, ...]
    """The categories in which it has a factor."""
    remarks: tuple[Remark, ...]
    """What was assumed, or why a factor that seems to fit was not used."""


class Coverage(Record, frozen=True):
    """How much of a database one method covers."""

    method: str
    """The method's name."""
    total: int
    """How many elementary flows there are."""
    covered: int
    """How many have a factor in any of its categories."""
    by_id: int
    """How many of those were matched by id."""
    by_name: int
    """How many by name and compartment."""
    by_cas: int
    """How many by CAS number and compartment."""
    by_mapping: int
    """How many by the user's mapping table."""
    flows: tuple[FlowCoverage, ...] = ()
    """Every flow, by name."""


def coverage(methods: Methods, all_flows: dict[str, Flow]) -> list[Coverage]:
    characteriser, aliases = Characteriser(methods, all_flows), find_flow_aliases(all_flows)
    flows = [
        f for f in all_flows.values() if f.kind is FlowKind.ELEMENTARY and f.key not in aliases
    ]
    rows: dict[str, list[FlowCoverage]] = {i.method: [] for i in characteriser.indicators}
    for flow in sorted(flows, key=lambda f: (f.name.casefold(), f.compartment, f.key)):
        matches: dict[str, dict[str, Match]] = defaultdict(dict)
        for row, match in characteriser.matches(flow):
            indicator = characteriser.indicators[row]
            matches[indicator.method][indicator.category] = match
        for method, covered in rows.items():
            covered.append(_of_flow(flow, matches[method]))
    return [_of_method(method, covered) for method, covered in rows.items()]


def _of_flow(flow: Flow, matches: dict[str, Match]) -> FlowCoverage:
    used = {category: match for category, match in matches.items() if match.factor}
    first = next(iter(used.values()), None)
    factor = first.factor if first else None
    names = (factor.name or factor.cas, "/".join(factor.compartment)) if factor else ()
    return FlowCoverage(
        flow.id,
        flow.name,
        "/".join(flow.compartment),
        flow.reference_unit,
        first.rule if first else None,
        ", ".join(filter(None, names)) or (factor.flow_id if factor else ""),
        tuple(used),
        tuple(dict.fromkeys(remark for match in matches.values() for remark in match.remarks)),
    )


def _of_method(method: str, flows: list[FlowCoverage]) -> Coverage:
    rules = Counter(flow.rule for flow in flows if flow.rule)
    by_id, by_name, by_cas, by_mapping = (rules[rule] for rule in MatchRule)
    total, covered = len(flows), rules.total()
    return Coverage(method, total, covered, by_id, by_name, by_cas, by_mapping, tuple(flows))
