"""Samples one or more demands, and sums up what it has found as it goes."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from msgspec.structs import asdict
from scipy import sparse

from cradlegraph.graph_model import settings
from cradlegraph.graph_model.errors import InvalidRequestError, UnsolvableError
from cradlegraph.graph_model.records.nomenclatures import Direction
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.study.sampling import Range, Sampling, why_withheld
from ..arrays import Floats
from ..calculation.demand import OMISSIBLE, calculate, reference_amount, unit_supply
from ..matrices.terms import Part
from ..results import Result
from . import reports, warnings
from .equations import Batch, DemandSampler
from .keys import LANES
from .reports import DemandRanges, FailedSamples, FlowRange, MonteCarlo, Odds, ScoreRange
from .runners import Runner
from .variables import Variables

# Sweeps stop at a ten-millionth, so two alternatives that are closer than this are the same.
_TIE = 1e-6


def check_sampling(sampling: Sampling, figures: int) -> None:
    """Checks a run against the limits. `figures` is how many numbers each sample keeps."""
    if sampling.samples < 2:
        raise InvalidRequestError(f"{sampling.samples} samples give no range. Ask for 2 or more.")
    settings.MAX_SAMPLES.check(sampling.samples, f"A run of {sampling.samples:,}")
    what = f"Keeping {figures:,} figures of each of {sampling.samples:,} samples"
    settings.MAX_SAMPLES_MB.check(figures * sampling.samples * 8 / 1e6, what)


def _about_guesses(static: Result) -> list[str]:
    """Gives the first wide range, since the samples alone would seem to be all the doubt."""
    return [
        f'The samples do not vary our guesses, under which "{score.category}" lies from '
        f"{score.low:.4g} to {score.high:.4g} {score.unit}."
        for score in static.scores
        if score.is_wide
    ][:1]


class Subject:
    """One demand, and the samples that have come in for it."""

    def __init__(
        self, variables: Variables, root: int, amount: float, unit: str | None, *, inventory: bool
    ) -> None:
        solved = variables.solved
        self.static = calculate(solved, root, amount, unit, omitting=OMISSIBLE)
        unscored = {(each.method, each.category) for each in self.static.unscored}
        indicators = solved.impact.indicators
        # Where the samples of each static score are. Those of the flows follow all categories.
        self.rows = [k for k, i in enumerate(indicators) if (i.method, i.category) not in unscored]
        if not self.rows and unscored:
            raise UnsolvableError(self.static.unscored[0].reason)
        demanded = reference_amount(solved, root, amount, unit)
        self.flows, summing = _inventory_rows(variables) if inventory else ([], None)
        self.sampler = DemandSampler(variables, root, demanded, summing)
        self._static_flows = np.zeros(0)
        if summing is not None:
            self._static_flows = summing @ (solved.biosphere @ unit_supply(solved, root)) * demanded
        self._counts, self._warnings = warnings.counts(variables), warnings.warnings(variables)
        self.width = len(indicators) + len(self.flows)
        self.values, self.failures = np.zeros((self.width, 0)), np.zeros(0, np.int8)

    def prepare(self, samples: int) -> None:
        self.values, self.failures = np.empty((self.width, samples)), np.empty(samples, np.int8)

    def take(self, batch: Batch, start: int) -> None:
        count = min(LANES, len(self.failures) - start)
        self.values[:, start : start + count] = batch.values[:, :count]
        self.failures[start : start + count] = batch.failures[:count]

    def is_withheld(self, drawn: int) -> bool:
        """Whether too many of the first samples have failed for the rest to be summed up."""
        return bool(why_withheld(int(np.count_nonzero(self.failures[:drawn])), drawn))

    def report(self, sampling: Sampling, drawn: int) -> DemandRanges:
        static, failures = self.static, self.failures[:drawn]
        good = np.flatnonzero(failures == 0)
        causes, counts = np.unique(failures[failures != 0], return_counts=True)
        failed = tuple(map(FailedSamples, (warnings.CAUSES[k] for k in causes), counts.tolist()))
        samples = self.values[self.rows][:, good]
        is_withheld = self.is_withheld(drawn)
        about_failures = warnings.about_failures(failed, drawn, sampling)
        scores = () if is_withheld else tuple(self._scores(samples))
        is_whole = drawn == sampling.samples and scores
        return DemandRanges(
            static.process,
            static.product,
            static.amount,
            static.unit,
            drawn,
            drawn - len(good),
            failed,
            scores,
            tuple(self._inventory(good)) if is_whole else (),
            self._counts,
            warnings.explanation(scores, sampling),
            (
                *filter(None, [about_failures]),
                *_about_guesses(static),
                *self._warnings,
                *static.warnings,
            ),
            about_failures if is_withheld else "",
        )

    def _scores(self, samples: Floats) -> Iterator[ScoreRange]:
        ranges = reports.ranges(samples)
        errors, quartiles = reports.errors(samples, ranges), np.quantile(samples, (0.25, 0.75), 1)
        for k, static in enumerate(self.static.scores):
            yield ScoreRange(
                static.method,
                static.category,
                static.unit,
                static.score,
                **asdict(Range(*ranges[k].tolist())),
                lower_quartile=float(quartiles[0, k]),
                upper_quartile=float(quartiles[1, k]),
                errors=Range(*errors[k].tolist()),
                histogram=reports.histogram(samples[k]),
            )

    def _inventory(self, good: Sequence[int] | np.ndarray) -> Iterator[FlowRange]:
        for start in range(0, len(self.flows), 256):
            first = self.width - len(self.flows) + start
            samples = self.values[first : first + 256, good]
            ranges = reports.ranges(samples)
            rows = zip(ranges.tolist(), reports.errors(samples, ranges).tolist(), strict=True)
            for k, (figures, errors) in enumerate(rows, start):
                flow, static = self.flows[k], float(self._static_flows[k])
                if static or any(figures):
                    yield FlowRange(
                        flow.id,
                        flow.name,
                        "/".join(flow.compartment),
                        flow.direction or Direction.OUTPUT,
                        flow.reference_unit,
                        static,
                        **asdict(Range(*figures)),
                        errors=Range(*errors),
                    )


def _inventory_rows(variables: Variables) -> tuple[list[Flow], sparse.csr_array]:
    """Returns the chain's flows, and a matrix that sums their places and signs resources."""
    row_flows, terms = variables.solved.flows, variables.terms
    rows = np.unique(terms.rows[terms.parts == Part.BIOSPHERE]).tolist()
    flows = sorted(
        {row_flows[row].key: row_flows[row] for row in rows}.values(),
        key=lambda flow: (flow.name.casefold(), "/".join(flow.compartment), flow.id),
    )
    place = {flow.key: k for k, flow in enumerate(flows)}
    signs = [-1.0 if row_flows[row].direction is Direction.INPUT else 1.0 for row in rows]
    pairs = ([place[row_flows[row].key] for row in rows], rows)
    return flows, sparse.csr_array((signs, pairs), shape=(len(flows), len(row_flows)), dtype=float)


@dataclass(frozen=True)
class _Work:
    samplers: list[DemandSampler]
    seed: int

    def batch(self, number: int) -> list[Batch]:
        return [sampler.batch(self.seed, number) for sampler in self.samplers]


def simulate(
    subjects: Sequence[Subject],
    sampling: Sampling,
    runner: Runner,
    watch: Callable[[int, Callable[[], MonteCarlo]], None] = lambda count, so_far: None,
) -> MonteCarlo:
    """Draws the samples. `watch` hears of each batch, and may ask for the figures or raise."""
    check_sampling(sampling, sum(subject.width for subject in subjects))
    for subject in subjects:
        subject.prepare(sampling.samples)
    drawn = 0

    def report() -> MonteCarlo:
        demands = tuple(subject.report(sampling, drawn) for subject in subjects)
        return MonteCarlo(sampling, drawn, demands, tuple(_odds(subjects, drawn)))

    with runner.share(_Work([subject.sampler for subject in subjects], sampling.seed)) as run:
        for batches in run(("batch", k) for k in range(math.ceil(sampling.samples / LANES))):
            for subject, batch in zip(subjects, batches, strict=True):
                subject.take(batch, drawn)
            count = min(LANES, sampling.samples - drawn)
            drawn += count
            watch(count, report)
    return report()


def _odds(subjects: Sequence[Subject], drawn: int) -> Iterator[Odds]:
    usable = [pair for pair in enumerate(subjects) if not pair[1].is_withheld(drawn)]
    for (i, one), (j, other) in combinations(usable, 2):
        good = np.flatnonzero((one.failures[:drawn] == 0) & (other.failures[:drawn] == 0))
        theirs = zip(other.rows, other.static.scores, strict=True)
        rows = {(s.method, s.category, s.unit): k for k, s in theirs}
        for k, score in zip(one.rows, one.static.scores, strict=True):
            if (indicator := (score.method, score.category, score.unit)) in rows:
                a, b = one.values[k, good], other.values[rows[indicator], good]
                margin = _TIE * np.maximum(np.abs(a), np.abs(b))
                lower, higher = float((a < b - margin).mean()), float((a > b + margin).mean())
                error = math.sqrt(lower * (1 - lower) / len(good))
                difference = Range(*reports.ranges((a - b)[None])[0].tolist())
                yield Odds(i, j, *indicator, len(good), lower, higher, error, difference)
