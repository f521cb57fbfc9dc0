import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from ...linguistics.errors import PesquisaError
from .. import options

if TYPE_CHECKING:
    from ...linguistics.senses import WordNet


def _described(wordnet: "WordNet", word: str, synset: str) -> dict[str, Any]:
    return {
        "synset": synset,
        "lemmas": wordnet.lemmas(synset),
        "gloss": wordnet.gloss(synset),
        "key": wordnet.sense_key(word, synset) if wordnet.language.code == "en" else None,
        "relations": wordnet.relations(synset),
    }


def _show(wordnet: "WordNet", sense: dict[str, Any]) -> None:
    print(f"{sense['synset']}  {', '.join(sense['lemmas'])}" + (f"  [{sense['key']}]" if sense["key"] else ""))
    if sense["gloss"]:
        print(f"    {sense['gloss']}")
    for relation, synsets in sense["relations"].items():
        names = [next(iter(wordnet.lemmas(synset)), synset) for synset in synsets[:8]]
        print(f"    {relation}: {', '.join(names)}" + (f" and {len(synsets) - 8} more" if len(synsets) > 8 else ""))


def main(
    word: Annotated[str, Argument(help="A word, a multiword entry, a synset such as 02958343-n, or a sense key.")],
    lang: Annotated[str, Option(metavar="L", help="es or en.")],
    pos: Annotated[str | None, Option(help="Only the senses that are n, v, a or r.")] = None,
    kinds: Annotated[bool, Option("--kinds", help="List the lemmas that name a kind of it.")] = False,
    similarity: Annotated[str | None, Option(metavar="WORD", help="Print how like this word it is.")] = None,
    translate: Annotated[str | None, Option(metavar="L", help="Print its weighted translations.")] = None,
    resources: Annotated[Path | None, Option(metavar="DIR", help="Your own wordnets and synonyms.")] = None,
    as_json: options.AsJson = False,
) -> None:
    """Look a word up in WordNet: its senses, synonyms, glosses and relations."""
    from ...linguistics.language import Language
    from ...linguistics.senses import Translator, WordNet

    if kinds + (similarity is not None) + (translate is not None) > 1:
        raise PesquisaError("bad-option", "--kinds, --similarity and --translate exclude each other", "Give one")
    wordnet = WordNet(Language(lang, resources))
    if translate is not None:
        found = Translator(wordnet.language, Language(translate, resources)).translate(word, _UPOS.get(pos or ""))
        result, lines = dict(found), [f"{weight:.2f}  {lemma}" for lemma, weight in found]
    elif kinds:
        result = lines = wordnet.kinds_of(_find(wordnet, word, pos)[0])
    elif similarity is not None:
        result = wordnet.similarity(_find(wordnet, word, pos)[0], _find(wordnet, similarity, pos)[0])
        lines = [f"{result:.3f}"]
    else:
        lemma, synsets = _find(wordnet, word, pos)
        result, lines = [_described(wordnet, lemma, synset) for synset in synsets], []
        for sense in result * (not as_json):
            _show(wordnet, sense)
    for line in [json.dumps(result, ensure_ascii=False)] if as_json else lines:
        print(line)


_UPOS = {"n": "NOUN", "v": "VERB", "a": "ADJ", "r": "ADV"}


def _find(wordnet: "WordNet", word: str, pos: str | None) -> tuple[str, list[str]]:
    """The synset that the word names, or its lemma; and the synsets of that."""
    from ...linguistics.lexicon import Lexicon

    if synset := word if word in wordnet else wordnet.synset_of_key(word):
        return synset, [synset]
    for lemma in [word, *(reading.lemma for reading in Lexicon(wordnet.language).readings(word or " "))]:
        if synsets := wordnet.synsets(lemma, pos):
            return lemma, synsets
    raise PesquisaError("unknown-sense", f"'{word}' is not in the wordnet", "Check its spelling, --lang and --pos")
