"""What linking found: counts, and the problems that a user can mend."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from graph_model.records.flow import Flow
from graph_model.records.nomenclatures import Format
from graph_model.records.problem import Problem, Severity
from graph_model.records.subgraph import Entry, Link, LinkRule, Subgraph, SubgraphProcess
from loaders.linking import Linker


@dataclass
class Linking:
    links: list[tuple[SubgraphProcess, list[Link]]] = field(default_factory=list)
    linked: int = 0
    ambiguous: int = 0
    cut_off: int = 0
    relinked: int = 0
    problems: list[Problem] = field(default_factory=list)


def link_database(subgraph: Subgraph, files: dict[str, str]) -> Linking:
    """Links every process. The report covers those in `files`, which maps their keys to files."""
    linker, linking = Linker(subgraph.processes), Linking()
    supplied_units: dict[str, set[str]] = defaultdict(set)
    for process in subgraph.processes:
        for product in linker.products(process):
            flow = subgraph.flows[product.flow]
            supplied_units[flow.name.casefold()].add(flow.reference_unit)
    earlier = {(p.name, p.location) for p in subgraph.processes if p.key not in files}
    for process in subgraph.processes:
        links = linker.links(process)
        linking.links.append((process, links))
        if process.key not in files:
            linking.relinked += tuple(links) != process.links
            continue
        demands = linker.demands(process)
        linking.linked += len(links)
        linking.ambiguous += sum(link.rule is LinkRule.AMBIGUOUS for link in links)
        linking.cut_off += len(demands) - len(links)
        findings = list(_findings(demands, links, subgraph.flows, supplied_units))
        if not (products := linker.products(process)):
            findings.append(_NO_PRODUCT)
        elif process.has_reference and not products[0].is_reference:
            findings.append(_EMPTY_REFERENCE)
        if process.format is Format.ECOSPOLD1 and (process.name, process.location) in earlier:
            findings.append(_NAMESAKE)
        linking.problems += [
            Problem(Severity.WARNING, code, files[process.key], process.label, cause, remedy)
            for code, cause, remedy in findings
        ]
    return linking


_NO_PRODUCT = (
    "no_reference_flow",
    "It has no reference flow or other product with an amount. It is stored, but has no result.",
    "Add its reference flow.",
)
_EMPTY_REFERENCE = (
    "no_reference_flow",
    "Its reference flow has no amount, so only its co-products have results.",
    "Give the reference flow an amount.",
)
_NAMESAKE = (
    "possible_duplicate",
    "A dataset of the same name and location is stored under another number. Both are kept.",
    "If this is a new release, import it with --replace.",
)


def _findings(
    demands: list[Entry], links: list[Link], flows: dict[str, Flow], units: dict[str, set[str]]
) -> Iterator[tuple[str, str, str]]:
    by_position = {link.exchange: link for link in links}
    for entry in demands:
        flow, link = flows[entry.flow], by_position.get(entry.position)
        if link and link.instead_of:
            yield (
                "provider_replaced",
                f'"{flow.name}" should come from {link.instead_of}, which does not supply it here. '
                "Another supplier was linked.",
                "Import the missing provider, or correct the link in the source.",
            )
        offered = units.get(flow.name.casefold())
        if not link and offered and flow.reference_unit not in offered:
            yield (
                "unit_mismatch",
                f'"{flow.name}" is given in {entry.unit} but supplied in '
                f"{', '.join(sorted(offered))}, which does not convert. It is cut off.",
                "Give the amount in the supplier's unit.",
            )
