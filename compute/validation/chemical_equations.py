"""Whether the species of a stated chemical equation are among a process's flows."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass

from cradlegraph.graph_model.records.curation.kinds import Profile
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.wording import listed
from .rules import Breach, RuleContext, RuleSet
from .substances import SUBSTANCES, composition, find_substance, substance_of

RULES = RuleSet()
_ARROW = re.compile(r"<?[-=]{1,3}>|[→⟶⇌⇄↔⇒]")
_PLUS = re.compile(r"\+(?![^()]*\))")
_COEFFICIENT = re.compile(r"(\([-+*/\d. a-z]+\)|[\d./\u2044]+[nmxyz]?|[nmxyz](?=[A-Z ]))\s*\*?\s*")
_STATE = re.compile(r"\s*\((g|l|s|aq)\)$|[↑↓.]$")
_ANY_COUNT = re.compile(r"(?<=[A-Za-z)])[xyz]|(?<=[CH)])[nm]")
_NO_MATTER = re.compile(r"heat|energy|light|electricity|[\d.]+ ?[kM]?J\b.*|e-?", re.IGNORECASE)
_COMMON = {composition(s.formula) for s in SUBSTANCES}
_LONGEST = 500


@dataclass(frozen=True)
class Equation:
    reactants: tuple[str, ...]
    products: tuple[str, ...]


def _elements(species: str) -> frozenset[str]:
    """Returns the elements of a formula, even of CxHy or NOx. A word has none."""
    atoms = composition(species) or composition(_ANY_COUNT.sub("", species)) or ()
    return frozenset(element for element, _ in atoms)


def _species(side: str) -> tuple[str, ...]:
    terms = (term.strip() for term in _PLUS.split(side))
    species = []
    for term in (term for term in terms if term and not _NO_MATTER.fullmatch(term)):
        lead = _COEFFICIENT.match(term)
        species.append(_STATE.sub("", term[lead.end() if lead else 0 :]))
    return tuple(filter(None, species))


def equations_in(text: str) -> Iterator[Equation]:
    """Yields the chemical equations in a text, and passes over prose and algebra."""
    for whole in re.split(r"[;\n]", unicodedata.normalize("NFKC", text)):
        line = whole.rpartition(":")[2]
        if len(line) > _LONGEST:
            continue
        has_arrow = bool(_ARROW.search(line))
        sides = list(map(_species, _ARROW.split(line) if has_arrow else line.split("=")))
        terms = [term for side in sides for term in side]
        if len(sides) < 2 or not all(sides):
            continue
        if has_arrow:
            is_chemical = any(map(_elements, terms)) and all(len(t.split()) <= 3 for t in terms)
        else:  # "P = V + I" is made of elements too, but loses them.
            atoms = [frozenset[str]().union(*map(_elements, side)) for side in sides]
            is_chemical = all(map(_elements, terms)) and len(set(atoms)) == 1 and len(terms) > 2
        if is_chemical:
            yield Equation(sides[0], sides[-1])


def _is_species(flow: Flow, species: str) -> bool:
    substance, atoms = substance_of(flow), composition(species)
    formulas = [flow.formula, substance.formula if substance else ""]
    if species in formulas or (atoms and atoms in map(composition, formulas)):
        return True
    names = unicodedata.normalize("NFKC", " | ".join((flow.name, *flow.synonyms)))
    if elements := _elements(species):
        has_same_elements = not atoms and elements in map(_elements, formulas)
        oxides = {"NOx": "nitrogen oxides", "SOx": "sulfur oxides"}.get(species)
        is_named = bool(re.search(rf"(?<!\w){re.escape(species)}(?!\w)", names))
        return has_same_elements or is_named or bool(oxides and oxides in names.casefold())
    is_synonym = substance is not None and substance is find_substance(species)
    return is_synonym or species.casefold() in names.casefold()


@RULES.rule("equation_species", Process, error_in=(Profile.US_LCI,))
def equation_species(process: Process, _: RuleContext) -> Iterator[Breach]:
    """Every species of a stated chemical equation is an input or an output."""
    texts = enumerate(process.description.technology.mathematical_model)
    stated = [(at, equation) for at, text in texts for equation in equations_in(text)]
    if not stated:
        return
    flows = {exchange.flow.key: exchange.flow for exchange in process.exchanges}.values()
    # What one equation makes and another uses up need not cross the boundary.
    reactants = {species for _, equation in stated for species in equation.reactants}
    settled = reactants & {species for _, equation in stated for species in equation.products}
    unidentified = [
        flow.name
        for flow in flows
        if flow.reference_unit != "MJ" and not (_elements(flow.formula) or flow.cas)
        if not substance_of(flow)
    ]
    for at, equation in stated:
        for species in (*equation.reactants, *equation.products):
            if species in settled:
                continue
            settled.add(species)
            if any(_is_species(flow, species) for flow in flows):
                continue
            side = "input" if species in equation.reactants else "output"
            cause = f"The equation has {species}, which is not among the inputs and outputs."
            remedy = f"Add it as an {side}, or correct the equation."
            may_be_there = bool(unidentified) and composition(species) not in _COMMON
            if may_be_there:
                names = listed([f'"{name}"' for name in unidentified])
                remedy = f"If it is one of {names}, give that flow its formula. Or else add it."
            field = f"description.technology.mathematical_model[{at}]"
            yield Breach(field, cause, remedy, 0.2 if may_be_there else 0.5, may_be_there)
