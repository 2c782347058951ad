"""The terms add up to the matrices, however a model came about."""

from dataclasses import fields

import numpy as np

from cradlegraph.compute.matrices.patch import Moves
from cradlegraph.compute.matrices.solved import SolvedModel
from cradlegraph.compute.matrices.terms import Part
from tests.compute.economies import model_of, subgraph_of

TECHNOSPHERE, DIRECT = [[0, 0, 0], [2, 0, 0.25], [3, 0.5, 0]], [1, 10, 100]


def technosphere_of(terms):
    links, summed = terms.only(terms.parts == Part.TECHNOSPHERE), np.zeros((3, 3))
    np.add.at(summed, (links.rows, links.columns), links.weights * links.amounts[links.exchanges])
    return summed.tolist()


def test_a_swap_moves_the_terms_with_the_matrix():
    # All buy p2 instead of p1, but for p2 itself.
    model = model_of(TECHNOSPHERE, DIRECT).with_changes(Moves({1: 2}, {1: [2]}), [], ())
    swapped = [[0, 0, 0], [0, 0, 0.25], [5, 0.5, 0]]
    assert technosphere_of(model.terms) == model.matrices.technosphere.toarray().tolist() == swapped


def test_edited_terms_are_in_the_order_of_a_new_build():
    """Or the same seed would give other samples after a restart."""
    edited, direct = [[0, 0, 0], [4, 0, 0.25], [3, 0.125, 0]], [7, 10, 100]
    model = model_of(TECHNOSPHERE, DIRECT)
    model = model.with_amounts_of(subgraph_of(edited, [5, 5, 5]).processes[1:2])
    for k in (0, 1):
        model = model.with_amounts_of([subgraph_of(edited, direct).processes[k]])
    assert technosphere_of(model.terms) == edited
    patched, built = model.terms, model_of(edited, direct).terms
    for name in {field.name for field in fields(built)} - {"labels", "all_labels"}:
        assert np.array_equal(getattr(patched, name), getattr(built, name)), name
    assert [patched.all_labels[k] for k in patched.labels] == [
        built.all_labels[k] for k in built.labels
    ]


def test_a_value_in_use_stays_memoized():
    solved = SolvedModel(model_of(TECHNOSPHERE, DIRECT), 1)
    in_use, unused = solved.memoize("in use", object), solved.memoize("unused", object)
    for key in range(200):
        solved.memoize(key, object)
        assert solved.memoize("in use", object) is in_use
    assert solved.memoize("unused", object) is not unused
