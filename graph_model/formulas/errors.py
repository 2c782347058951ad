"""Why a formula has no value."""

from enum import StrEnum

from cradlegraph.graph_model.errors import InvalidDataError


class Fault(StrEnum):
    SYNTAX = "syntax"
    UNKNOWN_NAME = "unknown_name"
    DEFINED_TWICE = "defined_twice"
    CYCLE = "cycle"
    DIVISION_BY_ZERO = "division_by_zero"
    NOT_FINITE = "not_finite"


class FormulaError(InvalidDataError):
    """A formula has no value. `cause` is a clause, and `parameter` names the faulty definition."""

    def __init__(self, fault: Fault, cause: str, parameter: str = "") -> None:
        super().__init__(f'in the parameter "{parameter}", {cause}' if parameter else cause)
        self.fault = fault
        self.cause = cause
        self.parameter = parameter
