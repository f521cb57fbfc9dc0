"""Runs the application under uvicorn."""

import os
import socket

import uvicorn
from fastapi import FastAPI

from ...linguistics.errors import PesquisaError
from .limits import LARGEST_HEAD


def listen(host: str, port: int) -> socket.socket:
    """Bound before the server starts, so that a taken port is our own error and port 0 can be told to the user."""
    try:
        family, kind, protocol, _, address = min(
            socket.getaddrinfo(host, port, type=socket.SOCK_STREAM, proto=socket.IPPROTO_TCP)
        )
        bound = socket.create_server(address, family=family, backlog=2048)
    except (OSError, UnicodeError) as error:
        reason = os.strerror(number) if (number := getattr(error, "errno", 0) or 0) > 0 else "no such address"
        problem = f"cannot listen on {host} port {port}: {reason.lower()}"
        raise PesquisaError("bad-option", problem, "Choose another --port or --host") from None
    # asyncio turns Nagle's delay off only if the socket names its protocol; without it each answer waits 40 ms.
    return socket.socket(family, kind, protocol, bound.detach())


def address_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    return f"http://{f'[{host}]' if ':' in host else host}:{port}"


def server_of(app: FastAPI, log_requests: bool = False) -> uvicorn.Server:
    config = uvicorn.Config(
        app,
        http="h11",
        h11_max_incomplete_event_size=LARGEST_HEAD,
        ws="none",
        log_level="info" if log_requests else "warning",
        access_log=log_requests,
        timeout_keep_alive=75,
    )
    return uvicorn.Server(config)
