"""The columns and words of the process sheet, which the reader, template and export share."""

from collections.abc import Sequence
from dataclasses import dataclass

from cradlegraph.graph_model.records.nomenclatures import (
    AllocationMethod,
    Direction,
    FlowKind,
    Role,
)
from cradlegraph.loaders.tables.cells import column_key
from cradlegraph.loaders.tables.reader import Headings

GUIDE_SHEET = "Guide"
# Said outright, so that a cell that was merely forgotten is never taken for it.
UNKNOWN = "unknown"
REQUIRED = ("process", "type", "flow", "amount", "unit")
PROCESS_COLUMNS = frozenset(
    {"process", "process id", "location", "process type", "process description"}
    | {"allocation method", "technology", "sector"}
)
_IN, _OUT = Direction.INPUT, Direction.OUTPUT
_PRODUCT, _WASTE, _NATURE = FlowKind.PRODUCT, FlowKind.WASTE, FlowKind.ELEMENTARY


@dataclass(frozen=True)
class Column:
    meaning: str
    spellings: str = ""
    width: int = 12


COLUMNS = {
    "process": Column(
        "The process's name. Leave it blank on the following rows of the same process.",
        "process name, activity, activity name, dataset",
        32,
    ),
    "location": Column(
        "Where the process takes place, such as DE, US or GLO. Once for each process.",
        "process location, geography, region, country",
    ),
    "type": Column("What the row is: one of the types below.", "exchange type, role, flow type"),
    "flow": Column(
        "The product, waste or substance. An input is linked to the product of the same name.",
        "flow name, exchange, exchange name",
        32,
    ),
    "amount": Column(
        "How much, for the amount on the process's product row. A spreadsheet formula will do.",
        "quantity, qty, value",
    ),
    "unit": Column("Such as kg, t, kWh, MJ, m3, t*km or item. Units are converted.", "units, uom"),
    "compartment": Column(
        "For an emission or resource: air, water or soil, with any detail after a slash.", width=18
    ),
    "subcompartment": Column("That detail, if you prefer it in a column of its own."),
    "CAS": Column(
        "The CAS number, which helps to find a substance's factor.", "CAS number, CAS no"
    ),
    "provider": Column(
        "The name or id of the process that supplies an input or treats a waste, here or in a "
        "background database. If blank, one is found by the flow's name and unit.",
        "supplier, provider name, provider id",
        32,
    ),
    "provider location": Column("Chooses among providers.", "supplier location", 18),
    "allocation": Column(
        "On product and co-product rows: the share of the burden, such as 80%. On another row: "
        "shares for that row alone, such as flour = 90%; bran = 10%.",
        "allocation factor, allocation share, allocation percent, allocation percentage, "
        "allocation fraction",
    ),
    "allocation method": Column(
        "What the shares are based on: physical, economic, causal or none. Once for each process.",
        width=18,
    ),
    "distribution": Column(
        "lognormal, normal, triangular, uniform, beta, gamma or binomial. Blank means certain.",
        "uncertainty, uncertainty type",
    ),
    "GSD": Column(
        "Lognormal: the geometric standard deviation, not squared. The amount is the median.",
        "geometric standard deviation",
    ),
    "SD": Column("Normal: one standard deviation, in the row's unit.", "standard deviation"),
    "minimum": Column("Triangular, uniform and beta: the lower bound. Gamma: the shift.", "min"),
    "mode": Column("Triangular and beta: the most likely value. If blank, the amount."),
    "maximum": Column("Triangular, uniform and beta: the upper bound.", "max"),
    "pedigree": Column(
        "Quality scores from 1 to 5, such as (2;1;1;3;2). They do not widen the distribution.",
        "pedigree matrix",
    ),
    "price": Column(
        "What one unit of the row costs or, for a product, earns. For a waste: the fee.",
        "unit price, price per unit",
    ),
    "currency": Column("The price's currency, such as EUR. Currencies are not converted."),
    "formula": Column("How the amount was worked out. It is kept as text, and not calculated."),
    "comment": Column("Remarks on the row.", "comments, note, notes, remark, remarks", 40),
    "source": Column("Where the figure comes from, one citation a line.", "sources, citation", 24),
    "technology": Column("The process's technologies, one a line.", "technologies", 18),
    "sector": Column("The process's sector, such as Food > Baking.", "sectors", 18),
    "process description": Column("What the process covers. Once for each process.", width=24),
    "process type": Column("unit (the default), aggregated or partly aggregated."),
    "process id": Column(
        "Any unique text. With one, a process keeps its identity when it is renamed.",
        "process UUID, activity id",
        38,
    ),
    "flow id": Column("The flow's id in a background database or method.", "flow UUID", 38),
    "flow location": Column("Where an emission or resource occurs, if not at the process."),
    "direction": Column("input for an emission that is taken up; output for a resource returned."),
    "physical allocation": Column("Like allocation, for keeping several sets of shares."),
    "economic allocation": Column("Like allocation, for keeping several sets of shares."),
    "causal allocation": Column("Like allocation, for keeping several sets of shares."),
    "GSD squared": Column("Lognormal, in place of GSD: its square.", "GSD2, GSD², SD95"),
    "sigma": Column("Lognormal, in place of GSD: its natural logarithm."),
    "shape": Column("Gamma: the shape."),
    "scale": Column("Gamma: the scale."),
    "trials": Column("Binomial: the number of trials."),
    "probability": Column("Binomial: the chance of success."),
}
HEADINGS = Headings({n: c.spellings.split(", ") if c.spellings else () for n, c in COLUMNS.items()})

ALLOCATION_COLUMNS = {
    method: f"{method} allocation"
    for method in (AllocationMethod.PHYSICAL, AllocationMethod.ECONOMIC, AllocationMethod.CAUSAL)
}


@dataclass(frozen=True)
class RowType:
    role: Role
    direction: Direction
    kind: FlowKind
    meaning: str
    spellings: str = ""


TYPES = {
    "product": RowType(
        Role.REFERENCE,
        _OUT,
        _PRODUCT,
        "What the process makes. Each process has one product row, or one treats row.",
        "reference, reference product, reference flow, main product, production",
    ),
    "co-product": RowType(
        Role.CO_PRODUCT, _OUT, _PRODUCT, "A further product, which shares the burden.", "by-product"
    ),
    "input": RowType(
        Role.DEMAND,
        _IN,
        _PRODUCT,
        "A material, energy or service that another process supplies.",
        "product input, technosphere, technosphere input, material, energy, service, transport",
    ),
    "waste": RowType(
        Role.WASTE,
        _OUT,
        _WASTE,
        "A waste that another process treats, as a positive amount.",
        "waste output, waste to treatment",
    ),
    "treats": RowType(
        Role.REFERENCE,
        _IN,
        _WASTE,
        "The waste that this process treats, as a positive amount.",
        "treated waste, waste treated, waste input",
    ),
    "avoided": RowType(
        Role.AVOIDED,
        _OUT,
        _PRODUCT,
        "A product that need not be made elsewhere. A positive amount earns a credit.",
        "avoided product, credit, substitution",
    ),
    "emission": RowType(
        Role.ELEMENTARY, _OUT, _NATURE, "A release to nature.", "to nature, output to nature"
    ),
    "resource": RowType(
        Role.ELEMENTARY,
        _IN,
        _NATURE,
        "Something taken from nature.",
        "natural resource, from nature, input from nature",
    ),
    "also treats": RowType(Role.CO_PRODUCT, _IN, _WASTE, "A further waste that it treats."),
    "avoided waste": RowType(Role.AVOIDED, _IN, _WASTE, "A treatment that is saved: a credit."),
    "stock": RowType(Role.STOCK, _OUT, _PRODUCT, "What stays in store. It is not calculated."),
    "reference emission": RowType(Role.REFERENCE, _OUT, _NATURE, "An emission as the product."),
    "reference resource": RowType(Role.REFERENCE, _IN, _NATURE, "A resource as the product."),
}
_TYPE_WORDS = {
    column_key(word).removesuffix("s"): kind
    for name, kind in TYPES.items()
    for word in (name, *kind.spellings.split(", "))
    if word
}


def row_type(word: str) -> RowType | None:
    return _TYPE_WORDS.get(column_key(word).removesuffix("s"))


def is_process_header(keys: Sequence[str]) -> bool:
    """Whether the table is meant to hold processes, even if it lacks a column."""
    return len(HEADINGS.among(keys).intersection(REQUIRED)) >= len(REQUIRED) - 1
