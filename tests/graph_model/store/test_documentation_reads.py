"""Reads that decode JSON properties find what the records state, and nothing that only looks so."""

import msgspec

from cradlegraph.graph_model.records.documentation import Modelling, ProcessDescription, Validation
from cradlegraph.graph_model.records.exchange import ExchangeDocumentation
from cradlegraph.graph_model.records.nomenclatures import Stage
from cradlegraph.graph_model.records.study.sampling import Stated
from cradlegraph.graph_model.records.uncertainty import Distribution, Pedigree, Uncertainty
from cradlegraph.graph_model.store.derived_processes import documented_stages
from cradlegraph.graph_model.store.read.distributions import exchange_distributions
from cradlegraph.graph_model.store.read.summaries import pedigrees, with_quantified_review
from cradlegraph.graph_model.store.revisions.transaction import write_transaction
from cradlegraph.graph_model.store.revisions.view import View

PEDIGREE = Pedigree((1, 2, 3, 4, 5))
SCORED = ExchangeDocumentation(pedigree=PEDIGREE)
UNSCORED = ExchangeDocumentation(formula="pedigree")
LOGNORMAL = Uncertainty(Distribution.LOGNORMAL, sigma=0.1, comment="unknown")
UNKNOWN, OTHER = Uncertainty(Distribution.UNKNOWN), Uncertainty(Distribution.OTHER)


def text(record):
    return record and msgspec.json.encode(record).decode()


def plant(graph, db, exchanges=(), **parts):
    """Publishes one process, whose uid is the database's name."""
    with write_transaction(graph, db) as revision:
        revision.write(
            """CREATE (p:Cradlegraph:Process {uid: $database, key: 'p', database: $database})
            SET p += $parts, p.since = $revision WITH p UNWIND range(0, size($rows) - 1) AS i
            CREATE (p)-[:EXCHANGE {position: i, amount: 2.0, role: 'elementary',
                uncertainty: $rows[i][0], documentation: $rows[i][1]}]->(p)""",
            parts={name: text(part) for name, part in parts.items()},
            rows=[[text(part) for part in exchange] for exchange in exchanges],
        )
        revision.publish()
    return View(graph)


def test_a_pedigree_stands_in_only_for_a_missing_or_unusable_distribution(graph, db):
    scored = [(uncertainty, SCORED) for uncertainty in (None, UNKNOWN, OTHER, LOGNORMAL)]
    view = plant(graph, db, [*scored, (None, UNSCORED), (None, None)])
    assert exchange_distributions(view, db, [db])[db] == {
        0: (2, Stated(None, PEDIGREE)),
        1: (2, Stated(UNKNOWN, PEDIGREE)),
        2: (2, Stated(OTHER, PEDIGREE)),
        3: (2, Stated(LOGNORMAL)),
    }
    assert pedigrees(view, db, [db]) == {db: (None, dict.fromkeys(range(4), PEDIGREE))}


def test_a_review_of_nothing_is_quantified_and_stages_are_found(graph, db):
    stage = next(iter(Stage))
    modelling = Modelling(validations=(Validation(), Validation(recalculated=0)))
    view = plant(graph, db, modelling=modelling, description=ProcessDescription(stages=(stage,)))
    assert with_quantified_review(view, db) == [db]
    assert documented_stages(view, db, [db]) == {db: (stage,)}


def test_a_process_that_states_neither(graph, db):
    view = plant(graph, db, modelling=Modelling(validations=(Validation("recalculated"),)))
    assert with_quantified_review(view, db) == []
    assert documented_stages(view, db, [db]) == {}
