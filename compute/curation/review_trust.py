"""With accounts, only an approval vouches for data. A provider's own word gives no level."""

from collections.abc import Iterable, Iterator

from msgspec.structs import replace

from cradlegraph.compute.entry.context import Faults
from cradlegraph.graph_model.records.curation.kinds import CuratedRecord, label_of
from cradlegraph.graph_model.records.documentation import Validation
from cradlegraph.graph_model.records.problem import Finding, Problem, Severity
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.reference.provenance import Actor
from cradlegraph.loaders.common.reading import Dataset, Reading

REVIEWS = "modelling.validations"


def with_reviews_of(
    entered: Process, known: CuratedRecord | None
) -> tuple[Process, tuple[Finding, ...]]:
    """Others are dropped and not refused, since an editor's form has no way to take them out."""
    reviews = known.modelling.validations if isinstance(known, Process) else ()
    faults = Faults()
    if set(entered.modelling.validations) - set(reviews):
        faults.warning(
            "reviews",
            REVIEWS,
            "The reviews that this entry adds or changes were left out: only an approval adds one.",
            "Describe an earlier review in the quality statement.",
        )
    return _with_reviews(entered, reviews), faults.findings(entered)


def strip_untrusted_reviews(
    readings: Iterable[Reading], stored: Iterable[object]
) -> Iterator[Reading]:
    """A file may say that it was reviewed, but not how much, nor certify a stored actor."""
    actors = {own.key: own for own in stored if isinstance(own, Actor)}
    for reading in readings:
        if isinstance(reading, Actor) and (known := actors.get(reading.key)):
            if set(reading.credentials) - set(known.credentials):
                yield _not_taken("", reading, "Its new credentials", "Change it in the editor.")
            yield replace(reading, credentials=known.credentials)
        elif isinstance(reading, Dataset) and isinstance(process := reading.record, Process):
            reviews = tuple(map(_unmeasured, process.modelling.validations))
            if reviews != process.modelling.validations:
                remedy = "Submit it for review here, or have an administrator import it."
                yield _not_taken(reading.file, process, "Its reviews' percentages", remedy)
                process = _with_reviews(process, reviews)
            yield Dataset(reading.file, process)
        else:
            yield reading


def _unmeasured(review: Validation) -> Validation:
    return replace(review, references_checked=None, recalculated=None, compared_with_published=None)


def _with_reviews(process: Process, reviews: tuple[Validation, ...]) -> Process:
    return replace(process, modelling=replace(process.modelling, validations=reviews))


def _not_taken(file: str, record: CuratedRecord, what: str, remedy: str) -> Problem:
    cause = f"{what} were left out, since quality levels rest on them."
    return Problem(Severity.WARNING, "unvouched", file, label_of(record), cause, remedy)
