"""Where the formula languages differ. In all of them the decimal mark is a point."""

from collections.abc import Mapping
from dataclasses import dataclass

from ..records.conventions import CONVENTIONS, FormulaLanguage
from ..records.nomenclatures import Format
from .functions import OPENFORMULA_FUNCTIONS, OPENLCA_FUNCTIONS, SIMAPRO_FUNCTIONS, Function


@dataclass(frozen=True, eq=False)
class Dialect:
    name: str
    functions: Mapping[str, Function]
    separators: tuple[str, ...]
    """What may stand between arguments."""
    sign_binds_first: bool
    """Whether -2^2 is 4."""
    is_openformula: bool = False
    """Whether 5% is 0.05, and Ref and UnitConversion exist. Otherwise % is the remainder."""
    has_infix_if: bool = False
    """Whether `a IF test ELSE b` is allowed."""
    is_specified: bool = True
    """If not, a formula that other tools read in different ways says what was assumed."""


OPENLCA = Dialect("openLCA", OPENLCA_FUNCTIONS, (";",), sign_binds_first=True)
ECOSPOLD2 = Dialect(
    "EcoSpold 2", OPENFORMULA_FUNCTIONS, (";", ","), sign_binds_first=True, is_openformula=True
)
SIMAPRO = Dialect(
    "SimaPro",
    SIMAPRO_FUNCTIONS,
    (";", ","),
    sign_binds_first=False,
    has_infix_if=True,
    is_specified=False,
)
_DIALECTS = {
    FormulaLanguage.OPENLCA: OPENLCA,
    FormulaLanguage.ECOSPOLD2: ECOSPOLD2,
    FormulaLanguage.SIMAPRO: SIMAPRO,
}


def dialect_of(format: Format) -> Dialect:
    return _DIALECTS[CONVENTIONS[format].formula_language]
