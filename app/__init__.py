"""The command line, the HTTP service, and the bridges to other libraries in `interop`."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .service.application import create_app

__all__ = ["create_app"]


def __getattr__(name: str) -> Any:
    """Every command imports this package, and only `serve` should wait for FastAPI."""
    if name != "create_app":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from .service.application import create_app

    return create_app
