"""Why each rule of a pack did or did not fire on a text."""

from collections import defaultdict
from collections.abc import Iterator
from typing import TYPE_CHECKING

from .events import Partial
from .filling import templates_of
from .pack import Event
from .passage import Passage

if TYPE_CHECKING:
    from .extractor import Extractor


def _sentence(passage: Passage, span: range) -> Iterator[str]:
    words = passage.words
    yield "# " + " ".join(f"{words.text(word, word + 1)}/{words.tag[word]}" for word in span)
    mentions = passage.within(span.start, span.stop, passage.pack.types)
    yield "mentions: " + (", ".join(f"{m.type}[{words.text(m.start, m.end)}]" for m in mentions) or "none")
    for word in passage.predicates:
        if word in span and (arguments := passage.clauses.arguments(word)):
            roles = (f"{a.role}[{words.text(a.start, a.end) if a.end > a.start else 'dropped'}]" for a in arguments)
            yield f"clause {words.lemma[word]}: {' '.join(roles)}"


def _fired(partial: Partial, passage: Passage) -> str:
    fills = (
        f"{name}[{fill.choice or passage.words.text(fill.mention.start, fill.mention.end)}]"
        for name, candidates in partial.slots.items()
        for fill in candidates
    )
    return f"fired{f' ({partial.modality})' * (partial.modality != 'asserted')}: {' '.join(fills) or 'no fills'}"


def _silence(event: Event) -> str:
    if event.grammar:
        return "its trees have none of the template's slots"
    entries = [" ".join(entry) for entry in (*event.verbs, *event.nouns)]
    return f"the text has none of its words ({', '.join(entries)})" if entries else "its pattern matches nowhere"


def explain(extractor: "Extractor", text: str, rule: str | None) -> Iterator[str]:
    outcomes: dict[int, list[tuple[Event, str]]] = defaultdict(list)
    passage, partials = next(
        extractor.read([text], lambda event, word, why: outcomes[word].append((event, f"did not fire: {why}")))
    )
    words, drafts = passage.words, extractor.drafts(passage, partials)
    templates = templates_of(drafts, passage, "1", extractor.keep_fill)
    merged = {partial for draft in drafts for partial in draft.partials}
    for partial in partials:
        fate = "it only adds to an event, and none fits" if partial.event.detail else "the pack's weights rejected it"
        outcomes[partial.trigger].append(
            (partial.event, _fired(partial, passage) + f"; but {fate}" * (partial not in merged))
        )
    for span in dict.fromkeys(map(words.sentence_of, passage.span)):
        yield from _sentence(passage, span)
        for word in span:
            for event, outcome in outcomes.get(word, ()):
                if rule in (None, event.name):
                    yield f"rule {event.name} at '{words.text(word, word + 1)}' {outcome}"
        yield ""
    if rule and not any(event.name == rule for found in outcomes.values() for event, _ in found):
        yield f"rule {rule} did not fire: {_silence(extractor.pack.events[rule])}"
    for template in templates:
        fills = " ".join(f"{name}[{fill.text}]" for name, fill in template.fills())
        yield f"template {template.template} ({template.modality}): {fills}"
    if not templates:
        yield "no template" + ": no event has a slot that its template needs" * bool(drafts)
