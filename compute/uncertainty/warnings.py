"""Says in sentences what a Monte Carlo run rests on."""

from collections.abc import Sequence
from enum import IntEnum

import numpy as np

from cradlegraph.graph_model.records.nomenclatures import ProcessType
from cradlegraph.graph_model.records.study.sampling import Sampling, why_withheld
from cradlegraph.graph_model.records.uncertainty import HUGE_SIGMA
from cradlegraph.graph_model.wording import counted, listed
from .distributions import Kind
from .reports import FailedSamples, ScoreRange, SpreadCounts
from .variables import ORIGINS, Variables

_CUMULATIVE = (ProcessType.AGGREGATED, ProcessType.PARTLY_AGGREGATED)


class Failure(IntEnum):
    NONE = 0
    FORMULA = 1
    OUTPUT = 2
    LOOP = 3
    OVERFLOW = 4


CAUSES: dict[int, str] = {
    Failure.FORMULA: "a formula could not be calculated",
    Failure.OUTPUT: "a product's amount was zero or changed its sign",
    Failure.LOOP: "a loop used as much as it made, or more",
    Failure.OVERFLOW: "the result was too large for a number",
}
_REMEDIES = {
    CAUSES[Failure.FORMULA]: "Bound its parameters to the values that it can take.",
    CAUSES[Failure.OUTPUT]: "Give that amount a distribution that keeps its sign, or none.",
    CAUSES[Failure.LOOP]: "Bound the amounts in that loop, as a triangular distribution does.",
    CAUSES[Failure.OVERFLOW]: "Look for a huge spread.",
}


def _exchanges(variables: Variables) -> np.ndarray:
    """Returns each exchange of the chain once, however many copies of its process there are."""
    used = variables.used
    return used[np.unique(variables.keys[used], return_index=True)[1]]


def counts(variables: Variables) -> SpreadCounts:
    exchanges = _exchanges(variables)
    exchanges = exchanges[
        ~variables.terms.is_given[exchanges] | (variables.origins[exchanges] != len(ORIGINS) - 1)
    ]
    stated, pedigree, formula, assumed, unknown = np.bincount(
        variables.origins[exchanges], minlength=len(ORIGINS)
    ).tolist()
    inputs = variables.drivers.inputs
    parameters = len({variables.key_of(each) for each in inputs if each.position is None})
    factors = len(np.unique(variables.factor_keys[variables.factor_distributions.kinds > 0]))
    return SpreadCounts(stated, pedigree, formula, assumed, unknown, parameters, factors)


def warnings(variables: Variables) -> list[str]:
    count, exchanges = counts(variables), _exchanges(variables)
    total = count.stated + count.from_pedigree + count.from_formulas + count.assumed + count.unknown
    drawn, columns = variables.distributions[exchanges], variables.solved.columns
    sentences = []

    def owners(flags: np.ndarray) -> str:
        firsts = np.unique(variables.terms.owners[exchanges[flags]])
        return listed([columns[k].process.label for k in firsts])

    if count.unknown:
        sentences.append(
            f"No spread is known for {count.unknown:,} of {counted(total, 'exchange')}. They are "
            "taken as certain, so the true range is wider."
        )
    if count.assumed:
        sentences.append(
            f"The spread of {count.assumed:,} of {counted(total, 'exchange')} is only assumed: "
            "lognormal, with a relative standard deviation of 1."
        )
    cumulative = [columns[k] for k in variables.columns if columns[k].process.type in _CUMULATIVE]
    if cumulative:
        names = listed(list(dict.fromkeys(column.process.label for column in cumulative)))
        sentences.append(f"The chains behind cumulative datasets are not sampled: {names}.")
    if (huge := (drawn.kinds == Kind.LOGNORMAL) & (drawn.figures[:, 0] > HUGE_SIGMA)).any():
        sentences.append(
            f"A huge spread is used as given for {counted(int(huge.sum()), 'exchange')}, in "
            f"{owners(huge)}. A few samples may decide the mean."
        )
    low, _, high = drawn.figures.T
    is_bounded = np.isin(drawn.kinds, (Kind.TRIANGULAR, Kind.UNIFORM, Kind.BETA))
    slack = 1e-6 * np.abs(drawn.amounts)
    off = is_bounded & ((drawn.amounts < low - slack) | (drawn.amounts > high + slack))
    if off.any():
        sentences.append(
            "The stored amount lies outside its own bounds, which are used, for "
            f"{counted(int(off.sum()), 'exchange')} in {owners(off)}."
        )
    return sentences


def about_failures(failures: Sequence[FailedSamples], drawn: int, sampling: Sampling) -> str:
    """Says why samples failed, what that means for the figures, and what to do."""
    if not (failed := sum(each.count for each in failures)):
        return ""
    if reason := why_withheld(failed, drawn):
        remedies = [
            f"In {each.count:,}, {each.cause}. {_REMEDIES[each.cause]}" for each in failures
        ]
        if sampling.assume_spread:
            remedies.append("An assumed spread is very wide, so try without it too.")
        return " ".join((reason, *remedies))
    causes = listed([f"in {each.count:,} {each.cause}" for each in failures], 4)
    return (
        f"Failed, and in none of the figures: {failed:,} of {drawn:,} samples ({causes}). "
        "They are the extreme ones, so the true range is a little wider."
    )


def explanation(scores: Sequence[ScoreRange], sampling: Sampling) -> str:
    """Explains the mean of the category that differs most, if that is more than chance."""
    off = [
        score
        for score in scores
        if score.static
        and abs(score.mean - score.static) > max(3 * score.errors.mean, 1e-3 * abs(score.static))
    ]
    if not off:
        return ""
    score = max(off, key=lambda score: abs(score.mean / score.static - 1))
    side = "above" if score.mean > score.static else "below"
    away = abs(score.mean / score.static - 1)
    fact = f'In "{score.category}" the mean is {away:.1%} {side} the static result.'
    if sampling.preserve_mean:
        return (
            f"{fact} Each amount keeps its mean, but loops, formulas and uncertain product amounts "
            "do not act in proportion."
        )
    return (
        f"{fact} A stored lognormal amount is a median, and its mean is larger. That adds up tier "
        "by tier, and other skewed distributions act likewise. Preserving the mean removes this, "
        "but not what loops, formulas and uncertain product amounts add."
    )
