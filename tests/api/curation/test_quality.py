"""Levels in search, the pedigree of a supply chain, and the list of what is due."""

import asyncio
from datetime import date

import pytest
from msgspec.structs import replace

from cradlegraph.api.graphql.schema import schema
from cradlegraph.api.services.admin.accounts import set_access
from cradlegraph.api.services.calculation import chain_quality
from cradlegraph.api.services.curation.entries import entry_for
from cradlegraph.api.services.curation.saving import save_entry
from cradlegraph.api.services.importing.imports import import_readings
from cradlegraph.api.services.modelling.set_amount import set_amount
from cradlegraph.api.services.quality import levels as quality
from cradlegraph.graph_model.records.access import AccountRole, Viewer, Visibility
from cradlegraph.graph_model.records.curation.kinds import RecordKind
from cradlegraph.graph_model.records.documentation import Modelling
from cradlegraph.graph_model.records.nomenclatures import Role
from cradlegraph.graph_model.records.reference.quality import (
    QualityIndicator,
    QualityScore,
    QualitySystem,
)
from cradlegraph.graph_model.records.uncertainty import ECOINVENT_3, Pedigree
from cradlegraph.loaders.common.reading import Dataset
from tests.compute.quality.datasets import (
    KILN,
    MEASURED,
    OUT,
    VALIDATOR,
    emits,
    exchange,
    kiln,
    makes,
    process,
    takes,
)

IN_HOUSE = QualitySystem("own", indicators=(QualityIndicator("Review", (QualityScore(),) * 3),))
# For 1 kg of mortar, in kg of CO2: the mixer's 10 and 5, the kiln's 44, the plant's 16, and a
# credit of 25 from the boiler. That is 50, and 100 by size.
RECORDS = (
    kiln(
        takes("limestone", 100, **MEASURED),
        emits(44, **MEASURED, pedigree=Pedigree((1, 2, None, 1, 1), ECOINVENT_3)),
    ),
    process(
        "mixer",
        *(makes("mortar"), takes("lime", 56), takes("power", 2)),
        exchange("steam", OUT, Role.AVOIDED, 5),
        emits(10, pedigree=Pedigree((3, 2, 4, 1, 1), ECOINVENT_3)),
        emits(5),
    ),
    process("plant", makes("power"), emits(8), modelling=Modelling(pedigree=Pedigree((2,), "own"))),
    process("boiler", makes("steam"), emits(5, pedigree=Pedigree((5, 2, 2, 1, 1), ECOINVENT_3))),
)
CHAIN = """process(id: "mixer") { analysis(measure: {flow: "carbon dioxide"} %s) { total quality {
    gross withoutPedigree unexamined levels { share } contributors { process { name } }
    pedigrees { system scope share indicators { name mean shares unscored } } } } }"""


@pytest.fixture
def ask(workspace, db, monkeypatch):
    monkeypatch.setattr(quality, "today", lambda: date(2026, 6, 1))
    readings = [*(Dataset("", record) for record in RECORDS), KILN, VALIDATOR, IN_HOUSE]
    import_readings(workspace, iter(readings), "the test", db)

    def asking(fields, viewer=workspace.viewer):
        query = f'{{ database(name: "{db}") {{ {fields} }} }}'
        answer = asyncio.run(schema.execute(query, None, {"workspace": workspace.seen_by(viewer)}))
        if answer.errors:
            return answer.errors[0].extensions["code"]
        return next(iter(answer.data["database"].values()))

    return asking


def levels(ask, *viewer):
    facets = ask("search { facets { facet values { key count } } }", *viewer)["facets"]
    return {v["key"]: v["count"] for f in facets if f["facet"] == "QUALITY" for v in f["values"]}


def at_level(level):
    filters = f'[{{facet: QUALITY, values: ["{level}"]}}]'
    return f"search(filters: {filters}) {{ processes {{ nodes {{ name }} }} }}"


def test_search_follows_time_technologies_and_amounts(ask, workspace, db, monkeypatch, cli):
    assert levels(ask) == {"none": 3, "3": 1}
    assert ask(at_level(3))["processes"]["nodes"] == [{"name": "kiln"}]
    assert cli("search", "--db", db, "--quality", "none", "--json").json["total"] == 3
    assert ask(at_level(4)) == "INVALID_REQUEST"

    with monkeypatch.context() as later:
        later.setattr(quality, "today", lambda: date(2031, 1, 1))
        assert levels(ask) == {"none": 3, "1": 1}

    for dates, expected in (
        ({"mature_date": "2022"}, {"none": 4}),
        ({"mature_date": "1950"}, None),
    ):
        entry = entry_for(workspace.view(), db, RecordKind.TECHNOLOGY, "Kiln")
        save_entry(workspace, db, replace(entry, record=entry.record | dates))
        assert levels(ask) == (expected or {"none": 3, "3": 1})

    set_amount(workspace, db, "kiln", 2, 44.1)  # The balance holds, but no one has reviewed this.
    assert levels(ask) == {"none": 3, "1": 1}
    set_amount(workspace, db, "kiln", 2, 4)
    assert levels(ask) == {"none": 4}
    assert "40% is missing" in cli("quality", "kiln", "--db", db, "--on", "2026-06-01").out

    set_access(workspace, db, Visibility.DOCUMENTATION)
    stranger = Viewer("", AccountRole.ANONYMOUS)
    assert levels(ask, stranger) == {}
    for fields in (
        at_level(3),
        "dueForReview { totalCount }",
        'process(id: "kiln") { quality { level } }',
    ):
        assert ask(fields, stranger) in ("UNAUTHENTICATED", "FORBIDDEN")


def test_the_pedigree_of_a_chain_and_what_is_due(ask, cli, db, monkeypatch):
    analysis = ask(CHAIN % "")["analysis"]
    quality = analysis["quality"]
    assert (analysis["total"], quality["gross"], quality["withoutPedigree"]) == pytest.approx(
        (50, 100, 0.05)
    )
    assert [level["share"] for level in quality["levels"]] == pytest.approx([0.44, 0, 0, 0.56])
    assert [c["process"]["name"] for c in quality["contributors"]] == [
        "kiln",
        "boiler",
        "plant",
        "mixer",
    ]
    ecoinvent, other = quality["pedigrees"]
    reliability, _, temporal, *_ = ecoinvent["indicators"]
    assert (ecoinvent["scope"], ecoinvent["share"]) == ("EXCHANGE", pytest.approx(0.79))
    assert reliability["shares"] == pytest.approx([0.44, 0, 0.10, 0, 0.25])
    assert reliability["mean"] == pytest.approx((44 * 1 + 10 * 3 + 25 * 5) / 79)
    assert (temporal["mean"], temporal["unscored"]) == pytest.approx(((40 + 50) / 35, 0.65))
    [review] = other["indicators"]
    assert (other["scope"], review["name"]) == ("PROCESS", "Review")
    assert review["shares"] == pytest.approx([0, 0.16, 0])

    choices = 'choices: {amounts: [{process: "plant", flow: "carbon dioxide", amount: 58}]}'
    changed = ask(CHAIN % choices)["analysis"]["quality"]
    assert (changed["gross"], changed["pedigrees"][0]["share"]) == pytest.approx((200, 0.58))
    assert (
        "no pedigree for 5%" in cli("pedigree", "mixer", "--db", db, "--flow", "carbon dioxide").out
    )

    monkeypatch.setattr(chain_quality, "MOST_EXAMINED", 3)
    part = ask(CHAIN % "")["analysis"]["quality"]
    assert (part["gross"], part["unexamined"], part["withoutPedigree"]) == pytest.approx(
        (100, 0.15, 0)
    )

    assert cli("due", "--db", db, "--on", "2025-05-31", "--json").json["total"] == 3
    due = ask("dueForReview(first: 2) { totalCount nodes { process { name } due cause } }")
    assert (due["totalCount"], due["nodes"][1]["cause"]) == (4, "UNDATED")
    assert due["nodes"][0] == {
        "process": {"name": "kiln"},
        "due": "2025-06-01",
        "cause": "INTERVAL",
    }
