"""Extraction, in a process of its own.

Rules may hold regular expressions. One that backtracks would freeze every thread of the service, and only a process
can be stopped in the middle of it.
"""

import faulthandler
import os
import signal
import subprocess
import sys
import time
import weakref
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import orjson

from ...extraction.extractor import Extractor
from ...linguistics.errors import PesquisaError
from ...linguistics.language import Language
from ...linguistics.textfiles import read_text
from . import limits
from .packs import refuse_files

_FAILED = ("internal-error", "extraction failed", "Report it, with the service's log", "")


def _end(process: "subprocess.Popen[bytes]") -> None:
    process.kill()
    with suppress(OSError):
        process.communicate()


class Extraction:
    """The service's side, for one thread at a time. The process starts when it is first needed."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None

    def templates(self, text: str, language: Language, pack: Path | None, rules: str | None) -> list[dict[str, Any]]:
        if self._process is None or self._process.poll() is not None:
            command = [sys.executable, "-P", "-m", __name__]
            self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
            weakref.finalize(self, _end, self._process)
        process, resources = self._process, language.resources
        assert process.stdin and process.stdout
        source = [language.code, resources and str(resources), pack and str(pack), rules]
        deadline = time.monotonic() + limits.EXTRACTION_SECONDS
        process.stdin.write(orjson.dumps([text, source, limits.EXTRACTION_SECONDS]) + b"\n")
        process.stdin.flush()
        if not (line := process.stdout.readline()).endswith(b"\n"):
            _end(process)
            if time.monotonic() < deadline:
                raise PesquisaError(*_FAILED)
            problem = f"extraction did not finish within {limits.EXTRACTION_SECONDS} seconds"
            raise PesquisaError("too-slow", problem, "Simplify the rules' regular expressions, or send less text")
        error, templates = orjson.loads(line)
        if error:
            raise PesquisaError(*error)
        return templates


@lru_cache(6)
def _extractor(lang: str, resources: str | None, pack: str | None, rules: str) -> Extractor:
    with TemporaryDirectory() as scratch:
        folder = Path(pack or scratch)
        file = folder / f"{lang}.rules"
        try:
            if not pack:
                file.write_bytes(rules.encode("utf-8-sig"))
                refuse_files(read_text(file), lang)  # as the loader will read them, whatever their line ends
            return Extractor(folder, lang, resources=resources)
        except PesquisaError as error:
            name = "rules" if not pack else file.name
            parts = (part.replace(str(file), name).replace(str(folder), "the pack") for part in error.args)
            raise PesquisaError(*parts) from None


def _work() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # it ends when the service closes its input
    faulthandler.enable()
    with open(os.devnull, "w") as nowhere:
        for line in sys.stdin.buffer:
            text, source, seconds = orjson.loads(line)
            # This watchdog needs no turn of the interpreter, and works even if the service has been killed.
            faulthandler.dump_traceback_later(seconds, exit=True, file=nowhere)
            try:
                answer = None, [template.to_json() for template in _extractor(*source).extract([text])[0]]
            except PesquisaError as error:
                answer = error.args, None
            except Exception as error:
                sys.excepthook(type(error), error, error.__traceback__)
                answer = _FAILED, None
            faulthandler.cancel_dump_traceback_later()
            sys.stdout.buffer.write(orjson.dumps(answer, option=orjson.OPT_SERIALIZE_NUMPY) + b"\n")
            sys.stdout.buffer.flush()


if __name__ == "__main__":
    _work()
