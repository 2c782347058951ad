"""Rules that only some profiles have: US LCI, the Commons, ISO/TS 14048 and ecoinvent."""

import re
from collections.abc import Iterator

from cradlegraph.graph_model.records import nomenclatures as terms
from cradlegraph.graph_model.records.curation.kinds import Profile
from cradlegraph.graph_model.records.nomenclatures import DataSource, Direction, FlowKind, Role
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.reference.compartments import canonical
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.reference.provenance import Actor
from cradlegraph.graph_model.records.reference.sectors import NAICS, sectors
from cradlegraph.graph_model.records.reference.technology import Technology
from cradlegraph.graph_model.records.uncertainty import Distribution
from cradlegraph.graph_model.wording import listed
from .field_formats import exchange_notes, is_stated
from .rules import Breach, RuleContext, RuleSet
from .soundness import product_keys
from .substances import composition, find_substance

RULES = RuleSet()
_US, _COMMONS = (Profile.US_LCI,), (Profile.COMMONS,)
_ISO, _ECOINVENT = (Profile.ISO_14048,), (Profile.ECOINVENT,)
_US_SCOPES = ("Cradle to gate", "Cradle to grave", "Gate to gate", "Gate to grave")
_VALUE_CHAIN = re.compile(r"\b(at|to|in|from|production mix|market)\b")
_CARBON_ORIGIN = re.compile(r"fossil|biogenic|biomass|renewable|land|soil|peat", re.IGNORECASE)
_COMMONS_NAME, _COMMONS_FORMULA = 220, 255
_TO_DESCRIBE = {terms.InternalValidation.OTHER_STUDY, terms.InternalValidation.OTHER}


@RULES.rule("reference_unit_amount", Process, profiles=_US + _COMMONS, error_in=_US)
def reference_unit_amount(process: Process, context: RuleContext) -> Iterator[Breach]:
    """The reference flow is an output, and for US LCI one unit of it (R-0431)."""
    for at, exchange in enumerate(process.exchanges):
        if exchange.role is not Role.REFERENCE:
            continue
        if exchange.direction is not Direction.OUTPUT:
            remedy = "For a treatment, make the service an output."
            cause = "The reference flow is not an output."
            yield Breach(f"exchanges[{at}].direction", cause, remedy, 0.1, only_warns=True)
        elif context.profile in _US and exchange.amount and abs(exchange.amount) != 1:
            cause = f"The reference flow is {exchange.amount:g} {exchange.unit}, and not one unit."
            remedy = f"Divide every amount by {exchange.amount:g}."
            yield Breach(f"exchanges[{at}].amount", cause, remedy, 0.1)


@RULES.rule("reviewer", Process, profiles=_US + _COMMONS + _ECOINVENT)
def reviewer(process: Process, _: RuleContext) -> Iterator[Breach]:
    """A published process names who reviewed it."""
    if not any(review.validator_ids for review in process.modelling.validations):
        remedy = "Submit it for review, which records one."
        yield Breach("modelling.validations", "No reviewer is named.", remedy)


def _check_term(field: str, text: str, allowed: tuple[str, ...]) -> Iterator[Breach]:
    if text and text.casefold() not in map(str.casefold, allowed):
        remedy = f"Choose among {listed([f'{term!r}' for term in allowed], 8)}.".replace("'", '"')
        yield Breach(field, f'"{text}" is not in the nomenclature.', remedy)


@RULES.rule("term", Process, profiles=_US + _ISO, error_in=_US)
def term(process: Process, context: RuleContext) -> Iterator[Breach]:
    """Scopes, environments, groups and methods are terms of the profile's lists."""
    is_us, about = context.profile in _US, process.description
    scopes = _US_SCOPES if is_us else terms.TECHNICAL_SCOPES
    yield from _check_term("description.technical_scope", about.technical_scope, scopes)
    if about.quantitative_reference and not is_us:
        field, kind = "description.quantitative_reference.type", about.quantitative_reference.type
        yield from _check_term(field, kind, terms.REFERENCE_TYPES)
    by_medium = terms.US_LCI_ENVIRONMENTS if is_us else terms.ENVIRONMENT_SPECIFICATIONS
    every = sum(by_medium.values(), ())
    for place, notes in exchange_notes(process):
        lists = {"environment_specification": every}
        if notes.environment in by_medium:
            lists["environment_specification"] = by_medium[notes.environment]
        if not is_us:
            lists["group"] = terms.EXCHANGE_GROUPS
            lists["data_collection"] = terms.DATA_COLLECTION_METHODS
            lists["amount_type"] = tuple(terms.AMOUNT_TYPES)
        for name, allowed in lists.items():
            yield from _check_term(f"{place}.{name}", getattr(notes, name), allowed)


@RULES.rule("choices_explained", Process, profiles=_ISO, error_in=_ISO)
def choices_explained(process: Process, _: RuleContext) -> Iterator[Breach]:
    """The time span, the origin of amounts, allocation and system expansion are explained."""
    modelling = process.modelling
    if not is_stated(process.description.time):
        remedy = "Give its dates or, failing those, describe it."
        yield Breach("description.time", "The valid time span is missing.", remedy, 0.1)
    remedy = "Say how it was done, and why."
    has_shares = process.allocation.factors and len(product_keys(process)) > 1
    if (has_shares or modelling.allocated_co_products) and not modelling.allocation_explanation:
        cause = "The burden is allocated, with no explanation."
        yield Breach("modelling.allocation_explanation", cause, remedy, 0.1)
    has_credit = any(exchange.role is Role.AVOIDED for exchange in process.exchanges)
    if (has_credit or modelling.expansion_processes) and not modelling.expansion_explanation:
        cause = "The system is expanded, with no explanation."
        yield Breach("modelling.expansion_explanation", cause, remedy, 0.1)
    others = (e for e in process.exchanges if e.role is not Role.REFERENCE)
    if not (modelling.data_treatment or all(e.documentation.data_treatment for e in others)):
        remedy = "Describe it here for all, or with each exchange."
        yield Breach("modelling.data_treatment", "How the amounts arose is not said.", remedy, 0.1)


@RULES.rule("process_name", Process, profiles=_COMMONS + _ECOINVENT, error_in=_COMMONS)
def process_name(process: Process, context: RuleContext) -> Iterator[Breach]:
    """A name has the parts that the profile wants, in its order."""
    name = process.name
    if context.profile in _ECOINVENT:
        is_exempt = process.is_infrastructure or name.casefold().startswith("transport")
        if name and (";" in name or not (is_exempt or _VALUE_CHAIN.search(name))):
            cause = "It is not the product, its details and its place in the chain, with commas."
            yield Breach("name", cause, 'Write it as in "Gypsum, at plant".')
        return
    remedy = "Write base name; treatment, routes, standards; production and location; properties."
    if len(name) > _COMMONS_NAME:
        cause = f"It has {len(name)} characters, and may have {_COMMONS_NAME}."
        yield Breach("name", cause, "Shorten it.", 0.1)
    elif name and len([part for part in name.split(";") if part.strip()]) < 2:
        yield Breach("name", "It has no semicolon after its base name.", remedy, 0.1)
    for at, exchange in enumerate(process.exchanges):
        if exchange.role is Role.REFERENCE and exchange.flow.name != name:
            cause = "The reference product is not named like its process."
            yield Breach(f"exchanges[{at}].flow", cause, "Give both one name.", only_warns=True)


@RULES.rule("commons_metadata", Process, profiles=_COMMONS, error_in=_COMMONS)
def commons_metadata(process: Process, _: RuleContext) -> Iterator[Breach]:
    """A process has a four-digit NAICS class, no copyright, a mass balance and plain parameters."""
    classes = process.description.classifications
    naics = (c for c in classes if c.system.upper().startswith(NAICS))
    if classes and not any(
        re.match(r"\d{4}", sector.code or sector.name) for c in naics for sector in sectors(c)
    ):
        remedy = 'Add one, such as "22: Utilities", "2211: Electric Power Generation".'
        cause = "None is a four-digit NAICS class."
        yield Breach("description.classifications", cause, remedy, 0.1)
    if process.administration.is_copyrighted:
        cause = "The Commons publishes no copyrighted process."
        yield Breach("administration.is_copyrighted", cause, "Waive it, and clear this.", 0.1)
    completeness = process.modelling.completeness.casefold()
    if completeness and not re.search("mass (im)?balance", completeness):
        remedy = "State the imbalance, or that it was not calculated."
        cause = "It says nothing of the mass balance."
        yield Breach("modelling.completeness", cause, remedy, only_warns=True)
    for at, parameter in enumerate(process.parameters):
        if not (parameter.name.isascii() and parameter.name.isidentifier()):
            cause = f'"{parameter.name}" has a space or a special character.'
            yield Breach(f"parameters[{at}].name", cause, "Use letters, digits and _.", 0.1)
        for name in ("name", "formula"):
            if len(getattr(parameter, name)) > _COMMONS_FORMULA:
                cause = f"It has over {_COMMONS_FORMULA} characters."
                yield Breach(f"parameters[{at}].{name}", cause, "Shorten or split it.", 0.1)


@RULES.rule("uncertainty_stated", Process, profiles=_ECOINVENT, error_in=_ECOINVENT)
def uncertainty_stated(process: Process, _: RuleContext) -> Iterator[Breach]:
    """Each input and emission of a unit process has a distribution or a pedigree."""
    for at, e in enumerate(process.exchanges if process.type is terms.ProcessType.UNIT else ()):
        has_uncertainty = e.uncertainty or e.documentation.pedigree
        if e.amount and e.role not in terms.SUPPLYING_ROLES and not has_uncertainty:
            remedy = "Give a distribution, or pedigree scores from which one follows."
            yield Breach(f"exchanges[{at}].uncertainty", "None is stated.", remedy, 0.1)


@RULES.rule("avoided_burden", Process, profiles=_ECOINVENT)
def avoided_burden(process: Process, _: RuleContext) -> Iterator[Breach]:
    """No credit is taken for avoided products."""
    for at, exchange in enumerate(process.exchanges):
        if exchange.role is Role.AVOIDED:
            cause = "It earns a credit, which ecoinvent advises against."
            remedy = "Make it a co-product with an allocation factor, or cut it off."
            yield Breach(f"exchanges[{at}].role", cause, remedy, 0.2)


@RULES.rule("carbon_origin", Flow, profiles=_ECOINVENT, error_in=_ECOINVENT)
def carbon_origin(flow: Flow, _: RuleContext) -> Iterator[Breach]:
    """CO2, CO and methane to air say whether their carbon is fossil."""
    substance = None if "," in flow.name else find_substance(flow.name)
    is_carbon = substance and substance.formula in ("CO2", "CO", "CH4")
    to_air = canonical(flow.compartment, flow.direction)[:1] == ("air",)
    if is_carbon and to_air and not _CARBON_ORIGIN.search(flow.name):
        cause = "It does not say whether the carbon is fossil or renewable."
        yield Breach("name", cause, f'Use "{flow.name}, fossil" or "{flow.name}, biogenic".', 0.25)


@RULES.rule("exchange_documentation", Process, profiles=_US, error_in=_US)
def exchange_documentation(process: Process, _: RuleContext) -> Iterator[Breach]:
    """Secondary data cites its source, and other checks and distributions are described
    (R-0440).
    """
    for place, notes in exchange_notes(process):
        is_borrowed = notes.data_source in (DataSource.SECONDARY, DataSource.TERTIARY)
        if is_borrowed and not notes.source_ids:
            cause = f"The data is {notes.data_source}, and no source is cited."
            yield Breach(f"{place}.source_ids", cause, "Cite where it is from.", 0.15)
        is_undescribed = not notes.internal_validation_description
        if is_undescribed and _TO_DESCRIBE.intersection(notes.internal_validations):
            cause = "A check against another study, or of another kind, is not described."
            field = f"{place}.internal_validation_description"
            yield Breach(field, cause, "Say what was checked, and against what.", 0.1)
    for at, exchange in enumerate(process.exchanges):
        stated = exchange.uncertainty
        if stated and stated.distribution is Distribution.OTHER and not stated.comment:
            cause = 'The distribution is "other", and is not described.'
            yield Breach(f"exchanges[{at}].uncertainty.comment", cause, "Describe it.", 0.1)


@RULES.rule("flow_technology", Process, profiles=_US, error_in=_US)
def flow_technology(process: Process, _: RuleContext) -> Iterator[Breach]:
    """With several technologies, each exchange names its own (R-1200)."""
    for at, exchange in enumerate(process.exchanges if len(process.technology_names) > 1 else ()):
        if not exchange.documentation.technology_names:
            field = f"exchanges[{at}].documentation.technology_names"
            cause = "The process has several technologies, and this names none."
            yield Breach(field, cause, "Choose those that it belongs to.", 0.1)


@RULES.rule("site", Process, profiles=_US)
def site(process: Process, _: RuleContext) -> Iterator[Breach]:
    """A process gives its sites' addresses or coordinates (R-0430)."""
    where = process.description.geography
    if not (where.sites or where.coordinates or where.gis):
        remedy = "Give addresses, coordinates or a GIS file."
        yield Breach("description.geography.sites", "No site is given.", remedy)


@RULES.rule("flow_code", Flow, profiles=_US, error_in=_US)
def flow_code(flow: Flow, _: RuleContext) -> Iterator[Breach]:
    """A substance has a CAS number, a product a UNSPSC code, and land a cover code (R-0441)."""
    if flow.kind is not FlowKind.ELEMENTARY:
        if not flow.unspsc:
            yield Breach("unspsc", "It has none.", "Give the code of the good or service.", 0.1)
    elif flow.reference_unit in ("m2", "m2*a"):
        if not flow.land_cover:
            yield Breach("land_cover", "This land use has no code.", "Give its USGS code.", 0.1)
    elif not flow.cas and flow.reference_unit != "MJ":
        # Dust and other mixtures have no number to give.
        remedy = "Give it, if it has one."
        if common := find_substance(flow.name):
            remedy = f"That of {common.names[0]} is {common.cas}."
        yield Breach("cas", "It has none.", remedy, 0.1, not (common or composition(flow.formula)))


@RULES.rule("technology_phase", Technology, profiles=_US, error_in=_US)
def technology_phase(technology: Technology, _: RuleContext) -> Iterator[Breach]:
    """A technology has the date of at least one phase (R-1200)."""
    early = technology.development_date or technology.early_adoption_date
    if not (early or technology.mature_date or technology.phase_out_date):
        cause = "No phase is dated, so the age of its data cannot be judged."
        yield Breach("mature_date", cause, "Give the dates of the phases that it has reached.", 0.1)


@RULES.rule("credentials", Actor, profiles=_US)
def credentials(actor: Actor, _: RuleContext) -> Iterator[Breach]:
    """A person lists their credentials (R-0435)."""
    if not actor.credentials:
        yield Breach("credentials", "None are listed.", "For a person, list them, such as LCACP.")
