"""The stretches of a text that are of a pack's types, and which of them are the same entity."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from ..linguistics.cascade import Matches
from .loading import TYPES
from .pack import Pack
from .words import Words

_MOST_COMPARED = 50  # entities that share a word with a mention, so that time stays linear


@dataclass(eq=False, slots=True)
class Mention:
    type: str
    start: int
    end: int
    head: int
    is_name: bool = False
    value: str = ""  # normalised, once it has been asked for
    entity: list["Mention"] = field(default_factory=list)  # all its mentions, shared among them, the fullest first

    @property
    def fullest(self) -> "Mention":
        return self.entity[0] if self.entity else self


def captured(matches: Matches, node: int) -> dict[str, tuple[int, int]]:
    """The words that each capture of a match spans."""
    names, spans = matches.rules[matches.rule[node]].captures, {}
    for child, bits in matches.children(node):
        for bit, name in enumerate(names[: bits.bit_length()]):
            if bits >> bit & 1:
                spans[name] = (spans[name][0] if name in spans else int(matches.start[child]), int(matches.end[child]))
    return spans


def find_mentions(matches: Matches, words: Words, pack: Pack) -> list[list[Mention]]:
    """Each document's, in order. Of two of one type that overlap, the earlier and then the longer stays."""
    nodes, kinds = matches.nodes_of(TYPES), [rule.name for rule in matches.rules]
    columns = (column[nodes].tolist() for column in (matches.rule, matches.start, matches.end, matches.head))
    found = [
        Mention(kinds[rule], start, end, head, pack.types[kinds[rule]])
        for rule, start, end, head in zip(*columns, strict=True)
    ]
    documents: list[list[Mention]] = [[] for _ in words.analysis.texts]
    reached: dict[str, int] = defaultdict(int)
    for mention in sorted(found, key=lambda mention: (mention.start, -mention.end)):
        if mention.start >= reached[mention.type]:
            reached[mention.type] = mention.end
            documents[words.document[mention.start]].append(mention)
    return [_with_short_names(mentions, words, number) for number, mentions in enumerate(documents)]


def _with_short_names(mentions: list[Mention], words: Words, document: int) -> list[Mention]:
    """The first word of a name stands for it wherever it has a capital, however it was tagged there."""
    names = [mention for mention in mentions if mention.is_name]
    firsts = {words.form[m.start]: m.type for m in names if m.end - m.start > 1 and words.tag[m.start] == "PROPN"}
    if not firsts:
        return mentions
    taken = {word for mention in names for word in range(mention.start, mention.end)}
    short = [
        Mention(firsts[words.form[word]], word, word + 1, word, True)
        for word in range(*words.analysis.words.documents[document : document + 2].tolist())
        if words.form[word] in firsts and word not in taken and words.text(word, word + 1).istitle()
    ]
    return sorted(mentions + short, key=lambda mention: (mention.start, -mention.end))


def _content(mention: Mention, words: Words, pack: Pack) -> list[str]:
    if synonym := pack.synonyms.get(" ".join(words.form[mention.start : mention.end])):
        return synonym.split()
    column = words.form if mention.is_name else words.lemma
    span = range(mention.start, mention.end)
    return [column[word] for word in span if words.tag[word] not in ("DET", "PUNCT", "ADP")] or [column[mention.head]]


def _is_replaced(mention: Mention, words: Words, pack: Pack) -> bool:
    """Whether a `same` statement lists another name before this one."""
    text = " ".join(words.form[mention.start : mention.end])
    return pack.synonyms.get(text, text) != text


def _keys(mention: Mention, content: list[str], words: Words) -> Iterator[str]:
    """The words by which a shorter mention may be known to be this one."""
    if not mention.is_name:
        yield words.lemma[mention.head]
        return
    yield from content
    if len(content) > 1:
        initials = "".join(word[0] for word in content)
        yield from (initials, initials[:-1]) if len(content) > 3 else (initials,)
        if words.form[mention.end : mention.end + 3 : 2] in (["(", ")"], ["[", "]"]):
            yield words.form[mention.end + 1]


def join_entities(mentions: list[Mention], words: Words, pack: Pack) -> None:
    """A mention is of the entity of a fuller one that has all its words, or whose acronym it is."""
    known: dict[tuple[str, str], list[tuple[set[str], list[Mention]]]] = defaultdict(list)
    fillers = {kind for schema in pack.schemas.values() for slot in schema.slots.values() for kind in slot.types}
    mentions = [mention for mention in mentions if mention.type in fillers]
    contents = {mention: _content(mention, words, pack) for mention in mentions}
    for mention in sorted(mentions, key=lambda mention: (-len(contents[mention]), _is_replaced(mention, words, pack))):
        content = contents[mention]
        keys = list(dict.fromkeys(_keys(mention, content, words)))
        wider = [entity for has, entity in known[mention.type, keys[0]][:_MOST_COMPARED] if has.issuperset(content)]
        if wider:
            mention.entity = min(wider, key=lambda entity: entity[0].start)
        else:
            for key in keys:
                known[mention.type, key].append(({*content, *keys}, mention.entity))
        mention.entity.append(mention)
