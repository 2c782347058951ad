import pytest
from msgspec.structs import replace

from cradlegraph.compute.curation.review_trust import (
    strip_credentials,
    strip_review_figures,
    with_reviews_of,
)
from cradlegraph.compute.curation.versions import with_amount, with_approval, with_next_version
from cradlegraph.graph_model.errors import InvalidRequestError, NotFoundError
from cradlegraph.graph_model.records.curation.drafts import Approval, Verification
from cradlegraph.graph_model.records.documentation import Administration, Modelling, Validation
from cradlegraph.graph_model.records.exchange import Cost, ExchangeDocumentation
from cradlegraph.graph_model.records.reference.provenance import Actor
from cradlegraph.graph_model.records.uncertainty import Distribution, Uncertainty
from tests.compute.validation.records import emits, makes, process, uses

NOW = "2026-03-01T12:00:00+00:00"
NORMAL = Uncertainty(Distribution.NORMAL, sd=0.5)


def mill(version="", reviewed=(), **coal):
    reviews = tuple(Validation("Review", version=v, recalculated=80) for v in reviewed)
    return process(
        makes("steel", 1),
        uses("coal", 2, **coal),
        emits("CO2", 5),
        administration=Administration(version=version),
        modelling=Modelling(validations=reviews),
    )


@pytest.mark.parametrize(
    ("stated", "before", "reviewed", "expected"),
    [
        ("", None, (), "1.0"),
        ("1.4", "1.4", (), "1.5"),
        ("2.0", "1.4", (), "2.0"),
        ("1.5", "1.4", ("1.5", "1.6"), "1.7"),
    ],
)
def test_a_published_version_is_new_and_was_never_reviewed(stated, before, reviewed, expected):
    published = with_next_version(mill(stated, reviewed), before and mill(before), NOW)
    created = "" if before else NOW
    assert published.administration == Administration(
        version=expected, created=created, last_change=NOW
    )


def test_an_approval_becomes_a_review_of_that_version():
    approval = Approval("vera", NOW, Verification(10, 20, 30))
    _, review = with_approval(mill("1.5", ["1.0"]), approval, "v").modelling.validations
    assert (review.version, review.date, review.validator_ids) == ("1.5", "2026-03-01", ("v",))
    assert (review.result, review.recalculated) == ("Approved", 20)


def test_tripling_an_amount_triples_its_deviation_and_cost_and_drops_their_formulas():
    notes = ExchangeDocumentation(formula="1 + 1", cost=Cost(10, "EUR", formula="5 * 2"))
    old = mill(uncertainty=NORMAL, documentation=notes)
    steel, coal, co2 = with_amount(old, 1, 6).exchanges
    assert (coal.amount, coal.uncertainty.sd) == (6, 1.5)
    assert coal.documentation == ExchangeDocumentation(cost=Cost(30, "EUR"))
    assert (steel, co2) == old.exchanges[::2]


@pytest.mark.parametrize(
    ("reviewed", "amount", "expected"), [(["1.4"], 3, "1.5"), (["1.4"], 2, "1.4"), ([], 3, "1.4")]
)
def test_only_a_change_of_reviewed_amounts_makes_another_version(reviewed, amount, expected):
    assert with_amount(mill("1.4", reviewed), 1, amount).administration.version == expected


def test_an_amount_that_cannot_be_set():
    with pytest.raises(InvalidRequestError, match="cannot be scaled to 0"):
        with_amount(mill(uncertainty=NORMAL), 1, 0)
    for position in (-1, 3):
        with pytest.raises(NotFoundError, match="Its 3 count from 0"):
            with_amount(mill(), position, 1)


def test_an_entry_neither_adds_nor_removes_a_review():
    stored = mill("1.0", ["1.0"])
    entered, [warning] = with_reviews_of(mill("1.0", ["1.0", "1.1"]), stored)
    assert (entered, warning.rule) == (stored, "reviews")
    assert with_reviews_of(mill("1.0"), stored) == (stored, ())


def test_a_file_keeps_its_reviews_but_not_their_percentages():
    stripped, [problem] = strip_review_figures(mill("1.0", ["1.0"]), "mill.xml")
    assert stripped.modelling.validations == (Validation("Review", version="1.0"),)
    assert problem.file == "mill.xml"
    assert strip_review_figures(stripped, "mill.xml") == (stripped, [])


def test_a_file_neither_gives_nor_takes_credentials():
    stored = Actor("v", "Vera", credentials=("LCACP",))
    actor, [problem] = strip_credentials(replace(stored, credentials=("PE",)), stored)
    assert (actor, problem.code) == (stored, "unvouched")
    assert strip_credentials(Actor("v", "Vera"), stored) == (stored, [])
