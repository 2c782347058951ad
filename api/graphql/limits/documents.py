"""Parses and validates a query, within the limits that its text alone decides."""

from dataclasses import dataclass
from functools import lru_cache

from graphql import (
    DocumentNode,
    ExecutableDefinitionNode,
    FieldNode,
    FragmentDefinitionNode,
    FragmentSpreadNode,
    GraphQLError,
    GraphQLSchema,
    Lexer,
    OperationDefinitionNode,
    SelectionSetNode,
    Source,
    TokenKind,
    parse,
    specified_rules,
)
from strawberry.schema.schema import validate_document

from cradlegraph.graph_model import settings

_LONGEST_CACHED = 8_000
_CHARACTERS_A_TOKEN = 50
# Fragments and arguments nest too, and the parser and the validator recurse for each.
_NESTINGS_A_FIELD = 4
_OPENING = (TokenKind.BRACE_L, TokenKind.BRACKET_L, TokenKind.PAREN_L)
_CLOSING = (TokenKind.BRACE_R, TokenKind.BRACKET_R, TokenKind.PAREN_R)
_LIMITS = (settings.MAX_QUERY_TOKENS, settings.MAX_QUERY_DEPTH, settings.MAX_QUERY_ALIASES)

Checked = tuple[DocumentNode, list[GraphQLError]]


def parse_and_validate(schema: GraphQLSchema, query: str) -> Checked:
    """Returns the query and its faults. Raises LimitError, or GraphQLError for bad syntax."""
    if len(query) > _LONGEST_CACHED:
        return _parse(schema, query)
    return _parse_cached(schema, query, tuple(limit.get() for limit in _LIMITS))


def fragments_of(document: DocumentNode) -> dict[str, FragmentDefinitionNode]:
    return {d.name.value: d for d in document.definitions if isinstance(d, FragmentDefinitionNode)}


@lru_cache(maxsize=128)
def _parse_cached(schema: GraphQLSchema, query: str, _limits: tuple[float, ...]) -> Checked:
    return _parse(schema, query)


def _parse(schema: GraphQLSchema, query: str) -> Checked:
    max_nesting = settings.MAX_QUERY_DEPTH.get() * _NESTINGS_A_FIELD
    _check_tokens(query, max_nesting)
    try:
        document = parse(query)
        _check_shape(document, max_nesting)
        return document, validate_document(schema, document, tuple(specified_rules))
    except RecursionError:
        raise settings.MAX_QUERY_DEPTH.error("The query") from None


def _check_tokens(query: str, max_nesting: float) -> None:
    max_tokens = settings.MAX_QUERY_TOKENS.get()
    lexer, count, nesting = Lexer(Source(query)), 0, 0
    # A long string or a run of comments is slow to read, however few tokens it makes.
    min_tokens = max(len(query) / _CHARACTERS_A_TOKEN, query.count("#"))
    while max(count, min_tokens) <= max_tokens:
        if (kind := lexer.advance().kind) is TokenKind.EOF:
            return
        count += 1
        nesting += (kind in _OPENING) - (kind in _CLOSING)
        if nesting > max_nesting:
            raise settings.MAX_QUERY_DEPTH.error("The query")
    raise settings.MAX_QUERY_TOKENS.error("The query")


@dataclass
class _Shape:
    depth: int = 0
    nesting: int = 0
    aliases: int = 0


def _check_shape(document: DocumentNode, max_nesting: float) -> None:
    fragments = fragments_of(document)
    shapes: dict[int, _Shape] = {}

    def shape_of(selections: SelectionSetNode | None) -> _Shape:
        if selections is None:
            return _Shape()
        if id(selections) in shapes:  # Measured already, or in a cycle, which validation names.
            return shapes[id(selections)]
        shapes[id(selections)], shape = _Shape(), _Shape()
        for selection in selections.selections:
            if isinstance(selection, FragmentSpreadNode):
                fragment = fragments.get(selection.name.value)
                below = fragment.selection_set if fragment else None
            else:
                below = getattr(selection, "selection_set", None)
            inner, is_field = shape_of(below), isinstance(selection, FieldNode)
            shape.depth = max(shape.depth, inner.depth + (is_field and below is not None))
            shape.nesting = max(shape.nesting, inner.nesting + 1)
            shape.aliases += inner.aliases
        # Validation compares every two fields of one name, so a repeat counts as an alias.
        fields = [s for s in selections.selections if isinstance(s, FieldNode)]
        shape.aliases += len(fields) - len({f.name.value for f in fields if not f.alias})
        shapes[id(selections)] = shape
        return shape

    aliases = 0
    for definition in document.definitions:
        if isinstance(definition, ExecutableDefinitionNode):
            shape = shape_of(definition.selection_set)
            if shape.nesting > max_nesting or shape.depth > settings.MAX_QUERY_DEPTH.get():
                raise settings.MAX_QUERY_DEPTH.error("The query")
            if isinstance(definition, OperationDefinitionNode):
                aliases += shape.aliases
    settings.MAX_QUERY_ALIASES.check(aliases, "The query")
