"""What is decided before a request's body is read: who may ask, who may write, and how much may be sent."""

import hmac
import ipaddress
import re
from collections.abc import Callable, Collection, Coroutine
from dataclasses import dataclass
from typing import Any

import orjson
from fastapi import Request, Response
from fastapi.routing import APIRoute
from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from ...linguistics.errors import PesquisaError
from . import limits
from .problems import refusal

_POLICY = "default-src 'self'; img-src 'self' data:; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
_DOCS_POLICY = f"{_POLICY}; script-src 'self' 'unsafe-inline'; style-src 'self' 'unsafe-inline'"  # Swagger UI's needs
_SHORTEST_TOKEN = 16


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def host_name(authority: str) -> str:
    """`[::1]:8000` gives `::1`."""
    return re.sub(r":\d*$", "", authority).strip("[]").lower()


@dataclass(frozen=True)
class Access:
    """`hosts` are the names that the service answers to besides loopback's; `*` is any."""

    write: bool
    token: str | None
    hosts: Collection[str]

    def __post_init__(self) -> None:
        if self.token is not None and not re.fullmatch(rf"[!-~]{{{_SHORTEST_TOKEN},}}", self.token):
            problem = f"a token needs {_SHORTEST_TOKEN} or more ASCII characters, without spaces"
            raise PesquisaError("bad-option", problem, "Make one with `openssl rand -hex 16`")
        if self.write and self.token is None and not all(map(is_loopback, self.hosts)):
            problem = "writing needs a token when other machines can reach the service"
            raise PesquisaError("bad-option", problem, "Set PESQUISA_TOKEN, or serve on loopback only")

    def check_host(self, headers: Headers) -> None:
        """Another site can point its own name at 127.0.0.1, and its pages would then count as ours."""
        name = host_name(headers.get("host", "localhost"))
        if not (is_loopback(name) or "*" in self.hosts or name in self.hosts):
            remedy = "Use localhost, or start the service with --allow-host and that name"
            raise PesquisaError("unknown-host", f"the service does not answer to the name '{name[:100]}'", remedy)

    def check_writer(self, request: Request) -> None:
        if not self.write:
            raise PesquisaError("read-only", "writing is off", "Start the service with --write")
        headers = request.headers
        origin, site = headers.get("origin"), headers.get("sec-fetch-site")
        ours = site in ("same-origin", "none") if site else not origin or origin.split("//")[-1] == headers.get("host")
        if not ours:
            raise PesquisaError("other-site", "another site's page cannot write", "Send the request from a program")
        if self.token is None:
            # The application may have been handed to a server that listens more widely than it was told.
            if not is_loopback((request.scope.get("server") or ("",))[0]):
                raise PesquisaError("read-only", "writing on this address needs a token", "Give the service one")
            return
        scheme, _, given = headers.get("authorization", "").partition(" ")
        if scheme.lower() != "bearer" or not hmac.compare_digest(given.strip().encode(), self.token.encode()):
            raise PesquisaError("bad-token", "the token is missing or wrong", "Send `Authorization: Bearer TOKEN`")


class Gate:
    """Refuses unknown host names, and tells browsers to run nothing but our own files."""

    def __init__(self, app: ASGIApp, access: Access) -> None:
        self.app, self.access = app, access

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)

        async def stamped(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                is_docs = scope["path"] == f"{scope.get('root_path', '')}/docs"
                headers["Content-Security-Policy"] = _DOCS_POLICY if is_docs else _POLICY
                headers["X-Content-Type-Options"] = "nosniff"
                headers["Cache-Control"] = "no-cache"
            await send(message)

        try:
            self.access.check_host(Headers(scope=scope))
        except PesquisaError as error:
            return await refusal(error)(scope, receive, stamped)
        await self.app(scope, receive, stamped)


class _JsonRequest(Request):
    largest = limits.LARGEST_SMALL_BODY
    _read: bytes | None = None

    def check(self) -> None:
        """A form on another site can post text but not JSON, so nothing else is read."""
        if self.headers.get("content-type", "").partition(";")[0].strip().lower() != "application/json":
            raise PesquisaError("not-json", "the body must be JSON", "Send `Content-Type: application/json`")
        if (declared := self.headers.get("content-length", "")).isdecimal():
            self._check_size(int(declared[:30]))

    def _check_size(self, size: int) -> None:
        if size > self.largest:
            raise PesquisaError("too-large", f"the request has over {self.largest >> 20} MB", "Send it in parts")

    async def body(self) -> bytes:
        if self._read is None:
            read = bytearray()
            async for part in self.stream():
                read += part
                self._check_size(len(read))
            self._read = bytes(read)
        return self._read

    async def json(self) -> Any:
        """Unlike the standard parser, orjson refuses NaN, lone surrogates and endless nesting."""
        return orjson.loads((await self.body()).removeprefix(b"\xef\xbb\xbf"))


class GuardedRoute(APIRoute):
    """FastAPI reads a body before it runs any dependency, so these checks come earlier, here."""

    largest = limits.LARGEST_SMALL_BODY
    writes = False

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()

        async def guarded(request: Request) -> Response:
            if self.writes:
                request.app.state.access.check_writer(request)
            if request.method == "POST":
                request = _JsonRequest(request.scope, request.receive)
                request.largest = self.largest
                request.check()
            return await handle(request)

        return guarded


class WritingRoute(GuardedRoute):
    largest = limits.LARGEST_BODY
    writes = True
