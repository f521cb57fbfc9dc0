"""Writes an analysis as CoNLL-U."""

from collections.abc import Iterator
from itertools import groupby
from unicodedata import normalize

from .analysis import Analysis
from .views import Word, sentences


def _notes(word: Word) -> list[str]:
    notes = {
        "NER": word.entity,
        "Value": word.value.replace("|", "/"),
        "Fixed": word.fixed,
        "Chunk": word.chunk,
        "Family": word.family if word.upos not in ("PUNCT", "SYM") and "|" not in word.family else "",
        "Guess": "Yes" * word.guessed,
        "Sense": word.sense,
        "Confidence": f"{word.confidence:.2f}" if word.sense else "",
        "Antecedent": "{}:{}".format(*word.antecedent) if word.antecedent else "",
    }
    return [f"{name}={value}" for name, value in notes.items() if value]


def _lines(words: list[Word], text: str) -> Iterator[str]:
    number = 1
    for (start, end), group in groupby(words, lambda word: (word.start, word.end)):
        parts = list(group)
        place = [f"TokenRange={start}:{end}", *["SpaceAfter=No"] * bool(text[end : end + 1].strip())]
        if len(parts) > 1:
            form = normalize("NFC", text[start:end])
            yield "\t".join([f"{number}-{number + len(parts) - 1}", form, *"_______", "|".join(place)])
            place = []
        for word in parts:
            columns = (word.form, word.lemma, word.upos, "", word.feats, "", "", "", "|".join(place + _notes(word)))
            yield "\t".join([str(number), *(column or "_" for column in columns)])
            number += 1


def to_conllu(analysis: Analysis, text: int = 0, name: str = "1") -> str:
    """The batch's text of that number, as a document of that name. One without words gives nothing."""
    source, lines = analysis.texts[text], []
    for number, words in enumerate(sentences(analysis, text), 1):
        lines += [f"# newdoc id = {name}"] * (number == 1)
        written = " ".join(source[words[0].start : words[-1].end].split())
        lines += [f"# sent_id = {name}-{number}", f"# text = {normalize('NFC', written)}", *_lines(words, source), ""]
    return "".join(f"{line}\n" for line in lines)
