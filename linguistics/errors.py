"""The error that bad input raises and the warning that doubtful input draws. docs/errors.md lists the codes."""

from os import PathLike


class PesquisaError(Exception):
    """Something the user can put right: a stable `code`, the `problem`, its `remedy` and, if known, the `place`."""

    def __init__(self, code: str, problem: str, remedy: str, place: str = "") -> None:
        super().__init__(code, problem, remedy, place)
        self.code = code
        self.problem = problem
        self.remedy = remedy
        self.place = place

    def __str__(self) -> str:
        where = f"{self.place}: " if self.place else ""
        return f"{where}{self.problem}. {self.remedy}. [{self.code}]"


class PesquisaWarning(UserWarning):
    """The work went on, but its result may not be what the user meant."""


def place(file: str | PathLike[str], line: int | None = None, column: int | None = None) -> str:
    """`file:line:column`, as editors read it. Lines and columns count from 1."""
    return ":".join(str(part) for part in (file, line, column) if part is not None)
