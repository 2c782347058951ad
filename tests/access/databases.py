"""Small databases of each visibility, each with a word in its text and digits in its numbers."""

from dataclasses import dataclass

from cradlegraph.api.services.calculation.compute import compute_database
from cradlegraph.api.services.curation.review import publish_drafts
from cradlegraph.api.services.feeds.settings import set_feed
from cradlegraph.api.services.importing.imports import import_readings
from cradlegraph.api.services.modelling.averages import save_average
from cradlegraph.api.services.modelling.product_systems import save_system
from cradlegraph.api.services.modelling.roll_ups import save_roll_up
from cradlegraph.api.services.modelling.scenarios import save_scenario
from cradlegraph.api.services.modelling.set_amount import set_amount
from cradlegraph.graph_model.records.documentation import (
    Administration,
    Modelling,
    ProcessDescription,
    TechnologyDescription,
)
from cradlegraph.graph_model.records.exchange import Cost, Exchange, ExchangeDocumentation
from cradlegraph.graph_model.records.nomenclatures import (
    AllocationMethod,
    Direction,
    FlowKind,
    Format,
    Role,
)
from cradlegraph.graph_model.records.parameter import Parameter, Property
from cradlegraph.graph_model.records.process import (
    Allocation,
    AllocationFactor,
    DeclaredResult,
    Process,
)
from cradlegraph.graph_model.records.record import Attachment, Classification, Extra
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.reference.impact import (
    Factor,
    ImpactCategory,
    ImpactMethod,
    Weight,
    WeightingSet,
)
from cradlegraph.graph_model.records.reference.provenance import Actor, Source
from cradlegraph.graph_model.records.reference.technology import Technology
from cradlegraph.graph_model.records.study.average import (
    AverageMember,
    AverageRecipe,
    AverageWeighting,
)
from cradlegraph.graph_model.records.study.choices import (
    AmountChange,
    Choices,
    ParameterChange,
    Scenario,
)
from cradlegraph.graph_model.records.study.contents import (
    ReferenceFlow,
    RollUpRecipe,
    SystemDefinition,
    SystemParameter,
)
from cradlegraph.graph_model.records.uncertainty import Distribution, Uncertainty
from cradlegraph.loaders.common.reading import Dataset
from tests.access.drafts import plant_waiting_draft


@dataclass(frozen=True)
class Planted:
    name: str
    visibility: str
    word: str
    digits: str
    background: "Planted | None" = None

    def number(self, whole):
        return float(f"{whole}.{self.digits}")

    def id(self, what):
        """Tells nothing, so that a request can name it."""
        return f"{what}-{self.digits[:2]}"


PUBLIC = Planted("walk-public", "public", "azurite", "11738291")
DOCUMENTED = Planted("walk-documented", "documentation", "bornite", "22849173")
PRIVATE = Planted("walk-private", "private", "cuprite", "33951847")
ONTO_DOCUMENTED = Planted("walk-onto-documented", "public", "dioptase", "44162983", DOCUMENTED)
ONTO_PRIVATE = Planted("walk-onto-private", "public", "enargite", "55273619", PRIVATE)
FOREGROUND = Planted("walk-foreground", "private", "fayalite", "66384751", PUBLIC)
WALKED = (PUBLIC, DOCUMENTED, PRIVATE, ONTO_DOCUMENTED, ONTO_PRIVATE)
DATABASES = (*WALKED, FOREGROUND)


def _extras(own):
    return (Extra("yield", str(own.number(9))),)


def _flow(own, what, kind=FlowKind.PRODUCT, **more):
    price = (Property("price", own.number(4), "EUR"),)
    name = f"{own.word} {what}"
    return Flow(own.id(what), name, kind, "kg", "kg", properties=price, extras=_extras(own), **more)


def _exchange(flow, role, amount, **more):
    direction = Direction.INPUT if role is Role.DEMAND else Direction.OUTPUT
    return Exchange(flow, direction, role, amount, "kg", 1.0, **more)


def _process(own, what, *exchanges, **more):
    technology = TechnologyDescription(
        mathematical_model=(f"y = {own.number(3)} x",),
        pictures=(Attachment(f"{own.digits}.png", "image/png", b"picture"),),
    )
    return Process(
        *(own.id(what), own.id(what), f"{own.word} {what}", Format.JSONLD, "CH"),
        exchanges=exchanges,
        technology_names=("crushing",),
        description=ProcessDescription(
            own.word,
            classifications=(Classification("ISIC", (f"08: {own.word}",)),),
            technology=technology,
        ),
        modelling=Modelling(source_ids=("book",)),
        administration=Administration(owner_ids=("firm",)),
        extras=_extras(own),
        declared_results=(DeclaredResult("warming", amount=own.number(6)),),
        **more,
    )


def readings(own):
    n, extras = own.number, _extras(own)
    stone, sand, dust, fuel = (_flow(own, what) for what in ("stone", "sand", "dust", "fuel"))
    gas = _flow(own, "gas", FlowKind.ELEMENTARY, compartment=("air",), direction=Direction.OUTPUT)
    spread = Uncertainty(Distribution.NORMAL, sd=n(0))
    bought = ExchangeDocumentation(cost=Cost(n(8), "EUR"), production_volume=n(7), extras=extras)
    drawn = [_exchange(_flow(own.background, "stone"), Role.DEMAND, n(1))] if own.background else []
    quarry = _process(
        own,
        "quarry",
        _exchange(stone, Role.REFERENCE, 1.0),
        _exchange(gas, Role.ELEMENTARY, n(5), uncertainty=spread),
        *drawn,
    )
    shares = ((sand, n(0)), (dust, 1 - n(0)))
    physical = AllocationMethod.PHYSICAL
    mill = _process(
        own,
        "mill",
        _exchange(sand, Role.REFERENCE, 1.0),
        _exchange(dust, Role.CO_PRODUCT, n(1)),
        _exchange(stone, Role.DEMAND, n(2), documentation=bought),
        _exchange(fuel, Role.DEMAND, n(3)),
        _exchange(gas, Role.ELEMENTARY, n(4), documentation=ExchangeDocumentation("leak")),
        allocation=Allocation(
            physical, tuple(AllocationFactor(physical, f.key, share) for f, share in shares)
        ),
        parameters=(Parameter("leak", n(4)), Parameter("doubtful", n(1), f"leak * {n(2)}")),
    )
    method = f"{own.word} method"
    factors = (Factor(n(2), gas.id, gas.name, compartment=("air",)),)
    weights = (WeightingSet("equal", "Pt", (Weight("warming", n(3), n(1)),)),)
    return [
        *(Dataset("", record) for record in (quarry, mill)),
        Dataset("", ImpactCategory(method, "warming", "kg", factors, extras=extras)),
        ImpactMethod(method, weighting_sets=weights, extras=extras),
        Parameter("rate", n(7)),
        Source("book", own.word, extras=extras),
        Actor("firm", own.word, extras=extras),
        Technology("crushing", own.word),
    ]


def plant(workspace, own):
    name, mill, n = own.name, own.id("mill"), own.number
    backgrounds = [own.background.name] if own.background else None
    import_readings(workspace, readings(own), "", name, backgrounds=backgrounds)
    choices = Choices(
        amounts=(AmountChange(own.id("quarry"), own.id("gas"), n(6)),),
        parameters=(ParameterChange("leak", n(8), process=mill),),
    )
    save_scenario(workspace, name, Scenario("plan", own.word, choices))
    sized = (ReferenceFlow(mill, formula="size"),), "", own.word
    system = SystemDefinition(own.id("study"), *sized, parameters=(SystemParameter("size", n(2)),))
    save_system(workspace, name, system)
    save_roll_up(workspace, name, RollUpRecipe(mill), own.id("sum"), "plan")
    weighted = AverageMember(mill, weight=n(1)), AverageMember(own.id("quarry"), weight=n(2))
    recipe = AverageRecipe(weighted, AverageWeighting.GIVEN)
    if (draft := save_average(workspace, name, own.id("mean"), recipe)).revision is None:
        publish_drafts(workspace, name, [draft.id], unreviewed=True)
    set_amount(workspace, name, own.id("quarry"), 1, n(9))  # The roll-up is now stale.
    compute_database(workspace, name, inventories=True)
    set_feed(workspace, name, own.word, "never-read.csv")
    plant_waiting_draft(workspace, own)
