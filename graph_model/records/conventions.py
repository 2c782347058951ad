"""What the formats mean by their signs, providers and formulas, wherever they differ.

Linking and calculation ask a process for its `conventions`, and never for its format.
"""

from dataclasses import dataclass
from enum import Enum, auto

from .nomenclatures import Format


class FormulaLanguage(Enum):
    OPENLCA = auto()
    ECOSPOLD2 = auto()
    SIMAPRO = auto()


@dataclass(frozen=True, slots=True)
class Conventions:
    """How one format's datasets are read. The defaults are openLCA's: a waste is an output of its
    producer and an input of its treatment, and an exchange names its provider by id.
    """

    writes_treatment_as_product: bool = False
    """A treatment is an output of its provider and a positive input of its consumer."""
    buys_treatment_as_input: bool = False
    """An input of a waste flow may be linked, unnamed, to a process that takes that flow in."""
    buys_treatment_as_negative_input: bool = False
    """The consumer of a treatment has a negative input of the waste."""
    ignores_sign_of_waste_input: bool = False
    """An input of a waste is a burden with either sign, since people type it both ways."""
    names_provider_by_key: bool = False
    """An exchange has its provider's key, which unlike an id never repeats."""
    names_provider_by_number: bool = False
    """An exchange's own number may be its provider's. Failing that, its location names one."""
    names_provider_loosely: bool = False
    """A provider is typed as an id or a name, in any case, and its product under any name."""
    links_reference_input: bool = False
    """A product input needs a provider even where it is the reference flow."""
    location_is_providers: bool = False
    """An exchange's location says where its provider should be, so another place is reported."""
    links_to_local_roll_ups: bool = False
    """A roll-up in the consumer's database may supply it unnamed, where nothing else does."""
    renumbers_datasets: bool = False
    """A dataset may have another id in the next release, so a namesake may be a duplicate."""
    declares_co_products: bool = True
    """A co-product is marked as one, and is not just any output that does not go to nature."""
    is_written_for_linking: bool = True
    """Its datasets are meant to supply each other, so a reference flow is what it seems to be."""
    takes_shares_literally: bool = False
    """Shares are never scaled or chosen, and a product that has none carries the whole burden."""
    is_typed_by_users: bool = False
    """Its datasets are a user's own work, and no part of a published database."""
    formula_language: FormulaLanguage = FormulaLanguage.OPENLCA
    """The language of its formulas. Formats with none of their own get theirs from openLCA."""
    formulas_hold: bool = False
    """A formula always takes the place of the value that is stored beside it."""
    formulas_are_remarks: bool = False
    """Its formulas are in no language, and calculations do not evaluate them."""
    formulas_refer_by_id: bool = False
    """Its formulas also name properties, and refer to anything by its id, as Ref('id')."""


CONVENTIONS = {
    Format.ECOSPOLD1: Conventions(
        writes_treatment_as_product=True,
        buys_treatment_as_input=True,
        names_provider_by_number=True,
        location_is_providers=True,
        renumbers_datasets=True,
    ),
    Format.ECOSPOLD2: Conventions(
        buys_treatment_as_input=True,
        buys_treatment_as_negative_input=True,
        formula_language=FormulaLanguage.ECOSPOLD2,
        formulas_refer_by_id=True,
    ),
    Format.ILCD: Conventions(declares_co_products=False, is_written_for_linking=False),
    Format.JSONLD: Conventions(
        links_reference_input=True, takes_shares_literally=True, formulas_hold=True
    ),
    Format.SIMAPRO: Conventions(formula_language=FormulaLanguage.SIMAPRO),
    Format.SPREADSHEET: Conventions(
        is_typed_by_users=True,
        ignores_sign_of_waste_input=True,
        names_provider_loosely=True,
        location_is_providers=True,
        links_to_local_roll_ups=True,
        formulas_are_remarks=True,
    ),
    Format.NATIVE: Conventions(
        is_typed_by_users=True, names_provider_by_key=True, formulas_hold=True
    ),
}
