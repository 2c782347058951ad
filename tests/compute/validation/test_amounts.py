"""Balances, equations and comparisons, on figures from paper."""

import pytest
from msgspec.structs import replace

from cradlegraph.compute.validation.balances import energy_balance, mass_balance
from cradlegraph.compute.validation.chemical_equations import equations_in
from cradlegraph.compute.validation.peers import PeerComparison, PeerGroup, PeerGroups, peer_of
from cradlegraph.graph_model.records.curation.kinds import Profile
from cradlegraph.graph_model.records.documentation import Modelling
from cradlegraph.graph_model.records.parameter import Property
from tests.compute.validation.records import (
    GENERATOR,
    avoids,
    check,
    emits,
    extracts,
    makes,
    places,
    process,
    uses,
    with_equations,
)


def test_the_generators_printed_masses_do_not_balance():
    balance = mass_balance(GENERATOR)
    # 67.6 + 160 + 1.27, against 4.17 + 1.11 + 1.32 + 215 + 0.130 + 0.117 + 88.1 grams.
    assert (balance.inputs, balance.outputs) == pytest.approx((0.22887, 0.309947))
    assert balance.relative_gap == pytest.approx(81.077 / 309.947)
    assert (balance.not_counted, balance.unknown) == ((0, 11), ())
    assert places(check(GENERATOR, "mass_balance")) == [("warning", "exchanges")]
    assert places(check(GENERATOR, "mass_balance", Profile.US_LCI)) == [("error", "exchanges")]
    explained = replace(GENERATOR, modelling=Modelling(completeness="Oxygen for water is left out"))
    assert places(check(explained, "mass_balance", Profile.US_LCI)) == [("warning", "exchanges")]


def test_the_generators_energy_balances_once_its_diesel_has_a_heating_value():
    assert 1 in energy_balance(GENERATOR).unknown
    assert not check(GENERATOR, "energy_balance")
    heat = Property("Net calorific value", 19_300 / 0.45359237, "Btu")  # 19,300 Btu a pound
    product, _, *others = GENERATOR.exchanges
    fuelled = process(product, uses("Diesel", 67.6, "g", {"properties": (heat,)}), *others)
    balance = energy_balance(fuelled)
    assert (balance.inputs, balance.outputs) == pytest.approx((1 / 0.33, 3), rel=0.002)


def test_each_format_of_waste_and_credit_is_on_its_physical_side():
    balance = mass_balance(
        process(
            makes("plank", 5),
            uses("log", 0.01, "t"),
            extracts("Water, river", 2, "l"),
            uses("Disposal, bark, to landfill", 1),
            uses("sludge", -2),
            avoids("sawdust", 4),
            uses("Coal, combusted in boiler", 9),
            uses("glue", 1, "l"),
            emits("dust", None),
        )
    )
    assert (balance.inputs, balance.outputs) == pytest.approx((12, 12))
    assert (balance.not_counted, balance.unknown) == ((6, 7, 8), (7, 8))


def test_an_unknown_mass_excuses_only_the_gap_that_it_could_close():
    glue = uses("glue", 1, "l")
    assert not check(process(makes("board", 2), uses("wood", 1), glue), "mass_balance")
    [finding] = check(process(makes("board", 1), uses("wood", 2), glue), "mass_balance")
    assert '"glue" is not known' in finding.cause


def test_energy_is_not_created():
    [finding] = check(process(makes("heat", 1, "kWh"), uses("gas", 1.2, "MJ")), "energy_balance")
    assert "1.2 MJ enter and 3.6 MJ leave" in finding.cause


@pytest.mark.parametrize(
    ("product", "unit", "shares", "field"),
    [
        ("MJ", "kWh", (0.7, 0.4), "unit"),
        ("kg", "t", (0.5, 0.5), "unit"),
        ("kWh", "kWh", (0.3, 0.4), "amount"),
        ("kWh", "kWh", (0.7, 0.4), None),
        ("MJ", "kWh", (0.2, 0.1), None),
    ],
)
def test_a_mix_takes_in_what_it_gives(product, unit, shares, field):
    parts = (uses(f"stuff, kind {at}", share, unit) for at, share in enumerate(shares))
    findings = check(process(makes("stuff, mix", 1, product), *parts), "mix_balance")
    assert places(findings) == ([("warning", f"exchanges[0].{field}")] if field else [])


@pytest.mark.parametrize(("coal", "co2", "count"), [(1, 3.6, 0), (1, 4.2, 1), (200, 565, 1)])
def test_carbon_dioxide_is_bounded(coal, co2, count):
    kiln = process(makes("lime", 1), uses("coal", coal), emits("Carbon dioxide, fossil", co2))
    assert len(check(kiln, "carbon_dioxide")) == count


@pytest.mark.parametrize(
    ("text", "sides"),
    [
        ("CH4 + 2 O2 -> CO2 + 2H2O", "CH4 O2 > CO2 H2O"),
        ("Calcination: CaCO₃(s) + heat → CaO(s) + CO₂(g)", "CaCO3 > CaO CO2"),
        ("CxHy + (x + y/4) O2 => x CO2 + (y/2) H2O", "CxHy O2 > CO2 H2O"),
        ("C + ½ O2 = CO", "C O2 > CO"),
        ("CaO + H2O <=> Ca(OH)2", "CaO H2O > Ca(OH)2"),
        ("P = V + I", ""),
        ("CO2 = fuel * 3.15", ""),
        ("mining -> crushing -> the kiln", ""),
    ],
)
def test_equations_are_told_from_prose_and_algebra(text, sides):
    read = [" ".join((*item.reactants, ">", *item.products)) for item in equations_in(text)]
    assert "".join(read) == sides


def test_every_species_of_an_equation_is_a_flow():
    burning = with_equations(GENERATOR, "Diesel + O2 -> CO2 + CO + H2O", "N2 + 2 O2 -> 2 NO2")
    assert not check(burning, "equation_species")
    dry = replace(burning, exchanges=GENERATOR.exchanges[:10])
    [finding] = check(dry, "equation_species", Profile.US_LCI)
    assert places([finding]) == [("error", "description.technology.mathematical_model[0]")]
    assert "has H2O" in finding.cause
    # Diesel has no formula, so it may be this, and NO never leaves the process.
    steps = with_equations(GENERATOR, "C12H23 + O2 -> CO2", "N2 + O2 -> NO; NO + O2 -> NO2")
    [finding] = check(steps, "equation_species", Profile.US_LCI)
    assert (finding.severity, "Diesel Fuel" in finding.remedy) == ("warning", True)


def compared(subject, others, rule):
    peers = {p.key: peer_of(p, "db") for p in (*others, subject)}
    groups = PeerGroups({uid: peer.summary for uid, peer in peers.items()})
    closest = groups.closest(peers[subject.key].summary)
    group = closest and PeerGroup(closest[0], (peers[uid] for uid in closest[1]))
    return check(PeerComparison.of(peers[subject.key], group, 0), rule)


@pytest.mark.parametrize(("lime", "count"), [(35, 0), (37, 1), (0.45, 0), (0.43, 1)])
def test_an_outlier_is_two_deviations_from_the_others(lime, count):
    # Their base 2 logarithms have a mean of 2 and a deviation of 1.581: the bounds are 4 * 8.95.
    others = [
        process(makes("steel", 1, "t"), uses("lime", amount, "t"), name=f"mill {amount}")
        for amount in (1, 2, 4, 8, 16)
    ]
    subject = process(makes("steel", 2), uses("lime", 2 * lime))
    assert len(compared(subject, others, "outlier")) == count
    assert not compared(subject, others[:3], "outlier")


def test_amounts_for_a_tonne_give_one_finding_at_the_product():
    def mill(name, times):
        inputs = (uses(flow, times) for flow in ("ore", "coke", "lime", "scrap"))
        return process(makes("steel", 1), *inputs, name=name)

    others = [mill(f"mill {at}", 1) for at in range(4)]
    [finding] = compared(mill("new", 1000), others, "")
    assert (finding.rule, finding.field) == ("scale", "exchanges[0].amount")
    assert "1,000 times" in finding.cause
