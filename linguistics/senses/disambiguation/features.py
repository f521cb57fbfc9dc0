"""The features of the supervised model: each joins something about a sense to something about its context."""

import numpy as np
from numpy.typing import NDArray

# These three lists are in the kernel's order.
CLASSES = ("sense", "synset", "kind", "lexfile", "proper")
SLOTS = ("none", "word", "-1", "+1", "-2", "+2", "-noun", "+noun", "-verb", "+verb", "-adj", "+adj")
ATTRIBUTES = ("lemma", "form", "pos", "cluster", "capital", "lexfile", "kind", "synset")

# `+noun.kind` is the kind of the likeliest synset of the next noun.
ENGLISH = """
sense word.form
sense -1.lemma
sense +1.lemma
sense -2.lemma
sense +2.lemma
sense -1.cluster
sense +1.cluster
sense +2.cluster
sense -1.pos +1.pos
sense +1.pos +2.pos
sense -noun.lemma
sense +noun.lemma
sense -verb.lemma
sense +verb.lemma
sense -noun.lexfile
sense +noun.lexfile
sense +noun.kind
sense +noun.cluster
sense -noun.cluster
synset +1.lemma
synset -1.lemma
synset +noun.lexfile
kind +1.lemma
kind -1.lemma
kind -verb.lemma
kind +noun.kind
lexfile -1.lemma
lexfile +1.lemma
lexfile +2.lemma
lexfile -1.cluster
lexfile +1.cluster
lexfile -verb.lemma
lexfile +verb.lemma
lexfile +noun.lexfile
lexfile -noun.lexfile
lexfile +noun.cluster
lexfile -noun.cluster
proper word.capital
"""

# Only what the languages share: synsets, and parts of speech.
SHARED = """
synset +noun.lexfile
synset -noun.lexfile
synset +noun.synset
synset -verb.synset
synset +1.pos
kind +noun.kind
kind -verb.synset
lexfile +noun.lexfile
lexfile -noun.lexfile
lexfile -verb.synset
"""


def compile_templates(text: str) -> NDArray[np.int32]:
    rows = []
    for line in text.strip().split("\n"):
        what, *parts = line.split()
        rows.append([CLASSES.index(what)])
        for slot, attribute in (part.split(".") for part in [*parts, "none.lemma", "none.lemma"][:2]):
            rows[-1] += [SLOTS.index(slot), ATTRIBUTES.index(attribute)]
    return np.array(rows, np.int32)
