"""What the requirements for the US LCI Database demand in some cases only."""

from collections.abc import Iterator

from cradlegraph.compute.validation.field_formats import documented
from cradlegraph.compute.validation.rules import Breach, RuleContext, RuleSet
from cradlegraph.compute.validation.substances import composition, named
from cradlegraph.graph_model.records import nomenclatures as terms
from cradlegraph.graph_model.records.curation.kinds import Profile
from cradlegraph.graph_model.records.nomenclatures import DataSource, FlowKind
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.reference.provenance import Actor
from cradlegraph.graph_model.records.reference.technology import Technology
from cradlegraph.graph_model.records.uncertainty import Distribution

RULES = RuleSet()
_US = (Profile.US_LCI,)
_TO_DESCRIBE = {terms.InternalValidation.OTHER_STUDY, terms.InternalValidation.OTHER}


@RULES.rule(
    "exchange_documentation",
    "Secondary data cites its source, and other checks and distributions are described (R-0440).",
    Process,
    profiles=_US,
    error_in=_US,
)
def exchange_documentation(process: Process, _: RuleContext) -> Iterator[Breach]:
    for place, notes in documented(process):
        is_borrowed = notes.data_source in (DataSource.SECONDARY, DataSource.TERTIARY)
        if is_borrowed and not notes.source_ids:
            cause = f"The data is {notes.data_source}, and no source is cited."
            yield Breach(f"{place}.source_ids", cause, "Cite where it is from.", 0.15)
        if (
            _TO_DESCRIBE & {*notes.internal_validations}
            and not notes.internal_validation_description
        ):
            cause = "A check against another study, or of another kind, is not described."
            field = f"{place}.internal_validation_description"
            yield Breach(field, cause, "Say what was checked, and against what.", 0.1)
    for at, exchange in enumerate(process.exchanges):
        spread = exchange.uncertainty
        if spread and spread.distribution is Distribution.OTHER and not spread.comment:
            cause = 'The distribution is "other", and is not described.'
            yield Breach(f"exchanges[{at}].uncertainty.comment", cause, "Describe it.", 0.1)


@RULES.rule(
    "flow_technology",
    "With several technologies, each exchange names its own (R-1200).",
    Process,
    profiles=_US,
    error_in=_US,
)
def flow_technology(process: Process, _: RuleContext) -> Iterator[Breach]:
    for at, exchange in enumerate(process.exchanges if len(process.technology_names) > 1 else ()):
        if not exchange.documentation.technology_names:
            field = f"exchanges[{at}].documentation.technology_names"
            cause = "The process has several technologies, and this names none."
            yield Breach(field, cause, "Choose those that it belongs to.", 0.1)


@RULES.rule(
    "site", "A process gives its sites' addresses or coordinates (R-0430).", Process, profiles=_US
)
def site(process: Process, _: RuleContext) -> Iterator[Breach]:
    where = process.description.geography
    if not (where.sites or where.coordinates or where.gis):
        remedy = "Give addresses, coordinates or a GIS file."
        yield Breach("description.geography.sites", "No site is given.", remedy)


@RULES.rule(
    "flow_code",
    "A substance has a CAS number, a product a UNSPSC code, and land a cover code (R-0441).",
    Flow,
    profiles=_US,
    error_in=_US,
)
def flow_code(flow: Flow, _: RuleContext) -> Iterator[Breach]:
    if flow.kind is not FlowKind.ELEMENTARY:
        if not flow.unspsc:
            yield Breach("unspsc", "It has none.", "Give the code of the good or service.", 0.1)
    elif flow.reference_unit in ("m2", "m2*a"):
        if not flow.land_cover:
            yield Breach("land_cover", "This land use has no code.", "Give its USGS code.", 0.1)
    elif not flow.cas and flow.reference_unit != "MJ":
        # Dust and other mixtures have no number to give.
        known = named(flow.name)
        remedy = f"That of {known.names[0]} is {known.cas}." if known else "Give it, if it has one."
        yield Breach("cas", "It has none.", remedy, 0.1, not (known or composition(flow.formula)))


@RULES.rule(
    "technology_phase",
    "A technology has the date of at least one phase (R-1200).",
    Technology,
    profiles=_US,
    error_in=_US,
)
def technology_phase(technology: Technology, _: RuleContext) -> Iterator[Breach]:
    early = technology.development_date or technology.early_adoption_date
    if not (early or technology.mature_date or technology.phase_out_date):
        cause = "No phase is dated, so the age of its data cannot be judged."
        yield Breach("mature_date", cause, "Give the dates of the phases that it has reached.", 0.1)


@RULES.rule("credentials", "A person lists their credentials (R-0435).", Actor, profiles=_US)
def credentials(actor: Actor, _: RuleContext) -> Iterator[Breach]:
    if not actor.credentials:
        yield Breach("credentials", "None are listed.", "For a person, list them, such as LCACP.")
