"""Samples and sensitivities of a database in memory, and how to compare them with theory."""

import math

import pytest

from cradlegraph.compute.uncertainty.monte_carlo import Subject, simulate
from cradlegraph.compute.uncertainty.one_at_a_time import OneAtATime
from cradlegraph.compute.uncertainty.runners import Threads
from cradlegraph.compute.uncertainty.sensitivity import Influences
from cradlegraph.compute.uncertainty.variables import Variables
from cradlegraph.graph_model.records.study.choices import NO_CHOICES
from cradlegraph.graph_model.records.study.sampling import Sampling

# Of standard errors. Chance alone exceeds this once in 150,000 checks.
SURE = 4.5


def warming(result):
    return next(score for score in result.scores if score.category == "warming")


def demand(name, product=None, amount=1.0, unit=None, **modelling):
    return name, product, amount, unit, modelling


def sample_together(database, *demands, samples=4000, inventory=False, on=None, **options):
    """Each of the `demands` is a process's name, or comes from `demand`."""
    sampling = Sampling(samples, **options)

    def subject(name, product, amount, unit, modelling):
        solved, root = database.demand(name, product, **modelling)
        variables = Variables.of(solved, database.library, root, sampling)
        return Subject(variables, root, amount, unit, inventory=inventory)

    subjects = [subject(*(demand(d) if isinstance(d, str) else d)) for d in demands]
    return simulate(subjects, sampling, on or Threads(None))


def sample(database, name_or_demand, **options):
    return sample_together(database, name_or_demand, **options).demands[0]


def _influences(database, chain, *, with_products):
    variables = Variables.of(chain.solved, database.library, chain.root, Sampling())
    return Influences(chain, variables, with_products=with_products)


def sensitivity(database, name, **options):
    return _influences(database, database.chain(name, **options), with_products=True).summary(1000)


def vary(database, name, change=0.1, choices=NO_CHOICES):
    """Each variation of one figure at a time, by its kind and name."""
    chain = database.chain(name, choices=choices)
    varier = OneAtATime(chain, (1.0, None), choices, lambda c: database.model(name, choices=c))
    variations = varier.variations(_influences(database, chain, with_products=False), change, 10)
    return {(item.kind, item.name): item for item in variations.items}


def assert_follows(figures, law, samples=4000, factor=1.0):
    """That it is `factor` times a SciPy distribution, within the errors that theory gives."""
    mean, variance, excess = map(float, law.stats("mvk"))
    sd = math.sqrt(variance)
    assert figures.mean / factor == pytest.approx(mean, abs=SURE * sd / math.sqrt(samples))
    of_sd = sd * math.sqrt((excess + 2) / (4 * samples))
    assert figures.sd / abs(factor) == pytest.approx(sd, abs=SURE * of_sd)
    points = (figures.p2_5, figures.median, figures.p97_5)[:: 1 if factor > 0 else -1]
    for share, point in zip((0.025, 0.5, 0.975), points, strict=True):
        step, slack = SURE * math.sqrt(share * (1 - share) / samples), 1e-5 * sd
        assert law.ppf(share - step) - slack <= point / factor <= law.ppf(share + step) + slack
