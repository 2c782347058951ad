"""Generated databases go out in each format and come back the same."""

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from cradlegraph.compute.exporting.unit_processes import for_export
from cradlegraph.graph_model.records.exchange import Exchange
from cradlegraph.graph_model.records.nomenclatures import (
    AllocationMethod,
    Direction,
    ExportFormat,
    FlowKind,
    Format,
    Role,
)
from cradlegraph.graph_model.records.process import Allocation, AllocationFactor, Process
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.uncertainty import Distribution, Uncertainty
from cradlegraph.loaders.common.reading import Dataset
from cradlegraph.loaders.exporting.collection import Collection, Losses
from cradlegraph.loaders.exporting.normal_form import NormalForm
from cradlegraph.loaders.registry import writer_of
from tests.compute.comparing import (
    assert_same_inventories,
    assert_same_links,
    inventories_of,
    links_of,
)
from tests.compute.databases import from_readings, read
from tests.compute.planning.mills import write_outdated_press
from tests.ecospold import uuid_of

IN, OUT = Direction.INPUT, Direction.OUTPUT
UNITS = {"kg": {"kg": 1, "t": 1000, "g": 0.001}, "MJ": {"MJ": 1, "kWh": 3.6}, "m3": {"l": 0.001}}
NAMES = ["steel", "Steel & <alloy>", '=1+1 "水"', "a very long name, " * 9 + "at plant"]
ELEMENTARY = [
    Flow(uuid_of(f"e{k}"), name, FlowKind.ELEMENTARY, "kg", "kg", tuple(path.split("/")), side)
    for k, (name, path, side) in enumerate(
        [
            ("gas", "emission/air/troposphere/rural", OUT),
            ("gas", "emission/air/troposphere/urban", OUT),
            ("water", "resource/water/subterranean", IN),
            ("water", "emission/water/subterranean", OUT),
        ]
    )
]
TARGETS = [target for target in ExportFormat if target is not ExportFormat.BRIGHTWAY]
# Substitution is a choice for a calculation, which no dataset stores.
STORED_METHODS = [AllocationMethod(m) for m in ("none", "physical", "economic", "causal")]


def distribution(kind, amount):
    low, high = sorted((amount / 2, amount * 3))
    parameters = {
        Distribution.LOGNORMAL: {"sigma": 0.3},
        Distribution.NORMAL: {"sd": abs(amount) / 7},
        Distribution.TRIANGULAR: {"minimum": low, "mode": amount * 0.9, "maximum": high},
        Distribution.UNIFORM: {"minimum": low, "maximum": high},
        Distribution.BETA: {"minimum": low, "mode": amount, "maximum": high},
    }
    return Uncertainty(kind, **parameters[kind]) if kind in parameters else None


@st.composite
def databases(draw):
    """In openLCA's signs or in ecoinvent's. Inputs are small enough for every loop to close."""
    negative_waste = draw(st.booleans())
    origin = Format.ECOSPOLD2 if negative_waste else Format.JSONLD
    flows = [
        Flow(uuid_of(f"f{k}"), draw(st.sampled_from(NAMES)), kind, draw(st.sampled_from([*UNITS])))
        for k, kind in enumerate([FlowKind.PRODUCT] * 3 + [FlowKind.WASTE] * 2)
    ]
    supplied = draw(st.lists(st.sampled_from(flows), min_size=3, max_size=7))

    def exchange(flow, direction, role, si_amount, provider=""):
        unit, conversion = draw(st.sampled_from([*UNITS[flow.reference_unit].items()]))
        amount = si_amount / conversion
        if negative_waste and flow.kind is FlowKind.WASTE and role in (Role.REFERENCE, Role.WASTE):
            direction, amount = (OUT if direction is IN else IN), -amount
            role = Role.DEMAND if role is Role.WASTE else role
        is_certain = role in (Role.REFERENCE, Role.CO_PRODUCT)
        uncertainty = (
            None if is_certain else distribution(draw(st.sampled_from([*Distribution])), amount)
        )
        return Exchange(
            flow, direction, role, amount, unit, conversion, "", provider, uncertainty=uncertainty
        )

    processes = []
    for index, product in enumerate(supplied):
        side = IN if product.kind is FlowKind.WASTE else OUT
        rows = [exchange(product, side, Role.REFERENCE, draw(st.floats(1, 50)))]
        for provider in draw(st.lists(st.integers(0, len(supplied) - 1), max_size=4)):
            flow = supplied[provider]
            amount = draw(st.floats(1e-6, 0.1)) * draw(st.sampled_from([1, 1, -1]))
            is_waste = flow.kind is FlowKind.WASTE
            is_avoided = not negative_waste and draw(st.booleans())
            role = Role.AVOIDED if is_avoided else Role.WASTE if is_waste else Role.DEMAND
            direction = OUT if is_waste != is_avoided else IN
            rows.append(exchange(flow, direction, role, amount, uuid_of(f"p{provider}")))
        for flow in draw(st.lists(st.sampled_from(ELEMENTARY), min_size=1, max_size=4)):
            amount = draw(st.floats(1e-9, 1e3)) * draw(st.sampled_from([1, 1, 1, -1]))
            rows.append(
                exchange(flow, draw(st.sampled_from([flow.direction, IN])), Role.ELEMENTARY, amount)
            )
        allocation = Allocation()
        if draw(st.booleans()):
            extra = Flow(uuid_of(f"c{index}"), f"co-product {index}", FlowKind.PRODUCT, "kg")
            method = draw(st.sampled_from(STORED_METHODS))
            covers = [(k,) for k in range(1, len(rows))] if method == "causal" else [()]
            factors = []
            for covered in covers if method != "none" else ():
                share = draw(st.floats(0.05, 0.95))
                factors += [
                    AllocationFactor(method, product.key, share, covered),
                    AllocationFactor(method, extra.key, 1 - share, covered),
                ]
            rows.append(exchange(extra, OUT, Role.CO_PRODUCT, draw(st.floats(1e-3, 5))))
            allocation = Allocation(method, tuple(factors))
        key = uuid_of(f"p{index}")
        place = draw(st.sampled_from(["GLO", "CH", "US-CO", ""]))
        processes.append(
            Process(
                key,
                key,
                product.name,
                origin,
                place,
                exchanges=tuple(rows),
                allocation=allocation,
            )
        )
    return processes


def records_of(library):
    return {process.uid: library.record(process.uid) for process in library.subgraph.processes}


def distributions(library):
    """Each in proportion to its amount, which no change of sign or unit alters."""
    rows = []
    for process in records_of(library).values():
        for e in (e for e in process.exchanges if e.uncertainty):
            u = e.uncertainty
            bounds = sorted(v / e.amount for v in (u.minimum, u.mode, u.maximum) if v is not None)
            figures = [u.sigma or 0, (u.sd or 0) / abs(e.amount), *bounds]
            rows.append((process.id, str(u.distribution), [round(v, 9) for v in figures]))
    return sorted(rows)


def export(library, target, path):
    losses, records = Losses(), records_of(library)
    normal = NormalForm(library.subgraph, losses)
    subgraph, processes = library.subgraph, []
    for outline in subgraph.processes:
        shared, record = subgraph.parameters[outline.database], records[outline.uid]
        record = for_export(record, outline, subgraph.flows, shared, target, losses.add)
        processes.append(normal.process(outline.uid, record))
    flows = {e.flow.id: e.flow for process in processes for e in process.exchanges}
    providers = normal.providers(set(records))
    collection = Collection(
        library.name,
        processes.__iter__,
        providers,
        list(flows.values()),
        parameters=subgraph.parameters[library.name],
    )
    writer_of(target)(collection, path, losses)


@pytest.mark.parametrize("target", TARGETS)
@settings(
    max_examples=12,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
@given(processes=databases())
def test_links_inventories_and_uncertainty_survive(tmp_path_factory, target, processes):
    there = from_readings(Dataset("", process) for process in processes).library
    path = tmp_path_factory.mktemp("export") / ("out.xlsx" if target == "xlsx" else "out.zip")
    export(there, target, path)
    imported = read(path)
    assert [problem for problem in imported.problems if problem.severity == "error"] == []
    back = imported.library
    exchanges = sum(len(process.exchanges) for process in back.subgraph.processes)
    assert exchanges == sum(len(process.exchanges) for process in processes)
    assert_same_links(links_of(there.subgraph), links_of(back.subgraph))
    assert_same_inventories(inventories_of(there.model()), inventories_of(back.model()))
    assert distributions(there) == distributions(back)


def assert_same_when_read_back(library, target, folder):
    path = folder / ("out.xlsx" if target == "xlsx" else "out.zip")
    export(library, target, path)

    def emissions(solved):
        totals = solved.solver.cumulative(solved.biosphere.sum(axis=0).reshape(-1, 1))[:, 0]
        return {column.flow.name: totals[k] for k, column in enumerate(solved.columns)}

    assert emissions(read(path).library.model()) == pytest.approx(emissions(library.model()))


@pytest.mark.parametrize("target", TARGETS)
@pytest.mark.parametrize("origin", [Format.JSONLD, Format.ILCD, Format.SPREADSHEET])
@pytest.mark.parametrize(
    "shares", [(), (0.5,), (0.9, 0.9), (1.0, 1.0, 1.0), (1.0,), (0.0, 0.0, 0.0)]
)
def test_missing_and_overstated_shares_keep_their_meaning(tmp_path, target, origin, shares):
    products = [
        Flow(uuid_of(name), name, FlowKind.PRODUCT, "kg") for name in ("oil", "cake", "gum")
    ]
    rows = [
        Exchange(flow, OUT, Role.CO_PRODUCT if k else Role.REFERENCE, k + 1.0, "kg", 1.0)
        for k, flow in enumerate(products)
    ]
    rows.append(Exchange(ELEMENTARY[0], OUT, Role.ELEMENTARY, 12.0, "kg", 1.0))
    method = AllocationMethod.PHYSICAL if shares else AllocationMethod.NONE
    factors = tuple(
        AllocationFactor(method, f.key, s) for f, s in zip(products, shares, strict=False)
    )
    key, allocation = uuid_of("press"), Allocation(method, factors)
    press = Process(key, key, "press", origin, exchanges=tuple(rows), allocation=allocation)
    assert_same_when_read_back(from_readings([Dataset("", press)]).library, target, tmp_path)


@pytest.mark.parametrize("target", TARGETS)
def test_the_values_of_formulas_are_exported(tmp_path, target):
    assert_same_when_read_back(
        read(write_outdated_press(tmp_path / "in")).library, target, tmp_path
    )
