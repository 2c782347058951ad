"""How an error is answered: each code has one status, and every body has the same keys."""

from starlette.responses import JSONResponse

from cradlegraph.graph_model import errors

_STATUS = {
    errors.UnauthenticatedError.code: 401,
    errors.ForbiddenError.code: 403,
    errors.NotFoundError.code: 404,
    errors.ConflictError.code: 409,
    errors.LimitError.code: 413,
    errors.ThrottledError.code: 429,
    errors.InternalError.code: 500,
    errors.ServerError.code: 503,
    errors.ClusterError.code: 503,
    errors.FormatVersionError.code: 503,
    errors.DiskFullError.code: 507,
}


def error_response(error: errors.CradlegraphError, **more: object) -> JSONResponse:
    body = {**more, "code": error.code, "message": str(error)}
    return JSONResponse(body, _STATUS.get(error.code, 400))
