"""Entries become whole records, with no database."""

import tomllib

import pytest
from msgspec.structs import replace

from cradlegraph.compute.entry.completion import complete_entry
from cradlegraph.compute.entry.context import EntryContext
from cradlegraph.compute.entry.json_fields import fields_of
from cradlegraph.graph_model.errors import InvalidRequestError, LimitError
from cradlegraph.graph_model.records.curation.differences import differences
from cradlegraph.graph_model.records.curation.history import with_flows
from cradlegraph.graph_model.records.curation.kinds import RecordKind
from cradlegraph.graph_model.records.documentation import following_version
from cradlegraph.graph_model.records.nomenclatures import FlowKind
from cradlegraph.graph_model.records.parameter import Parameter, Property
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.loaders import registry
from cradlegraph.loaders.common.reading import Dataset
from tests.api.curation.entries import emission, forge, generator, row

HEAT = (Property("heating value", 45, "MJ"),)
DIESEL = Flow("d", "Diesel", FlowKind.PRODUCT, "kg", "kg", properties=HEAT)


def complete(fields, earlier=None, flows=(), shared=(), drafted=None):
    context = EntryContext(lambda ids, names: list(flows), shared)
    return complete_entry(RecordKind.PROCESS, fields, earlier, context, drafted)


def in_kilograms(process):
    return [exchange.amount * exchange.conversion for exchange in process.exchanges[1:]]


def test_roles_and_directions_are_worked_out():
    rows = [
        row("slag", 1),
        row("ash", 1, role="waste"),
        emission("CO2", 1),
        row({"name": "ore", "compartment": ["resource", "in ground"]}, 1),
        row({"name": "oxygen", "compartment": ["air"]}, 1, direction="input"),
    ]
    process, faults = complete(forge(*rows).record)
    assert [(e.role, e.direction, e.flow.kind, e.flow.direction) for e in process.exchanges] == [
        ("reference", "output", "product", None),
        ("demand", "input", "product", None),
        ("co_product", "output", "product", None),
        ("waste", "output", "waste", None),
        ("elementary", "output", "elementary", "output"),
        ("elementary", "input", "elementary", "input"),
        ("elementary", "input", "elementary", "input"),
    ]
    assert faults == ()


@pytest.mark.parametrize("unit", ["ton", "tons"])
@pytest.mark.parametrize("stored", [[], [DIESEL]])
def test_a_unit_with_several_meanings_is_refused(unit, stored):
    _, [fault] = complete(forge(row("diesel", 2, unit, direction="input")).record, flows=stored)
    assert (fault.severity, fault.field) == ("error", "exchanges[2].unit")
    assert "t, sh tn or long tn" in fault.remedy


def test_a_stored_flow_keeps_the_unit_that_its_format_defined():
    fuel = row("diesel", 2, "ton", direction="input")
    process, faults = complete(forge(fuel).record, flows=[replace(DIESEL, unit="ton")])
    assert (in_kilograms(process), faults) == ([3, 2000], ())


def test_a_property_converts_between_quantities_and_a_stale_conversion_is_not_believed():
    fuel = row("diesel", 25, "kWh", direction="input", conversion=1000)
    process, faults = complete(forge(fuel).record, flows=[DIESEL])
    assert (in_kilograms(process), faults) == ([3, pytest.approx(25 * 3.6 / 45)], ())


def test_values_follow_a_parameter_there_and_back():
    published, _ = complete(generator())
    fields = fields_of(published)
    fields["parameters"][0]["value"] = 0.66
    fields = fields_of(halved := complete(fields, published)[0])
    assert in_kilograms(halved) == pytest.approx([0.0676 / 2, 0.215 / 2], rel=0.01)
    fields["parameters"][0]["value"] = 0.33
    assert complete(fields, published)[0] == published


def test_a_global_parameter_and_another_amount_can_be_named():
    steel = row("steel", 3, direction="input", documentation={"variable": "steel"})
    scrap = row("scrap", None, "g", documentation={"formula": "steel * loss * 1000"})
    process, _ = complete(
        {"name": "a", "exchanges": [steel, scrap]}, shared=[Parameter("loss", 0.1)]
    )
    assert in_kilograms(process) == pytest.approx([0.3])


@pytest.mark.parametrize(
    ("given", "field"),
    [
        (row("diesel", 1, "m3", direction="input"), "exchanges[2].unit"),
        (row("diesel", 1, "", direction="input"), "exchanges[2].unit"),
        (row("", 1), "exchanges[2].flow.name"),
        (row("diesel", 1, role="elementary"), "exchanges[2].role"),
        (row("diesel", 1, role="demand", direction="output"), "exchanges[2].direction"),
        (row("twin", 1), "exchanges[2].flow.name"),
        (row({"name": "diesel", "cas": "50-00-0"}, 1), "exchanges[2].flow.cas"),
        (row("x", 1, documentation={"formula": "1 / 0"}), "exchanges[2].documentation.formula"),
        (row("x", 1, documentation={"formula": "2 * y"}), "exchanges[2].documentation.formula"),
    ],
)
def test_a_fault_names_its_field(given, field):
    namesakes = [Flow(id, "twin", FlowKind.PRODUCT, "kg") for id in "ab"]
    _, faults = complete(forge(given).record, flows=[DIESEL, *namesakes])
    assert [(fault.severity, fault.field) for fault in faults] == [("error", field)]


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"locaton": "CH"}, 'The nearest is "location"'),
        ({"exchanges": [row("a", "1,5")]}, r"exchanges\[0\]\.amount"),
        ({"exchanges": [row("a", float("nan"))]}, "not finite"),
        ({"exchanges": [row({"nam": "a"}, 1)]}, r"exchanges\[0\]\.flow"),
        ({"exchanges": [row(["a"], 1)]}, r"exchanges\[0\]\.flow"),
        ({"exchanges": "none"}, "must be a list"),
        ({"name": "\ud800"}, "not valid Unicode"),
    ],
)
def test_what_is_no_record_is_refused(fields, words):
    with pytest.raises(InvalidRequestError, match=words):
        complete(forge().record | fields)


def test_a_large_attachment_is_refused(monkeypatch):
    monkeypatch.setenv("CRADLEGRAPH_MAX_ATTACHMENT_MB", "0.001")
    shape = {"name": "site.shp", "content": "A" * 2000}
    with pytest.raises(LimitError, match=r"site\.shp"):
        complete(forge(description={"geography": {"gis": [shape]}}).record)


def test_causal_factors_must_move_with_their_exchanges():
    published, _ = complete(forge(emission("CO2", 1), emission("dust", 1), row("slag", 1)).record)
    fields = fields_of(published)
    share = {"method": "causal", "product": published.exchanges[0].flow.key, "fraction": 0.9}
    fields["allocation"] = {"factors": [share | {"exchanges": [2]}]}
    fields = fields_of(published := complete(fields)[0])
    del fields["exchanges"][1]
    assert [fault.rule for fault in complete(fields, published)[1]] == ["allocation_positions"]
    assert [fault.rule for fault in complete(fields, drafted=published)[1]] == [
        "allocation_positions"
    ]
    fields["allocation"]["factors"][0]["exchanges"] = [1]
    assert complete(fields, published)[1] == ()


@pytest.mark.parametrize(("typed", "is_saved"), [(["slg", "tar"], False), (["slg", "tr"], True)])
def test_a_share_follows_its_product_when_the_name_is_corrected(typed, is_saved):
    first, _ = complete(forge(*(row(name, 1) for name in typed)).record)
    products = [e for e in first.exchanges if e.role in ("reference", "co_product")]
    shares = zip(products, (0.7, 0.2, 0.1), strict=True)
    factors = [{"method": "physical", "product": e.flow.key, "fraction": s} for e, s in shares]
    fields = forge(row("slag", 1), row("tar", 1)).record | {"allocation": {"factors": factors}}
    process, _ = complete(fields, drafted=first if is_saved else None)
    names = {exchange.flow.key: exchange.flow.name for exchange in process.exchanges}
    followed = [(names[f.product], f.fraction) for f in process.allocation.factors]
    assert followed[1:] == [("slag", 0.2), ("tar", 0.1)]


def test_differences_follow_exchanges_that_move():
    before, _ = complete(forge(emission("CO2", 1), emission("dust", 1), id="a").record)
    fields = fields_of(before) | {"location": "", "description": {"time": {"start": "2024"}}}
    nail, _, gas, dust = fields["exchanges"]
    fields["exchanges"] = [nail, dust, gas | {"amount": 0.0}, emission("lead", 2)]
    changes = differences(before, complete(fields, before)[0])
    assert [(c.kind, c.field, c.label, c.before, c.after) for c in changes] == [
        ("removed", "location", "Location", "CH", ""),
        ("changed", "exchanges[2].amount", "Exchange 3 (CO2), amount", "1", "0"),
        (
            "added",
            "exchanges[3]",
            "Exchange 4 (lead)",
            "",
            "2 kg, output (elementary)\ncompartment: air",
        ),
        ("removed", "exchanges[1]", "Exchange 2 (steel)", "3 kg, input (demand)", ""),
        ("added", "description.time.start", "Time, start", "", "2024"),
    ]


@pytest.mark.parametrize(
    "path", ["ecospold1-samples", "ecospold2-samples", "ilcd-samples", "jsonld-samples/CDDMRF.zip"]
)
def test_opening_and_saving_a_real_process_changes_nothing(corpus, path):
    records = [item.record for item in registry.read([corpus / path]) if isinstance(item, Dataset)]
    processes = [record for record in records if isinstance(record, Process)][:40]
    assert processes
    for process in processes:
        flows = [exchange.flow for exchange in process.exchanges]
        again, faults = complete(fields_of(process), process, flows)
        assert (differences(process, again), faults) == ([], ()), process.name


def test_a_typed_amount_that_its_formula_replaces_is_named():
    fields = forge(row("slag", 5, documentation={"formula": "2 * 3"})).record
    drafted, faults = complete(fields)
    assert [fault.cause for fault in faults] == ["The formula gives 6, which takes the place of 5."]
    fields = fields_of(drafted)
    fields["exchanges"][2]["documentation"]["formula"] = "2 * 4"
    assert complete(fields, drafted=drafted)[1] == ()


def test_an_emission_with_no_compartment_is_not_silently_a_new_product():
    gas = Flow("c", "CO2", FlowKind.ELEMENTARY, "kg", compartment=("air",))
    assert [fault.rule for fault in complete(forge(row("co2", 1)).record, flows=[gas])[1]] == [
        "new_flow"
    ]


def test_a_reviewer_sees_what_a_property_has_converted():
    before, _ = complete(forge(id="a").record)
    after, _ = complete(
        forge(row("diesel", 90, "MJ", direction="input"), id="a").record, flows=[DIESEL]
    )
    assert differences(before, after)[0].after == "90 MJ, counted as 2 kg, input (demand)"


def test_a_date_needs_no_quotes_in_toml():
    process, _ = complete(forge().record | tomllib.loads("description.time.start = 2024-02-01"))
    assert process.description.time.start == "2024-02-01"


def test_a_reviewed_version_number_is_never_given_again():
    assert following_version("01.009", {"01.010"}) == "01.011"


NORMAL = {"uncertainty": {"distribution": "normal", "sd": 0.2}}
NOTES = {
    "cost": {"amount": 40},
    "statistics": {"samples": 5, "sd": 0.3},
    "properties": [{"name": "price", "amount": 20}],
    "production_volume": 900,
}


def left_behind(faults):
    assert {(fault.severity, fault.rule) for fault in faults} <= {("warning", "left_behind")}
    return {fault.field.rpartition(".")[2] for fault in faults}


@pytest.mark.parametrize(
    ("change", "fields"),
    [
        ({"comment": "Weighed"}, ""),
        ({"amount": 4}, "uncertainty statistics cost"),
        ({"amount": 2000, "unit": "g"}, "uncertainty statistics properties production_volume"),
        ({"amount": 4, "uncertainty": {"distribution": "normal", "sd": 0.4}}, "statistics cost"),
        ({"documentation": {"formula": "2 * 2"}, "amount": None}, "uncertainty"),
    ],
)
def test_what_was_stated_for_another_amount_or_unit_is_named(change, fields):
    published, _ = complete(forge(row("slag", 2, documentation=NOTES) | NORMAL).record)
    entry = fields_of(published)
    entry["exchanges"][1:] = [entry["exchanges"][2] | change]
    assert left_behind(complete(entry, published)[1]) == set(fields.split())
    assert left_behind(complete(entry, drafted=published)[1]) == set(fields.split())


def test_a_distribution_left_behind_is_named_until_it_fits_again():
    relative = {"uncertainty": {"distribution": "lognormal", "sigma": 0.1}}
    parameters = [{"name": "loss", "value": 2} | NORMAL]
    published, _ = complete(forge(emission("CO2", 2) | relative, parameters=parameters).record)
    entry = fields_of(published)
    entry["parameters"][0]["value"] = entry["exchanges"][2]["amount"] = 20
    drafted, faults = complete(entry, published)
    assert [(fault.field, fault.cause) for fault in faults] == [
        (
            "parameters[0].uncertainty",
            "It was stated for 2, and has not been scaled with the change.",
        )
    ]
    assert complete(entry, published, drafted=drafted)[1] == faults
    assert complete(fields_of(published), published, drafted=drafted)[1] == ()


@pytest.mark.parametrize(
    ("unit", "expected"), [("t", ("warning", "properties")), ("MJ", ("error", "unit"))]
)
def test_a_flows_properties_are_for_its_unit(unit, expected):
    context = EntryContext(lambda ids, names: [])
    _, faults = complete_entry(RecordKind.FLOW, fields_of(DIESEL) | {"unit": unit}, DIESEL, context)
    assert [(fault.severity, fault.field) for fault in faults] == [expected]


def test_a_role_must_fit_a_flow_that_has_changed_sides():
    earlier, _ = complete(forge(row("tar", 1, direction="input")).record)
    tar = replace(earlier.exchanges[2].flow, kind=FlowKind.ELEMENTARY)
    _, faults = complete(fields_of(with_flows(earlier, {tar.key: tar})), earlier, [tar])
    assert [fault.field for fault in faults] == ["exchanges[2].role"]
