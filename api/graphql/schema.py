"""The schema, and how a request runs against it."""

import logging
from contextlib import aclosing
from functools import cache
from typing import Any

import strawberry
from graphql import ASTValidationRule, GraphQLError
from strawberry.extensions import (
    AddValidationRules,
    MaxAliasesLimiter,
    ParserCache,
    QueryDepthLimiter,
    ValidationCache,
)
from strawberry.schema.exceptions import InvalidOperationTypeError
from strawberry.schema.schema import StreamResult
from strawberry.types import ExecutionContext, ExecutionResult
from strawberry.types.execution import PreExecutionError
from strawberry.types.graphql import OperationType

from api.graphql.context import Context
from api.graphql.jobs import Subscription
from api.graphql.roots import Mutation, Query
from api.services.workspace import ATTEMPTS, kept_changing
from graph_model import settings
from graph_model.errors import CradlegraphError, InternalError, InvalidRequestError

_log = logging.getLogger("cradlegraph")


class Schema(strawberry.Schema):
    """The context value is a mapping that has the `workspace`."""

    async def execute(
        self,
        query: str | None,
        variable_values: dict[str, Any] | None = None,
        context_value: Any = None,
        *args: Any,
        **kwargs: Any,
    ) -> ExecutionResult:
        try:
            if not query:
                raise InvalidRequestError("The query is empty. Try { databases { name } }.")
            for _ in range(ATTEMPTS):
                context = Context(context_value["workspace"])
                result = await super().execute(query, variable_values, context, *args, **kwargs)
                # A mutation must never run twice.
                if context.has_written or await context.saw_one_revision():
                    break
            else:
                raise kept_changing()
        except CradlegraphError as error:
            result = ExecutionResult(None, [GraphQLError(str(error), original_error=error)])
        result.errors = [_coded(error) for error in result.errors or ()] or None
        return result

    async def stream(
        self,
        query: str | None,
        variable_values: dict[str, Any] | None = None,
        context_value: Any = None,
        root_value: Any = None,
        operation_name: str | None = None,
        *_: Any,
        **__: Any,
    ) -> StreamResult:
        """Only subscriptions, since `execute` is what keeps a query to one revision."""
        request = (query, variable_values, Context(context_value["workspace"]), root_value)
        allowed = (OperationType.SUBSCRIPTION,)
        results = await super().stream(*request, operation_name, None, allowed)

        async def coded() -> StreamResult:
            try:
                async with aclosing(results):
                    async for result in results:
                        if isinstance(result, ExecutionResult) and result.errors:
                            result.errors = [_coded(error) for error in result.errors]
                        yield result
            except InvalidOperationTypeError:
                refusal = GraphQLError("Send queries and mutations by POST.")
                yield PreExecutionError(None, [_coded(refusal)])

        return coded()

    def process_errors(
        self, errors: list[GraphQLError], execution_context: ExecutionContext | None = None
    ) -> None:
        """Strawberry would log every user's slip as a traceback. `_coded` logs our own."""


def _coded(error: GraphQLError) -> GraphQLError:
    cause, message = error.original_error, error.message
    if isinstance(cause, CradlegraphError):
        code = cause.code
    elif error.path is None:
        code = InvalidRequestError.code
    else:
        _log.error("A resolver failed at %s", error.path, exc_info=cause)
        code, message = InternalError.code, str(InternalError())
    return GraphQLError(message, error.nodes, path=error.path, extensions={"code": code})


@cache
def _limiting_rules(depth: float, aliases: float) -> list[type[ASTValidationRule]]:
    """Made once, because a query counts as validated only under the very same rules."""
    limiters = (QueryDepthLimiter(int(depth)), MaxAliasesLimiter(int(aliases)))
    return [rule for limiter in limiters for rule in limiter.validation_rules]


def _limits() -> AddValidationRules:
    depth, aliases = settings.MAX_QUERY_DEPTH.get(), settings.MAX_QUERY_ALIASES.get()
    return AddValidationRules(_limiting_rules(depth, aliases))


schema = Schema(Query, Mutation, Subscription, extensions=[_limits, ParserCache, ValidationCache])
