"""The synsets of WordNet 3.0, which every language shares: their names, relations and topic vectors."""

import re
from collections.abc import Iterator
from functools import cache

from ...language import Language
from ...tables import Tables

POS = "nvar"
POS_OF_UPOS = {"NOUN": 0, "PROPN": 0, "VERB": 1, "AUX": 1, "ADJ": 2, "ADV": 3}
POS_UNIT = 100_000_000  # a synset's id is its part of speech times this, plus its offset

# Princeton's pointer symbols and our names, which are those of WN-LMF where it has one. Tables store the place.
POINTERS = {
    "@": "hypernym", "~": "hyponym", "@i": "instance_hypernym", "~i": "instance_hyponym",
    "%p": "mero_part", "#p": "holo_part", "%m": "mero_member", "#m": "holo_member",
    "%s": "mero_substance", "#s": "holo_substance", ";c": "domain_topic", "-c": "has_domain_topic",
    ";r": "domain_region", "-r": "has_domain_region", ";u": "exemplifies", "-u": "is_exemplified_by",
    "!": "antonym", "+": "derivation", "\\": "pertainym", "<": "participle", "&": "similar", "^": "also",
    "=": "attribute", "*": "entails", ">": "causes", "$": "verb_group",
}  # fmt: skip
RELATIONS = tuple(POINTERS.values())
INVERSE = {RELATIONS[at]: RELATIONS[at ^ 1] for at in range(RELATIONS.index("antonym"))} | {
    name: name for name in ("antonym", "derivation", "similar", "attribute", "verb_group")
}
TARGET_BITS = 17  # a link packs its target, then 5 bits of relation, then 5 for each word that a lexical link joins


class Synsets:
    """Synsets are numbered in order of part of speech and offset."""

    def __init__(self) -> None:
        tables = Tables(Language("en").shipped("compiled/synsets"), "Install Pesquisa again")
        self.ids, self.first, self.links = tables["ids"], tables["first"], tables["links"]
        self.lexfile, self.kind, self.vectors = tables["lexfile"], tables["kind"], tables["vectors"]
        self.lexfiles: list[str] = tables.meta["lexfiles"]

    def __len__(self) -> int:
        return len(self.ids)

    def name(self, number: int) -> str:
        pos, offset = divmod(self.ids.item(number), POS_UNIT)
        return f"{offset:08}-{POS[pos]}"

    def number(self, name: str) -> int:
        """-1 if there is none of that name. A satellite adjective may end in `-s`."""
        if not re.fullmatch(r"[0-9]{8}-[nvars]", name):
            return -1
        wanted = self.ids.dtype.type(POS.index(name[-1].replace("s", "a")) * POS_UNIT + int(name[:8]))
        at = int(self.ids.searchsorted(wanted))
        return at if at < len(self.ids) and self.ids[at] == wanted else -1

    def pointers(self, number: int) -> Iterator[tuple[str, int, int, int]]:
        """Relation, target, and which English word of each the link joins, from 1; 0 if it joins the synsets."""
        for link in self.links[self.first.item(number) : self.first.item(number + 1)].tolist():
            rest, target = divmod(link, 1 << TARGET_BITS)
            yield RELATIONS[rest & 31], target, rest >> 5 & 31, rest >> 10


@cache
def shipped_synsets() -> Synsets:
    return Synsets()
