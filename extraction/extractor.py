"""The stages of extraction, in order."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..linguistics.analysis import Analysis
from ..linguistics.analyzer import PROFILES, Analyzer
from ..linguistics.errors import PesquisaError
from ..linguistics.language import Language
from .clauses import Clauses
from .events import Note, Partial, Triggers, match_events, match_pattern, unnoted
from .examples import Failure, failures
from .explaining import explain
from .filling import templates_of
from .loading import PATTERNS, load_pack
from .mentions import Mention, captured, find_mentions, join_entities
from .merging import Draft, merge
from .pack import find_pack
from .passage import Passage
from .templates import Fill, Template
from .weights import Weights
from .words import Words
from .zoning import days_written, zoned

_BATCH_CHARACTERS = 400_000


def _batches(documents: Sequence[Any]) -> Iterator[Sequence[Any]]:
    first = size = 0
    for number, document in enumerate(documents, 1):
        size += len(document if isinstance(document, str) else document.text) + 50
        if size >= _BATCH_CHARACTERS or number == len(documents):
            yield documents[first:number]
            first, size = number, 0


class Extractor:
    """Fills a pack's templates from texts of one language. Keep one and give it batches; one thread at a time.

    `pack` is the name of a shipped pack or a folder. `keep_sentence` is asked about the text of each sentence in which
    a rule matched, and `keep_fill` about each slot's name and fill; what they refuse is left out. Without
    `weighted`, the rules work alone even if the pack has learned weights.
    """

    def __init__(
        self,
        pack: str | PathLike[str],
        lang: str,
        *,
        resources: str | PathLike[str] | None = None,
        weighted: bool = True,
        keep_sentence: Callable[[str], bool] | None = None,
        keep_fill: Callable[[str, Fill], bool] | None = None,
    ) -> None:
        self.lang, self.keep_sentence, self.keep_fill = lang, keep_sentence, keep_fill
        language = Language(lang, None if resources is None else Path(resources))
        attributes = {"starts": self._starts, "inside": self._inside, "event": self._is_event}
        self.pack = load_pack(find_pack(pack), language, attributes)
        stages = {"expressions", *self.pack.cascades[1].needs, *({"anaphora"} & set(PROFILES["full"]))}
        self._analyzer = Analyzer(lang, stages=stages, resources=resources)
        self._dater = Analyzer(lang, stages=["expressions"], resources=resources)
        self._triggers = Triggers(self.pack, language)
        self._parsers = []
        for event in self.pack.events.values():
            if event.grammar:
                from .parses import Parser

                self._parsers.append(Parser(event, event.grammar, language))
        self._weights = None
        if weighted and (path := self.pack.folder / f"{lang}.weights").exists():
            self._weights = Weights.load(path)
            self.pack.files.append(path)
        self._mentions: dict[str, list[Mention]] = {}
        self._event_nouns: list[int] = []

    def extract(self, documents: Sequence[Any]) -> list[list[Template]]:
        """Each document's templates. A document is a `Document`, or a string, whose id is its position from 1."""
        documents = [documents] if isinstance(documents, str) else list(documents)
        found = []
        for document, (passage, partials) in zip(documents, self.read(documents), strict=True):
            name = str(len(found) + 1) if isinstance(document, str) else document.id
            found.append(templates_of(self.drafts(passage, partials), passage, name, self.keep_fill))
        return found

    def explain(self, text: str, rule: str | None = None) -> str:
        """Each sentence's mentions and clauses, and why each rule, or only `rule`, did or did not fire."""
        if rule is not None and rule not in self.pack.events:
            remedy = f"Use one of: {', '.join(self.pack.events)}"
            raise PesquisaError("bad-option", f"'{rule}' is not a rule of this pack", remedy)
        return "\n".join(explain(self, text, rule))

    def test(self) -> list[Failure]:
        """What the pack's examples expect and do not get."""
        examples = self.pack.examples
        found = zip(examples, self.extract([example.text for example in examples]), strict=True)
        return [failure for example, templates in found for failure in failures(example, templates)]

    def clauses(self, text: str) -> list[tuple[str, bool, list[tuple[str, int, int]]]]:
        """The lemma of each verb or event noun, whether it is a noun, and its roles with their offsets."""
        passage, _ = next(self.read([text]))
        words, found = passage.words, []
        for word in passage.predicates:
            roles = [
                (a.role, *words.offsets(a.start, a.end)) for a in passage.clauses.arguments(word) if a.end > a.start
            ]
            found.append((words.lemma[word], words.tag[word] in ("NOUN", "PROPN"), roles))
        return found

    def drafts(self, passage: Passage, partials: list[Partial]) -> list[Draft]:
        """The merged events, as the pack's weights judge them if it has any."""
        drafts = merge(partials, passage)
        return self._weights.decide(passage, partials, drafts) if self._weights and drafts else drafts

    def read(self, documents: Sequence[Any], note: Note = unnoted) -> Iterator[tuple[Passage, list[Partial]]]:
        """The stages before merging, for tracing and training. What it yields may change between releases."""
        for batch in _batches(documents):
            texts, datelines = zip(*(zoned(d if isinstance(d, str) else d.text, self.pack) for d in batch), strict=True)
            days = days_written([getattr(document, "fields", {}) for document in batch], datelines, self._dater)
            words = Words(analysis := self._analyzer.analyze(texts))
            self._mentions, self._event_nouns = defaultdict(list), []
            mentions = find_mentions(self.pack.cascades[0].run(analysis), words, self.pack)
            for mention in (mention for own in mentions for mention in own):
                self._mentions[mention.type].append(mention)
            nouns = self._triggers.nouns
            self._event_nouns = [w for w, lemma in enumerate(words.lemma) if lemma in nouns and words.tag[w] == "NOUN"]
            matches = self.pack.cascades[1].run(analysis)
            clauses, nodes = Clauses(matches, words), defaultdict(list)
            for node in matches.nodes_of(PATTERNS).tolist():
                nodes[words.document[matches.start[node]]].append(node)
            for number, day in enumerate(days):
                passage = Passage(number, words, clauses, mentions[number], self.pack, day)
                partials = list(match_events(passage, self._triggers, note))
                for node in nodes[number]:
                    event = self.pack.events[matches.rules[matches.rule[node]].name]
                    span = range(matches.start[node], matches.end[node])
                    partials += filter(None, [match_pattern(passage, event, span, captured(matches, node), note)])
                for parser in self._parsers if passage.span else ():
                    partials = parser.replace(passage, partials, note)
                if partials:
                    join_entities(passage.mentions, words, self.pack)
                yield passage, self._in_kept_sentences(partials, words)

    def _in_kept_sentences(self, partials: list[Partial], words: Words) -> list[Partial]:
        if self.keep_sentence is None:
            return partials
        sentences = {words.sentence_of(partial.trigger) for partial in partials}
        kept = {span for span in sentences if self.keep_sentence(words.text(span.start, span.stop))}
        return [partial for partial in partials if words.sentence_of(partial.trigger) in kept]

    def _of_types(self, types: Sequence[str]) -> Iterator[Mention]:
        """In the clause grammar, `names` stands for every type of proper names."""
        names = [name for name, is_name in self.pack.types.items() if name in types or (is_name and "names" in types)]
        return (mention for name in names for mention in self._mentions[name])

    def _starts(self, analysis: Analysis, types: Sequence[str]) -> NDArray[np.bool_]:
        return _marked(analysis, [mention.start for mention in self._of_types(types)])

    def _inside(self, analysis: Analysis, types: Sequence[str]) -> NDArray[np.bool_]:
        return _marked(analysis, [word for m in self._of_types(types) for word in range(m.start + 1, m.end)])

    def _is_event(self, analysis: Analysis, _: Sequence[str]) -> NDArray[np.bool_]:
        return _marked(analysis, self._event_nouns)


def _marked(analysis: Analysis, words: list[int]) -> NDArray[np.bool_]:
    mask = np.zeros(len(analysis.words), bool)
    mask[words] = True
    return mask
