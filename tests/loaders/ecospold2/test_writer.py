"""What tools that know nothing of the supplement read in an EcoSpold 2 export."""

import pytest
from msgspec.structs import replace

from cradlegraph.graph_model.records.exchange import ExchangeDocumentation
from cradlegraph.graph_model.records.nomenclatures import FlowKind, Role
from cradlegraph.graph_model.records.parameter import Property
from cradlegraph.graph_model.records.record import Classification, LocalText, Period
from cradlegraph.graph_model.records.uncertainty import Distribution, Uncertainty
from tests.loaders.ecospold.exports import (
    COAL,
    DUMP,
    DUST,
    GRIT,
    KILN,
    LIME,
    MINE,
    SHARED,
    SLAG,
    SPREADS,
    Export,
    economic,
    exchange,
    flow,
    process,
)


@pytest.fixture
def export(tmp_path):
    return lambda *processes, **more: Export(tmp_path / "db.zip", 2, *processes, **more)


def test_the_archive_is_laid_out_as_ecoinvents(export):
    names = set(export(MINE).documents)
    assert {f"datasets/{MINE.id}_{COAL.id}.spold", "MasterData/IntermediateExchanges.xml"} < names


def test_treatments_wastes_and_credits_take_ecoinvents_signs(export):
    classed = (Classification("By-product classification", ("Waste",)),)
    ash = flow("ash", FlowKind.WASTE, classifications=classed)
    oven = process(
        "oven",
        exchange(SLAG, Role.REFERENCE, 1.0),
        exchange(ash, Role.CO_PRODUCT, 2.0),
        exchange(SLAG, Role.WASTE, 3.0, provider="dump"),
        exchange(SLAG, Role.AVOIDED, 4.0, provider="dump"),
        exchange(COAL, Role.AVOIDED, 2.0, provider="mine", uncertainty=SPREADS[2]),
    )
    result = export(oven).read_as_others_do().record.exchanges
    assert [(e.role, e.amount, e.provider_id) for e in result] == [
        ("reference", -1, ""),
        ("co_product", -2, ""),
        ("demand", -3, DUMP.id),
        ("demand", 4, DUMP.id),
        ("demand", -2, MINE.id),
    ]
    assert result[4].uncertainty == Uncertainty(
        Distribution.TRIANGULAR, minimum=-4, mode=-2, maximum=-1
    )


def test_every_distribution_has_its_element(export):
    smoke = [
        exchange(DUST, Role.ELEMENTARY, 2.0, uncertainty=distribution) for distribution in SPREADS
    ]
    exported = export(process("kiln", KILN.exchanges[1], *smoke))
    assert exported.find("lognormal")[0].get("varianceWithPedigreeUncertainty") == "0.25"
    result = exported.read_as_others_do().record.exchanges[1:]
    assert tuple(e.uncertainty for e in result) == SPREADS


def test_factors_become_properties_that_share_out_the_whole(export):
    exported = export(KILN, **SHARED)
    assert exported.lost("100%")[0].changes_results
    result = exported.read_as_others_do().record
    dust = (len(result.exchanges) - 1,)
    assert result.allocation.default == "economic"
    assert {(f.product, f.exchanges): f.fraction for f in result.allocation.factors} == (
        pytest.approx(
            {
                (LIME.key, ()): 2 / 3,
                (GRIT.key, ()): 1 / 3,
                (LIME.key, dust): 0.1,
                (GRIT.key, dust): 0.9,
            }
        )
    )


def test_a_property_that_gives_the_factors_is_used(export):
    def priced(output, price):
        properties = (Property("price", price, "EUR"),)
        return replace(output, documentation=ExchangeDocumentation(properties=properties))

    outputs = priced(KILN.exchanges[1], 4.5), priced(KILN.exchanges[2], 1.0)
    shares = economic((LIME, 0.75), (GRIT, 0.25))
    exported = export(process("kiln", *outputs, KILN.exchanges[0], allocation=shares))
    [master] = {element.get("propertyId") for element in exported.find("property")}
    assert exported.find("activity")[0].get("masterAllocationPropertyId") == master


def test_documentation_is_in_the_standard_elements(export):
    result = export(KILN, **SHARED).read_as_others_do().record
    assert result.description.time == Period("2019-01-01", "2020-02-29")
    assert result.description.local_names == (LocalText("de", "Kalkofen"),)
    assert [review.result for review in result.modelling.validations] == ["Sound."]
    assert [(p.name, p.value) for p in result.parameters] == [("rate", 0.25), ("shared", 1)]
    coal = result.exchanges[3].documentation
    assert (coal.formula, coal.pedigree.scores) == ("(2 * rate * shared)*1000.0", (1, 2, 3, 4, 5))
    assert [(p.name, p.amount) for p in coal.properties] == [("ash", 0.0001)]
