"""A language is a folder of data under `lang/`, with the user's folder of the same layout laid over it."""

from dataclasses import dataclass
from pathlib import Path

from .errors import PesquisaError

_HOME = Path(__file__).parent / "lang"
LANGUAGES = ("es", "en")


@dataclass(frozen=True)
class Language:
    """`resources` holds a folder per language code. Its lists add to the shipped ones; its models replace them."""

    code: str
    resources: Path | None = None

    def __post_init__(self) -> None:
        if self.code not in LANGUAGES:
            raise PesquisaError("unknown-language", f"'{self.code}' is not a language", f"Use {' or '.join(LANGUAGES)}")
        if self.resources is not None and not any((self.resources / code).is_dir() for code in LANGUAGES):
            raise PesquisaError(
                "bad-resources",
                "there is no language folder here",
                f"Put the files in a folder named after their language, such as {self.resources / self.code}",
                str(self.resources),
            )

    def shipped(self, name: str) -> Path:
        return _HOME / self.code / name

    def own(self, name: str) -> Path | None:
        """The user's file of that name, if there is one."""
        path = self.resources and self.resources / self.code / name
        return path if path and path.exists() else None

    def file(self, name: str) -> Path:
        """The user's file, or else the shipped one."""
        return self.own(name) or self.shipped(name)

    def lines(self, name: str) -> list[tuple[str, str]]:
        """Each line of the shipped list and then of the user's, after its place. Comments and blanks are left out."""
        texts = []
        if self.shipped(name).exists():
            texts.append((self.shipped(name), self.shipped(name).read_text("utf-8")))
        if own := self.own(name):
            from .textfiles import read_text

            texts.append((own, read_text(own)))
        return [
            (f"{path}:{number}", stripped)
            for path, text in texts
            for number, line in enumerate(text.split("\n"), 1)
            if (stripped := line.strip()) and not stripped.startswith("#")
        ]
