"""What stands around every route."""

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse

from cradlegraph.api.http.error_responses import error_response
from cradlegraph.api.http.middleware.body_limits import BodyLimits
from cradlegraph.api.http.middleware.observing import Observing
from cradlegraph.graph_model.errors import InvalidRequestError


def add_safeguards(app: FastAPI) -> None:
    """Call it after adding any other middleware, so that these are outermost."""
    app.add_middleware(BodyLimits)
    app.add_middleware(Observing)

    @app.exception_handler(RequestValidationError)
    def explain(_: Request, error: RequestValidationError) -> JSONResponse:
        # Without what was sent, which FastAPI would repeat and which may be a password.
        faults = [f"`{fault['loc'][-1]!s:.80}`: {fault['msg']}." for fault in error.errors()[:5]]
        message = " ".join(faults).encode(errors="replace").decode()
        return error_response(InvalidRequestError(message))
