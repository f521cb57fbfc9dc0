"""The closed inventories that an analysis stores as integers. Models store the same integers: only append."""

from functools import cache

UPOS = (
    "X", "NOUN", "PROPN", "VERB", "AUX", "ADJ", "ADV", "PRON", "DET", "ADP", "NUM", "CCONJ", "SCONJ", "PART", "INTJ",
    "PUNCT", "SYM",
)  # fmt: skip
UPOS_NUMBER = {name: number for number, name in enumerate(UPOS)}

_FEATURES = {
    "Gender": "Masc Fem Neut",
    "Number": "Sing Plur",
    "Person": "1 2 3",
    "Mood": "Ind Sub Imp Cnd",
    "Tense": "Pres Past Imp Fut",
    "VerbForm": "Fin Inf Ger Part",
    "Case": "Nom Acc Dat Gen Com",
    "PronType": "Prs Dem Rel Int Art Ind Neg Tot",
    "Definite": "Def Ind",
    "Degree": "Cmp Sup Abs",
    "NumType": "Card Ord",
    "Poss": "Yes",
    "Reflex": "Yes",
    "Polarity": "Neg",
    "Voice": "Pass",
}
_PAIRS = [(name, value) for name, values in _FEATURES.items() for value in values.split()]
FEATURE_BIT = {f"{name}={value}": 1 << bit for bit, (name, value) in enumerate(_PAIRS)}
FEATURE_MASK = {name: sum(FEATURE_BIT[f"{name}={v}"] for v in values.split()) for name, values in _FEATURES.items()}

ENTITIES = ("", "PER", "ORG", "LOC", "MISC", "NUMBER", "DATE", "TIME", "MONEY", "PERCENT", "QUANTITY")
ENTITY_NUMBER = {name: number for number, name in enumerate(ENTITIES)}


@cache
def feature_bits(feats: str) -> int:
    """The bit set of a CoNLL-U FEATS value such as `Case=Acc,Dat|Number=Sing`. Features we do not keep are dropped."""
    bits = 0
    for item in feats.split("|"):
        name, _, values = item.partition("=")
        for value in values.split(","):
            bits |= FEATURE_BIT.get(f"{name}={value}", 0)
    return bits


@cache
def feature_text(bits: int) -> str:
    """The CoNLL-U FEATS value of a bit set."""
    values: dict[str, list[str]] = {}
    for name, value in sorted(_PAIRS, key=lambda pair: (pair[0].lower(), pair[1])):
        if bits & FEATURE_BIT[f"{name}={value}"]:
            values.setdefault(name, []).append(value)
    return "|".join(f"{name}={','.join(found)}" for name, found in values.items()) or "_"
