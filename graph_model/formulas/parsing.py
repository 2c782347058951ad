"""Parses the text of a formula into a tree."""

import math
import operator
import re
from functools import lru_cache
from typing import NamedTuple

from .. import settings
from ..errors import LimitError
from ..records.reference.units import parse_unit
from .dialects import Dialect
from .functions import Fault, FormulaError
from .tree import Call, Chain, Choice, Formula, Node

_TOKEN = re.compile(
    r"""(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)
    |(?P<name>(?:[^\W\d]|\$)[\w$]*)
    |(?P<text>'[^']*'|"[^"]*")
    |(?P<symbol><=|>=|<>|!=|==|&&|\|\||\S)""",
    re.VERBOSE,
)
_LOOSEST_FIRST = ("| || or", "xor", "& && and", "= == <> != < <= > >=", "+ -", "* / div mod %", "^")
_RANKS = {symbol: rank for rank, row in enumerate(_LOOSEST_FIRST) for symbol in row.split()}
_CONDITIONALS = ("if", "iff", "iif")
_ASSUMED = {
    "log": "log is to base 10",
    "round": "round takes a half to the even number",
    "div": "div rounds both numbers first",
}
# ecoinvent's names for units that no dataset is given in.
_UNIT_NAMES = {"pound avoirdupois": "lb", "ounce avoirdupois": "oz"}


class _Token(NamedTuple):
    kind: str
    text: str
    position: int


def parse(text: str, dialect: Dialect) -> Formula:
    """Parses a formula. Raises FormulaError, or LimitError if it is too long or too deep."""
    settings.MAX_FORMULA_LENGTH.check(len(text), _subject(text))
    return _parse_cached(text, dialect, settings.MAX_FORMULA_DEPTH.get())


def names_in(text: str, dialect: Dialect) -> frozenset[str]:
    """Returns the names that a formula uses, casefolded. One that cannot be read uses none."""
    try:
        return parse(text, dialect).names if text.strip() else frozenset()
    except (FormulaError, LimitError):
        return frozenset()


def reference_name(*arguments: str) -> str:
    """Returns the name under which a scope holds the value of EcoSpold 2's Ref('id', ...)."""
    return f"Ref({', '.join(arguments)})"


def _subject(text: str) -> str:
    return f'The formula "{text[:40]}{"…" if text[40:] else ""}"'


@lru_cache(maxsize=4096)
def _parse_cached(text: str, dialect: Dialect, max_depth: float) -> Formula:
    try:
        return _Parser(text, dialect, max_depth).formula()
    except RecursionError:
        raise FormulaError(Fault.SYNTAX, "it is nested too deeply to be read") from None


class _Parser:
    def __init__(self, text: str, dialect: Dialect, max_depth: float) -> None:
        self._text = text
        self._dialect = dialect
        self._depth_left = max_depth
        matches = _TOKEN.finditer(text.replace("\N{MINUS SIGN}", "-"))
        tokens = [_Token(match.lastgroup or "", match[0], match.start()) for match in matches]
        self._tokens = [_Token("end", "", len(text)), *reversed(tokens)]
        self._names: set[str] = set()
        self._assumptions: dict[str, None] = {}

    def formula(self) -> Formula:
        root = self._expression()
        self._expect("")
        assumptions = () if self._dialect.is_specified else tuple(self._assumptions)
        return Formula(self._text, root, frozenset(self._names), assumptions)

    @property
    def _next(self) -> str:
        return self._tokens[-1].text.casefold()

    def _accept(self, text: str) -> bool:
        if is_next := self._next == text:
            self._tokens.pop()
        return is_next

    def _expect(self, text: str) -> None:
        if not self._accept(text):
            raise self._unexpected()

    def _unexpected(self) -> FormulaError:
        token = self._tokens[-1]
        if token.kind == "end":
            return FormulaError(Fault.SYNTAX, "it ends too early")
        cause = f'"{token.text[:40]}" at character {token.position + 1} is out of place'
        return FormulaError(Fault.SYNTAX, cause)

    def _descend(self) -> None:
        self._depth_left -= 1
        if self._depth_left < 0:
            raise settings.MAX_FORMULA_DEPTH.error(_subject(self._text))

    def _inner(self) -> Node:
        self._descend()
        node = self._expression()
        self._depth_left += 1
        return node

    def _expression(self) -> Node:
        node = self._operation(0)
        if self._dialect.has_infix_if and self._accept("if"):
            test = self._operation(0)
            self._expect("else")
            return Choice(test, node, self._inner())
        return node

    def _operation(self, loosest: int) -> Node:
        first = self._signed(in_exponent=loosest > _RANKS["^"])
        rest: list[tuple[str, Node]] = []
        while (rank := _RANKS.get(symbol := self._next, -1)) >= loosest:
            self._tokens.pop()
            if symbol == "^" and rest:
                self._assumptions["a^b^c is (a^b)^c"] = None
            self._note(symbol)
            rest.append((symbol, self._operation(rank + 1)))
        return Chain(first, tuple(rest)) if rest else first

    def _signed(self, *, in_exponent: bool) -> Node:
        if (sign := self._next) not in ("+", "-"):
            node = self._element()
            is_percentage = self._dialect.is_openformula and self._accept("%")
            node = Chain(node, (("/", 100.0),)) if is_percentage else node
            if self._dialect.is_openformula and self._next == "%":
                raise self._unexpected()
            return node
        self._tokens.pop()
        self._descend()
        node = self._signed(in_exponent=in_exponent)
        if self._next == "^" and not (self._dialect.sign_binds_first or in_exponent):
            powers = []
            while self._accept("^"):
                powers.append(("^", self._signed(in_exponent=True)))
            node = Chain(node, tuple(powers))
            if sign == "-":
                self._assumptions["-a^b is -(a^b)"] = None
            if powers[1:]:
                self._assumptions["a^b^c is (a^b)^c"] = None
        self._depth_left += 1
        return node if sign == "+" else Call("-", operator.neg, (node,))

    def _element(self) -> Node:
        if self._accept("("):
            node = self._inner()
            self._expect(")")
            return node
        if self._tokens[-1].kind not in ("number", "name"):
            raise self._unexpected()
        kind, text, _ = self._tokens.pop()
        if kind == "name":
            return self._call(text) if self._accept("(") else self._name(text)
        if not math.isfinite(value := float(text)):
            raise FormulaError(Fault.NOT_FINITE, f"{text[:40]} is too large a number")
        return value

    def _name(self, name: str) -> Node:
        self._names.add(name.casefold())
        return name

    def _note(self, word: str) -> None:
        if word in _ASSUMED:
            self._assumptions[_ASSUMED[word]] = None

    def _call(self, written: str) -> Node:
        name = written.casefold()
        if self._dialect.is_openformula and name == "ref":
            return self._name(reference_name(self._quoted(), *self._more_texts()))
        if self._dialect.is_openformula and name == "unitconversion":
            return Chain(self._inner(), (("*", _conversion(self._more_texts())),))
        if name in _CONDITIONALS:
            test, if_true, if_false = self._arguments(written, 3, 3)
            return Choice(test, if_true, if_false)
        if not (function := self._dialect.functions.get(name)):
            cause = f'"{written}" is not a function that can be calculated here'
            raise FormulaError(Fault.UNKNOWN_NAME, cause)
        self._note(name)
        return Call(
            name, function.apply, self._arguments(written, function.min_args, function.max_args)
        )

    def _arguments(self, name: str, min_args: int, max_args: float) -> tuple[Node, ...]:
        nodes = [] if self._next == ")" else [self._inner()]
        # One separator to a call: the comma in max(1,5; 2) is a decimal mark.
        if (separator := self._next) in self._dialect.separators:
            while self._accept(separator):
                nodes.append(self._inner())
        self._expect(")")
        if not min_args <= len(nodes) <= max_args:
            upper = "more" if max_args == math.inf else max_args
            wanted = min_args if max_args == min_args else f"{min_args} or {upper}"
            cause = f'the arguments of "{name}" number {len(nodes)}, where it takes {wanted}'
            raise FormulaError(Fault.SYNTAX, cause)
        return tuple(nodes)

    def _quoted(self) -> str:
        if self._tokens[-1].kind != "text":
            raise self._unexpected()
        return self._tokens.pop().text[1:-1].strip()

    def _more_texts(self) -> list[str]:
        texts = []
        while any(map(self._accept, self._dialect.separators)):
            texts.append(self._quoted())
        self._expect(")")
        return texts


def _conversion(names: list[str]) -> float:
    if len(names) != 2:
        raise FormulaError(Fault.SYNTAX, "UnitConversion takes a number and two units")
    given, wanted = (parse_unit(_UNIT_NAMES.get(name, name)) for name in names)
    if given.reference != wanted.reference:
        cause = f'no conversion from "{names[0]}" to "{names[1]}" is known'
        raise FormulaError(Fault.UNKNOWN_NAME, cause)
    return given.conversion / wanted.conversion
