"""What calculation needs of a process's documentation."""

import re

from ..parameter import Parameter, Property
from ..record import Record
from ..study.average import Average
from ..study.contents import RollUp

# The tag of an imported exchange whose provider a person has changed.
CHOSEN_PROVIDER = "provider=chosen"
_PRICE = re.compile(r"\b(price|market value)\b", re.IGNORECASE)


def is_price(stated: Property) -> bool:
    return stated.amount is not None and _PRICE.search(stated.name) is not None


class Price(Record, frozen=True):
    amount: float  # for one unit of the exchange
    currency: str
    formula: str = ""  # for the whole exchange


class CalculationInputs(Record, frozen=True):
    """A process's formulas, prices and properties. Pairs begin with an exchange's position."""

    parameters: tuple[Parameter, ...] = ()
    formulas: tuple[tuple[int, str], ...] = ()
    variables: tuple[tuple[int, str], ...] = ()  # the names under which formulas know an amount
    prices: tuple[tuple[int, Price], ...] = ()
    properties: tuple[tuple[int, Property], ...] = ()  # only of a process with several products
    roll_up: RollUp | None = None
    average: Average | None = None
    chosen_providers: tuple[int, ...] = ()  # the exchanges that have the tag CHOSEN_PROVIDER

    @property
    def derived(self) -> RollUp | Average | None:
        """Its roll-up or average, which names all its providers."""
        return self.roll_up or self.average

    @property
    def is_frozen(self) -> bool:
        return self.derived is not None and self.derived.recipe.frozen

    @property
    def follows(self) -> bool:
        """Whether it is a roll-up or an average whose results follow its present members."""
        return self.derived is not None and not self.derived.recipe.frozen


NO_CALCULATION_INPUTS = CalculationInputs()
