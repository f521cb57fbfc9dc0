"""Turns merged events into templates: fills with their offsets and values, and templates inside others."""

from collections.abc import Callable

from .events import Candidate
from .merging import Draft, value_of
from .passage import Passage
from .templates import Fill, Template

_CONTEXT = 150  # words of a fill's sentence on each side, if it is longer than any real one


def fill_of(candidate: Candidate, passage: Passage) -> Fill:
    """A name is given in its fullest form, wherever in the text that is."""
    words, mention = passage.words, candidate.mention
    mention = mention.fullest if mention.is_name else mention
    sentence = words.sentence_of(mention.start)
    return Fill(
        candidate.choice or words.text(mention.start, mention.end),
        *words.offsets(mention.start, mention.end),
        candidate.rule,
        words.text(max(sentence.start, mention.start - _CONTEXT), min(sentence.stop, mention.end + _CONTEXT)),
        candidate.choice or value_of(mention, passage),
        round(candidate.confidence, 3),
    )


def _is_at(draft: Draft, candidate: Candidate) -> bool:
    """Whether the phrase holds the event's trigger, or names the entity in its first slot."""
    start, end = candidate.mention.start, candidate.mention.end
    first = draft.slots.get(next(iter(draft.schema.slots)), ())
    mentions = [mention for fill in first for mention in fill.mention.entity or [fill.mention]]
    return any(start <= word < end for word in (*draft.triggers, *(mention.head for mention in mentions)))


def templates_of(
    drafts: list[Draft], passage: Passage, doc: str, keep: Callable[[str, Fill], bool] | None
) -> list[Template]:
    """A template that fills a slot of another is not listed again by itself."""
    made: dict[Draft, Template] = {}
    nested: set[Draft] = set()
    for schema in passage.pack.schemas.values():  # those that nest come first
        for draft in (draft for draft in drafts if draft.schema is schema):
            template, inside = Template(doc, schema.name, modality=draft.modality), []
            for name, slot in schema.slots.items():
                candidates = draft.slots.get(name, [])
                if slot.nested:
                    inner = [d for d in made if d.schema.name == slot.nested and any(_is_at(d, c) for c in candidates)]
                    items: list[Fill | Template] = [made[other] for other in inner]
                    inside += inner
                else:
                    fills = (fill_of(candidate, passage) for candidate in candidates)
                    items = [fill for fill in fills if keep is None or keep(name, fill)]
                if items:
                    template.slots[name] = items
            if template.slots.keys() & (schema.needs or schema.slots):
                made[draft] = template
                nested.update(inside)
    return [made[draft] for draft in drafts if draft in made and draft not in nested]
