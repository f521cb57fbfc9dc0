"""Lists of words, in the format that the shipped `words.txt` and a user's share.

    UPOS [FEATS]: form form=lemma lemma* …

A starred word is inflected by its paradigm. A form's earlier lines are its likelier readings.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple
from unicodedata import normalize

from ..errors import PesquisaError
from ..tags import FEATURE_BIT, UPOS_NUMBER, feature_bits
from ..vocabulary import lower


class Entry(NamedTuple):
    form: str
    lemma: str
    upos: str
    feats: int
    inflects: bool


def read_entries(lines: Iterable[tuple[str, str]]) -> Iterator[Entry]:
    for where, line in lines:
        head, colon, words = line.partition(":")
        upos, feats, *rest = *head.split(), "", ""
        if not colon or upos not in UPOS_NUMBER or rest[:1] not in ([], [""]):
            remedy = "Write it like `NOUN: tuit*` or `VERB VerbForm=Part: impreso=imprimir`"
            raise PesquisaError("bad-resources", "the line does not start with a part of speech", remedy, where)
        for item in filter(None, feats.split("|")):
            name, _, values = item.partition("=")
            if any(f"{name}={value}" not in FEATURE_BIT for value in values.split(",")):
                remedy = "Use Universal Dependencies' features, such as Gender=Fem|Number=Sing"
                raise PesquisaError("bad-resources", f"'{item}' is not a feature", remedy, where)
        for word in lower(normalize("NFC", words)).split():
            form, _, lemma = word.rstrip("*").partition("=")
            yield Entry(form, lemma or form, upos, feature_bits(feats), word.endswith("*"))
