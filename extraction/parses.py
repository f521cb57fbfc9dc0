"""Fills templates from the trees of a pack's own grammars, whose roles are slots."""

from collections.abc import Iterator
from pathlib import Path

from ..linguistics.errors import PesquisaError
from ..linguistics.language import Language
from ..linguistics.parsing.combinations import Combinations
from ..linguistics.parsing.grammar import Grammar
from ..linguistics.parsing.trees import Leaf, Tree
from .clauses import Argument
from .events import Candidate, Note, Partial, completed, unnoted
from .mentions import Mention
from .pack import Event
from .passage import Passage


def _head(node: Tree | Leaf) -> Leaf:
    """Of a node that has words."""
    return node if isinstance(node, Leaf) else next(word for head, word, _ in node.dependencies() if head is None)


class Parser:
    """A `grammar` statement. A phrase whose role is the template's name is an event; otherwise the sentence is one."""

    def __init__(self, event: Event, path: Path, language: Language) -> None:
        self.event, self._grammar = event, Grammar.load(path)
        self._weights = Combinations.of(language.code, resources=language.resources)
        slots = event.schema.slots
        fillable = [name for name in slots if not slots[name].choices]
        if chosen := sorted(self._grammar._roles.intersection(slots).difference(fillable)):
            problem = f"{path.name} has the role {chosen[0]}, and words cannot fill a slot of choices"
            raise PesquisaError("bad-rule", problem, f"Add `; set {chosen[0]} = ...` here instead", event.place)
        if self._grammar._roles.isdisjoint(fillable):
            remedy = f"Mark the phrases that fill them, as in {next(iter(fillable), 'slot')}:NP"
            raise PesquisaError("bad-rule", f"{path.name} has no role named after a slot", remedy, event.place)

    def replace(self, passage: Passage, partials: list[Partial], note: Note) -> list[Partial]:
        """In a sentence that the grammar parses, its events replace those that other rules found for its template."""
        parsed, found, words = set(), [], passage.words
        for span, forest in self._grammar._forests(words.analysis, words.document[passage.span.start]):
            for tree in forest.best(combinations=self._weights):
                parsed.add(span)
                found += filter(None, (completed(passage, p, note) for p in self._events(passage, span.start, tree)))
            if not forest and note is not unnoted:
                note(self.event, span.start, forest.failure)

        def stays(partial: Partial) -> bool:
            is_rival = partial.schema is self.event.schema and partial.event.grammar is None
            return not (is_rival and words.sentence_of(partial.trigger) in parsed)

        return [*filter(stays, partials), *found]

    def _events(self, passage: Passage, first: int, root: Tree) -> Iterator[Partial]:
        """Fills outside every marked phrase, such as a subject that two verbs share, go to each event."""
        schema = self.event.schema
        fills: dict[Tree | Leaf, list[tuple[str, Tree | Leaf]]] = {root: []}
        stack = [(root, root)]
        while stack:
            tree, owner = stack.pop()
            for at, child in enumerate(tree.children):
                if isinstance(child, Tree) and not child.leaves():
                    continue
                if (role := tree.role(at)) == schema.name:
                    fills[child] = []
                elif role in schema.slots:
                    fills[owner].append((role, child))
                if isinstance(child, Tree):
                    stack.append((child, child if role == schema.name else owner))
        shared = fills.pop(root)
        for phrase, own in (fills or {root: []}).items():
            trigger = first + _head(phrase).start
            partial = Partial(self.event, trigger, passage.clauses.modality(trigger))
            for name, node in sorted([*shared, *own], key=lambda fill: _head(fill[1]).start):
                mentions = self._mentions(passage, name, first, node)
                partial.slots.setdefault(name, []).extend(Candidate(mention, self.event.name) for mention in mentions)
            if partial.slots:
                yield partial

    def _mentions(self, passage: Passage, slot: str, first: int, node: Tree | Leaf) -> list[Mention]:
        """Those of the slot's types, if the phrase has any. Otherwise the phrase: the grammar has the last word."""
        leaves = [node] if isinstance(node, Leaf) else node.leaves()
        phrase = Argument("subject", first + leaves[0].start, first + leaves[-1].end, first + _head(node).end - 1)
        types = self.event.schema.slots[slot].types
        return (passage.holders(phrase, types) if types else []) or [Mention("", *phrase[1:])]
