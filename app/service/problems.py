"""Every refusal has one shape: the code, problem, remedy and place of a `PesquisaError`."""

import logging
import os
from collections.abc import Mapping
from pathlib import Path

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from pydantic import BaseModel, Field
from starlette.exceptions import HTTPException

from ...linguistics.errors import PesquisaError

_STATUS = {
    "bad-token": 401,
    "read-only": 403,
    "other-site": 403,
    "no-document": 404,
    "no-route": 404,
    "index-locked": 409,
    "too-large": 413,
    "not-json": 415,
    "unknown-host": 421,
    "bad-request": 422,
    "internal-error": 500,
    "no-index": 503,
    "damaged-file": 503,
    "newer-format": 503,
    "storage-failed": 503,
}
_HEADERS = {"bad-token": {"WWW-Authenticate": "Bearer"}, "index-locked": {"Retry-After": "1"}}
_PACKAGE = Path(__file__).parents[2]


class Problem(BaseModel):
    code: str = Field(description="Stable, for programs to test.")
    problem: str
    remedy: str
    place: str = Field(description="Where in the request, if that is known.")


def refusal(error: PesquisaError, status: int | None = None, headers: Mapping[str, str] | None = None) -> JSONResponse:
    texts = (error.code, error.problem, error.remedy, error.place)
    body = {
        name: text.encode(errors="replace").decode() for name, text in zip(Problem.model_fields, texts, strict=True)
    }
    return JSONResponse(body, status or _STATUS.get(error.code, 400), headers or _HEADERS.get(error.code))


def _invalid(error: RequestValidationError) -> PesquisaError:
    first = error.errors()[0]
    where, problem = ".".join(map(str, first["loc"])), first["msg"].removeprefix("Value error, ")
    if first["type"] == "json_invalid":
        where, problem = f"body, character {first['loc'][-1] + 1}", f"this is not JSON: {first['ctx']['error']}"
    if first["type"] in ("too_long", "string_too_long"):
        return PesquisaError("too-large", problem[:1].lower() + problem[1:], "Send it in parts", where)
    return PesquisaError("bad-request", problem[:1].lower() + problem[1:], "See /docs for what it takes", where[:200])


def report_problems(app: FastAPI, index: Path) -> None:
    """Has the application answer errors so, without telling clients where the server keeps its files."""

    def hidden(text: str) -> str:
        return text.replace(f"{index}{os.sep}", "").replace(str(index), "").replace(f"{_PACKAGE}{os.sep}", "")

    @app.exception_handler(PesquisaError)
    async def ours(_: Request, error: PesquisaError) -> JSONResponse:
        return refusal(PesquisaError(error.code, *map(hidden, (error.problem, error.remedy, error.place))))

    @app.exception_handler(RequestValidationError)
    async def invalid(_: Request, error: RequestValidationError) -> JSONResponse:
        return refusal(_invalid(error))

    @app.exception_handler(HTTPException)
    async def routing(_: Request, error: HTTPException) -> JSONResponse:
        if isinstance(error.__cause__, PesquisaError):  # raised while the body was being read
            return refusal(error.__cause__)
        code = "no-route" if error.status_code in (404, 405) else "bad-request"
        problem = PesquisaError(code, str(error.detail).lower(), "See /docs for the routes and their methods")
        return refusal(problem, error.status_code, error.headers)

    @app.exception_handler(Exception)
    async def unforeseen(_: Request, error: Exception) -> JSONResponse:
        """The server still logs the traceback."""
        return refusal(PesquisaError("internal-error", "the service failed", "Report it, with the service's log"))

    @app.exception_handler(OSError)
    async def storage(_: Request, error: OSError) -> JSONResponse:
        logging.getLogger("uvicorn.error").error("%s", error)
        problem = f"the server could not use its files: {error.strerror}"
        return refusal(PesquisaError("storage-failed", problem, "Check the index's permissions and the free space"))
