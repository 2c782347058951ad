"""Averages of like processes, against footprints that are worked out by hand."""

import asyncio
import statistics
from itertools import count

import pytest
from msgspec.structs import replace

from cradlegraph.api.graphql.schema import schema
from cradlegraph.api.services.admin.accounts import add_account
from cradlegraph.api.services.averages import (
    preview_average,
    refresh_average,
    save_average,
    with_staleness,
)
from cradlegraph.api.services.calculation.models import AS_STORED
from cradlegraph.api.services.calculation.results import find_result
from cradlegraph.api.services.calculation.uncertainty import monte_carlo
from cradlegraph.api.services.core.workspace import Workspace
from cradlegraph.api.services.curation.entries import entry_for, find_record
from cradlegraph.api.services.curation.review import submit_draft
from cradlegraph.api.services.curation.saving import save_entry
from cradlegraph.api.services.importing.imports import import_readings
from cradlegraph.api.services.modelling.set_amount import set_amount
from cradlegraph.graph_model.errors import CradlegraphError, InvalidRequestError
from cradlegraph.graph_model.records.access import AccountRole
from cradlegraph.graph_model.records.curation.kinds import RecordKind
from cradlegraph.graph_model.records.documentation import Modelling, ProcessDescription
from cradlegraph.graph_model.records.nomenclatures import AllocationMethod, FlowKind, Format, Role
from cradlegraph.graph_model.records.process import Allocation, AllocationFactor
from cradlegraph.graph_model.records.record import Period
from cradlegraph.graph_model.records.redaction import documentation_of
from cradlegraph.graph_model.records.reference.impact import Factor, ImpactCategory, ImpactMethod
from cradlegraph.graph_model.records.reference.provenance import Source
from cradlegraph.graph_model.records.reference.technology import Technology
from cradlegraph.graph_model.records.study.average import (
    AverageMember,
    AverageRecipe,
    AverageWeighting,
    Unreported,
)
from cradlegraph.graph_model.records.study.sampling import Sampling
from cradlegraph.loaders.common.reading import Dataset
from tests.access.visitors import forget_accounts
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
_names = count()


def store(workspace, name, records=RECORDS, **options):
    readings = [
        Dataset("", own) for own in (*records, ImpactCategory("own", "harm", "Pt", FACTORS))
    ]
    shared = [ImpactMethod("own"), Source("book", "A book"), Technology("Blast furnace", "Hot.")]
    import_readings(workspace, iter([*readings, *shared]), "the test", name, **options)
    return name


@pytest.fixture(scope="module")
def works(graph):
    return store(Workspace(graph), f"steelworks-{next(_names)}")


def recipe(*names, weights=(), **options):
    given = zip(names or FOOTPRINTS, weights or [None] * 3, strict=False)
    options = ({"weighting": AverageWeighting.GIVEN} if weights else {}) | options
    return AverageRecipe(tuple(AverageMember(name, weight=w) for name, w in given), **options)


def footprint(workspace, database, name):
    return next(s.score for s in find_result(workspace, name, database).scores if s.method == "own")


def previewed(workspace, database, own):
    found = preview_average(workspace, workspace.view(), database, own)
    return found, {flow.name: flow for flow in found.flows}


def test_its_footprint_is_the_weighted_mean_and_no_other_changes(workspace, works):
    before = footprint(workspace, works, "forge")
    assert {name: footprint(workspace, works, name) for name in FOOTPRINTS} == pytest.approx(
        FOOTPRINTS
    )
    save_average(workspace, works, "mean", recipe(weighting=AverageWeighting.PRODUCTION))
    assert footprint(workspace, works, "mean") == pytest.approx(0.6 * 9.2 + 0.3 * 9.4 + 0.1 * 9.75)
    save_average(workspace, works, "Mean", recipe(weights=(1, 1, 2), amount=2, unit="t"))
    assert footprint(workspace, works, "mean") == pytest.approx(1000 * (9.2 + 9.4 + 19.5) / 4)
    # It lies in the forge's own place, and would win there if it were on offer.
    assert footprint(workspace, works, "forge") == before

    made = find_record(workspace.view(), works, RecordKind.PROCESS, "mean")
    about = made.description
    assert (made.location, about.time, about.aggregation) == (
        "RER",
        Period("2018", "2021-06"),
        "horizontal",
    )
    assert (made.technology_names, made.modelling.source_ids) == (("Blast furnace",), ("book",))
    assert about.technology.contents.members == ("first", "second", "third")
    assert made.modelling.allocated_co_products == ("tar",)
    assert "third" not in str(documentation_of(replace(made, exchanges=())))
    assert [cut.name for cut in find_result(workspace, "mean", works).cut_offs] == ["lime"]


def test_treatments_of_two_formats(workspace, works):
    save_average(workspace, works, "disposal", recipe("pit", "landfill"))
    assert footprint(workspace, works, "disposal") == pytest.approx((2 + 0.5) / 2)
    assert find_result(workspace, "disposal", works).product.is_treatment


def test_statistics_tell_not_reported_from_zero(workspace, works):
    preview, flows = previewed(workspace, works, recipe())
    coal, own = [1, 3, 1.5], flows["coal"].statistics
    assert (flows["coal"].values, len(flows["coal"].providers)) == (pytest.approx(coal), 2)
    expected = (3, 1, 3, statistics.fmean(coal), statistics.median(coal), statistics.stdev(coal))
    assert (own.samples, own.minimum, own.maximum, own.mean, own.median, own.sd) == pytest.approx(
        expected
    )
    assert flows["slag"].values == pytest.approx((0.4, 0.2, None))
    assert flows["steam"].values == (None, None, -0.75)
    methane = flows["methane"]
    assert (methane.values, methane.statistics.samples) == ((0.1, 0, None), 2)
    assert methane.amount == pytest.approx(0.1 / 3)
    assert "counts as zero" in preview.warnings[0]

    leaving = recipe(unreported=Unreported.LEFT_OUT)
    assert previewed(workspace, works, leaving)[1]["methane"].amount == pytest.approx(0.05)
    save_average(workspace, works, "of those who report", leaving)
    assert "not the members' mean" in " ".join(
        find_result(workspace, "of those who report", works).warnings
    )


def test_monte_carlo_finds_the_spread_between_the_members(workspace, works):
    save_average(workspace, works, "coal mix", recipe("deep mine", "open mine"))
    run = monte_carlo(workspace, [(works, "coal mix", AS_STORED)], Sampling(samples=4000, seed=1))
    found = next(own for own in run.demands[0].scores if own.method == "own")
    assert (found.mean, found.sd) == pytest.approx((1.5, statistics.stdev([1, 2])), rel=0.05)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (recipe("first"), "two or more"),
        (recipe("first", "first"), "named twice"),
        (recipe("first", "grid"), "one quantity"),
        (recipe("landfill", "slag maker"), "only treatments"),
        (recipe("first", "nothing"), "no process"),
        (recipe(weights=(1, 0, 1)), '"second" .* needs a weight'),
        (recipe(weights=(1, float("nan"), 1)), "needs a weight"),
        (recipe(weights=(1, 1, 1), weighting=AverageWeighting.EQUAL), "Leave the weights out"),
        (recipe("first", "forge", weighting=AverageWeighting.PRODUCTION), "no production volume"),
        (recipe(amount=0), "more than 0"),
        (recipe(amount=1e300), "too large"),
        (recipe(unit="kWh"), "kWh"),
    ],
)
def test_what_cannot_be_averaged_is_refused(workspace, works, given, message):
    with pytest.raises(CradlegraphError, match=message):
        previewed(workspace, works, given)


def test_members_in_a_background_that_change(workspace, cli, db):
    under = store(workspace, f"{db}-under")
    store(workspace, db, [process("own", makes("steel"), emits(1))], backgrounds=[under])
    made = cli("average", "build", "own", "first", "--name", "mean", "--db", db, "--json").json
    assert (made["state"], footprint(workspace, db, "mean")) == ("published", pytest.approx(5.1))

    entry = entry_for(workspace.view(), db, RecordKind.PROCESS, "mean")
    entry.record["description"]["comment"] = "Of two works."
    save_entry(workspace, db, entry)
    entry = entry_for(workspace.view(), db, RecordKind.PROCESS, "mean")
    *others, gas = entry.record["exchanges"]
    for rows in ([gas | {"amount": 7}], [gas | {"direction": "input"}], [gas, gas]):
        entry.record["exchanges"] = [*others, *rows]
        with pytest.raises(InvalidRequestError, match="average again"):
            save_entry(workspace, db, entry)
    entry.record["exchanges"] = [*others, gas]
    del entry.record["description"]["technology"]["contents"]
    with pytest.raises(InvalidRequestError, match="average again"):
        save_entry(workspace, db, entry)
    with pytest.raises(InvalidRequestError, match="is an average"):
        set_amount(workspace, db, "mean", 1, 7)
    assert [why for _, why in with_staleness(workspace.view(), db)] == [None]

    set_amount(workspace, under, "first", 3, 5)
    assert "member has changed" in cli("average", "list", "--db", db).out
    assert "stale average" in str(find_result(workspace, "mean", db).warnings)
    refresh_average(workspace, db, "mean")
    assert footprint(workspace, db, "mean") == pytest.approx(6.1)
    query = f"""{{ database(name: "{db}") {{ systems {{ name }} averages {{ nodes {{ staleBecause
        description {{ comment }} technologies {{ description }} sources {{ title }}
        composition {{ members {{ database }} }} }} }} }} }}"""
    answer = asyncio.run(schema.execute(query, None, {"workspace": workspace})).data["database"]
    assert answer["systems"] == []
    assert answer["averages"]["nodes"] == [
        {
            "staleBecause": None,
            "description": {"comment": "Of two works."},
            "technologies": [{"description": "Hot."}],
            "sources": [{"title": "A book"}],
            "composition": {"members": [{"database": db}, {"database": under}]},
        }
    ]


def test_it_comes_back_from_a_workbook_as_an_average(workspace, cli, db, tmp_path):
    save_average(workspace, store(workspace, db), "mean", recipe())
    cli("export", "--db", db, "--format", "xlsx", "--out", file := tmp_path / "works.xlsx")
    cli("import", file, "--db", again := f"{db}-again")
    imported = find_result(workspace, "mean", again)
    assert "imported, and has not been checked" in str(imported.warnings)
    refresh_average(workspace, again, "mean")
    for own in (imported, find_result(workspace, "mean", again)):
        [gas] = [flow.amount for flow in own.inventory if flow.name == "carbon dioxide"]
        assert gas == pytest.approx((5.2 + 4.4 + 9.75) / 3)


def test_a_provider_that_a_nearer_one_hides_is_refused(workspace, works, db):
    mine = process("deep mine", makes("coal"), emits(100))
    store(workspace, db, [mine], backgrounds=[works])
    with pytest.raises(InvalidRequestError, match="same key"):
        previewed(workspace, db, recipe())


def test_with_accounts_it_waits_for_review(workspace, works):
    add_account(workspace, "ada", AccountRole.ADMINISTRATOR, "a long enough password")
    try:
        draft = save_average(workspace, works, "waiting", recipe())
        assert submit_draft(workspace, works, draft.id, draft.edition).state == "submitted"
    finally:
        forget_accounts(workspace.graph)
    assert "waiting" not in [
        node.record.name for node, _ in with_staleness(workspace.view(), works)
    ]
