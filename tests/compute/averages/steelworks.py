"""Three steelworks in two formats, whose footprints are worked out beside them."""

from cradlegraph.graph_model.records.documentation import Modelling, ProcessDescription
from cradlegraph.graph_model.records.nomenclatures import AllocationMethod, FlowKind, Format, Role
from cradlegraph.graph_model.records.process import Allocation, AllocationFactor
from cradlegraph.graph_model.records.record import Period
from cradlegraph.graph_model.records.reference.impact import Factor, ImpactCategory
from cradlegraph.graph_model.records.study.average import (
    AverageMember,
    AverageRecipe,
    AverageWeighting,
)
from tests.compute.quality.datasets import IN, OUT, emits, exchange, flow, makes, process, takes

SLAG, PHYSICAL = flow("slag", FlowKind.WASTE), AllocationMethod.PHYSICAL
SHARED = (AllocationFactor(PHYSICAL, "steel|kg", 0.75), AllocationFactor(PHYSICAL, "tar|kg", 0.25))
FACTORS = (
    Factor(1, "carbon dioxide"),
    Factor(30, "methane"),
    Factor(1, "acid"),
    Factor(5, "acid", location="DE"),
)
RECORDS = (
    process("deep mine", makes("coal"), emits(2)),
    process("open mine", makes("coal"), emits(1), location="DE"),
    process("landfill", exchange(SLAG, IN, Role.REFERENCE, 1), emits(0.5)),
    process("pit", makes(SLAG, -2), emits(4), format=Format.ECOSPOLD2, location="FR"),
    process("boiler", makes("steam"), emits(3)),
    # 2 * 1 + 0.4 * 0.5 + 3 + 0.1 * 30 + 1 = 9.2
    process(
        "first",
        makes("steel", production_volume=600),
        takes("coal", 1, "deep mine"),
        exchange(SLAG, OUT, Role.WASTE, 0.4, "landfill"),
        *(emits(3), emits(0.1, "methane"), emits(1, "acid"), takes("lime", 1)),
        description=ProcessDescription(time=Period("2018", "2019")),
        modelling=Modelling(source_ids=("book",)),
        technology_names=("Blast furnace",),
    ),
    # For 2 kg, with waste as a negative input: (1 * 6 + 0.4 * 2 + 2 + 0 + 2 * 5) / 2 = 9.4
    process(
        "second",
        makes("steel", 2, production_volume=300),
        takes("coal", 6, "open mine"),
        takes(SLAG, -0.4, "pit"),
        *(emits(2), emits(0, "methane"), emits(2, "acid")),
        format=Format.ECOSPOLD2,
        location="DE",
        description=ProcessDescription(time=Period("2020", "2021-06")),
    ),
    # With a co-product and a credit: 0.75 * (2 * 2 + 12 - 3) = 9.75
    process(
        "third",
        makes("steel", production_volume=100),
        exchange("tar", OUT, Role.CO_PRODUCT, 1),
        takes("coal", 2, "deep mine"),
        exchange("steam", OUT, Role.AVOIDED, 1),
        *(emits(12), emits(None, "methane")),
        allocation=Allocation(PHYSICAL, SHARED),
        location="FR",
        description=ProcessDescription(time=Period("2019", "2019")),
    ),
    process("forge", makes("nail"), takes("steel", 1), location="RER"),
    process("grid", makes(flow("electricity", unit="MJ"))),
    process("slag maker", makes(SLAG), format=Format.ILCD, location="CN"),
)
FOOTPRINTS = {"first": 9.2, "second": 9.4, "third": 9.75}
CATEGORY = ImpactCategory("own", "harm", "Pt", FACTORS)


def recipe(*names, weights=(), **options):
    given = zip(names or FOOTPRINTS, weights or [None] * 3, strict=False)
    options = ({"weighting": AverageWeighting.GIVEN} if weights else {}) | options
    return AverageRecipe(tuple(AverageMember(name, weight=w) for name, w in given), **options)
