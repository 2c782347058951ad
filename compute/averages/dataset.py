"""Turns an average into the dataset that is stored, or into a preview of it."""

from collections.abc import Container

from msgspec.structs import replace

from cradlegraph.graph_model.errors import InvalidRequestError
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.projections.references import ProcessReference
from cradlegraph.graph_model.records.record import Period, Record, fill_gaps
from ..columns import Column, Directory
from .average import Averaged
from .exchanges import AveragedFlow
from .members import Member


class WeightedMember(Record, frozen=True):
    """A member of an average, as it was found."""

    process: ProcessReference
    """The process."""
    product: str
    """The name of its product."""
    share: float
    """Its weight, as a share of all."""
    time: Period
    """When its data is valid."""


class AveragePreview(Record, frozen=True):
    """An average as it would be made from its members now."""

    product: str
    """The name of its product."""
    amount: float
    """Its reference amount."""
    unit: str
    """That amount's unit."""
    location: str
    """Where it is valid."""
    time: Period
    """When it is valid."""
    members: tuple[WeightedMember, ...]
    """Its members, in the order of each flow's values."""
    flows: tuple[AveragedFlow, ...]
    """Its inputs, then its outputs."""
    warnings: tuple[str, ...]
    """How unreported flows count, and what is unlike or doubtful about the members."""


def check_linkable(
    directory: Directory,
    database: str,
    backgrounds: Container[str],
    members: list[Column],
    providers: list[Column],
) -> None:
    """Checks that the keys by which the average names these would lead to the very same ones."""
    for process in (column.process for column in providers):
        if process.database != database and process.database not in backgrounds:
            raise InvalidRequestError(
                f'A member is supplied by {process.label} in "{process.database}". Make that a '
                f'background of "{database}" too, so that the average can link to it.'
            )
    for process in (column.process for column in (*members, *providers)):
        nearest = directory.with_key(process.key, database)
        if nearest and nearest.uid != process.uid:
            raise InvalidRequestError(
                f'{process.label} of "{process.database}" is a member or supplies one, but '
                f'"{nearest.database}" has a process with the same key, which the average would '
                "get in its place. Leave that member out, or make the average in another database."
            )


def preview_of(average: Averaged, members: list[Member], amount: float) -> AveragePreview:
    process, reference = average.process, average.process.exchanges[0]
    weighted = tuple(
        WeightedMember(
            ProcessReference.to(member.column.process),
            member.column.flow.name,
            share,
            member.record.description.time,
        )
        for member, share in zip(members, average.average.shares, strict=True)
    )
    return AveragePreview(
        reference.flow.name,
        amount,
        reference.unit,
        process.location,
        process.description.time,
        weighted,
        average.flows,
        average.warnings,
    )


def dataset_of(average: Averaged, key: str, name: str, fingerprint: str) -> Process:
    description, technology = average.process.description, average.process.description.technology
    assert technology.contents
    contents = replace(
        technology.contents, average=replace(average.average, fingerprint=fingerprint)
    )
    description = replace(description, technology=replace(technology, contents=contents))
    return replace(average.process, key=key, id=key, name=name, description=description)


def keep_documentation(base: Process, process: Process) -> Process:
    """Keeps what people wrote in `base`, and takes what follows from the members anew."""
    old, new, modelling = base.description, process.description, process.modelling
    description = replace(
        fill_gaps(new, old),
        comment=old.comment or new.comment,
        technology=fill_gaps(new.technology, old.technology),
        geography=fill_gaps(new.geography, old.geography),
    )
    return replace(
        process,
        id=base.id,
        description=description,
        modelling=replace(
            fill_gaps(modelling, base.modelling),
            completeness=modelling.completeness,
            allocated_co_products=modelling.allocated_co_products,
            allocation_explanation=modelling.allocation_explanation,
        ),
        administration=base.administration,
    )
