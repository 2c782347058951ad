"""Removes the numbers from a record, for someone who may see only documentation."""

from msgspec.structs import replace

from .process import Allocation, Process
from .record import R
from .reference.flow import Flow
from .reference.impact import ImpactCategory, ImpactMethod
from .reference.places import Location
from .reference.provenance import Actor, Source
from .reference.sectors import Sector
from .reference.technology import Technology

# No other kind of record is documentation.
DOCUMENTED = (
    Process,
    Flow,
    Technology,
    Source,
    Actor,
    Location,
    Sector,
    ImpactMethod,
    ImpactCategory,
)
# Extras are whatever a source said, and that includes amounts.
_WITHHELD = ("extras", "properties", "parameters", "declared_results", "weighting_sets", "factors")


def documentation_of(record: R) -> R:
    emptied = {name: () for name in _WITHHELD if name in record.__struct_fields__}
    redacted = replace(record, **emptied)
    if not isinstance(redacted, Process):
        return redacted
    technology, modelling = redacted.description.technology, redacted.modelling
    if technology.contents and technology.contents.derived:
        # These were written from its amounts, or name its members and their weights.
        modelling = replace(modelling, data_treatment="", completeness="")
        if technology.contents.average:
            modelling = replace(modelling, allocation_explanation="")
    technology = replace(technology, mathematical_model=(), pictures=(), contents=None)
    target = redacted.description.quantitative_reference
    target = target and replace(target, amount=None)  # That of an exchange, or of a formula.
    about = replace(redacted.description, technology=technology, quantitative_reference=target)
    allocation = Allocation(redacted.allocation.default)
    return replace(redacted, allocation=allocation, description=about, modelling=modelling)
