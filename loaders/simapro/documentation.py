"""The documentation fields of a process, as ISO/TS 14048 has them."""

import re

from cradlegraph.graph_model.records.administration import Administration
from cradlegraph.graph_model.records.contents import REFERENCE_FLOW
from cradlegraph.graph_model.records.description import (
    DataAcquisition,
    Geography,
    ProcessDescription,
    QuantitativeReference,
    TechnologyDescription,
)
from cradlegraph.graph_model.records.exchange import Exchange
from cradlegraph.graph_model.records.modelling import Modelling, ModellingConstant, Validation
from cradlegraph.graph_model.records.record import Classification, Period
from cradlegraph.loaders.problem_log import ProblemLog
from cradlegraph.loaders.simapro.blocks import Block
from cradlegraph.loaders.simapro.header import Header
from cradlegraph.loaders.simapro.provenance import Provenance

_PLACES = (
    re.compile(r"\{([^{}]{2,})\}"),
    re.compile(r"/([A-Z]{2,8}(?:-[A-Z0-9]+)?|RoW)(?:/I)? [US]\b"),
    # With no U or S after it, most capitals are no place: "Film, PET/PE" is not from Peru.
    re.compile(r"/(US|RNA|RER|GLO)(?:/I)?$"),
)
_CONSTANTS = ("Capital goods", "Boundary with nature", "Waste treatment allocation")


def location_in(name: str) -> str:
    return next((match[1].strip() for place in _PLACES if (match := place.search(name))), "")


def read_description(block: Block, reference: Exchange) -> ProcessDescription:
    name, own_name = reference.flow.name, block.take("Process name")
    category = [level for found in reference.flow.classifications for level in found.path]
    path = tuple(filter(None, (block.take("Category type").capitalize(), *category)))
    return ProcessDescription(
        comment=block.take("Comment"),
        synonyms=(own_name,) if own_name not in ("", name) else (),
        classifications=(Classification("", path),) if path else (),
        quantitative_reference=QuantitativeReference(
            REFERENCE_FLOW, name, reference.amount, reference.unit
        ),
        technology=TechnologyDescription(content=block.take("Technology")),
        time=_period(block.take("Time period")),
        geography=Geography(description=block.take("Geography")),
        acquisition=DataAcquisition(sampling_procedure=block.take("Collection method")),
    )


def _period(text: str) -> Period:
    if span := re.fullmatch(r"([0-9]{4})\s*-\s*([0-9]{4})", text):
        return Period(span[1], span[2])
    start = re.fullmatch(r"([0-9]{4}) and after", text)
    return Period(start[1] if start else "", description=text)


def read_modelling(block: Block, provenance: Provenance) -> Modelling:
    verification = block.take("Verification")
    allocation = (block.take("Multiple output allocation"), block.take("Allocation rules"))
    return Modelling(
        source_ids=tuple(dict.fromkeys(source.id for source in provenance.sources)),
        data_selection=block.take("Representativeness"),
        data_treatment=block.take("Data treatment"),
        constants=tuple(
            ModellingConstant(name, text) for name in _CONSTANTS if (text := block.take(name))
        ),
        excluded_product_flows=block.take("Cut off rules"),
        allocation_explanation="\n".join(filter(None, allocation)),
        expansion_explanation=block.take("Substitution allocation"),
        validations=(Validation(result=verification),) if verification else (),
    )


def read_administration(
    block: Block, provenance: Provenance, header: Header, log: ProblemLog
) -> Administration:
    written = block.peek("Date")
    if date := header.date(written):
        block.take("Date")
    elif written:
        log.count("unreadable_value", f'Date "{written[:40]}"')
    return Administration(
        generator_ids=tuple(actor.id for actor in provenance.generators),
        documentor_ids=tuple(actor.id for actor in provenance.documentors),
        project=header.project,
        created=date or "",
    )
