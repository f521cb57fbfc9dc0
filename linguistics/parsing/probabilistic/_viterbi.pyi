from typing import Any

from numpy.typing import NDArray

def fill_inside(inside: NDArray[Any], length: int, live: NDArray[Any], *rules: NDArray[Any]) -> None: ...
def fill_outside(
    outside: NDArray[Any], inside: NDArray[Any], length: int, least: float, *rules: NDArray[Any]
) -> None: ...
