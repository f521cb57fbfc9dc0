"""Measures the grammars: noun groups against CoNLL-2000, and pairs against treebank dependencies.

    python benchmarks/syntax.py DATA

Everything is analysed from raw text, a sentence at a time, and words are aligned by their offsets.
"""

import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from pesquisa.linguistics import Analysis, Analyzer
from pesquisa.linguistics.parsing.combinations import Combinations
from pesquisa.linguistics.tags import UPOS
from pesquisa.linguistics.textfiles import read_text
from pesquisa.linguistics.treebank import Sentence, gold_analysis, read_conllu

CONTENT = ("NOUN", "PROPN", "VERB", "ADJ")
PAIRED = ("nsubj", "obj", "iobj", "obl", "nmod", "amod", "compound", "flat", "acl", "xcomp")
ROLES = {"nsubj": "subject", "nsubj:pass": "passive_subject", "obj": "object"}
Place = tuple[int, int]  # a text, and an offset in it
Pairs = dict[frozenset[Place], str]


def scores(found: set, wanted: set) -> str:
    right = len(found & wanted)
    precision, recall = right / max(len(found), 1), right / max(len(wanted), 1)
    return f"precision {precision:.1%}  recall {recall:.1%}  F1 {2 * right / max(len(found) + len(wanted), 1):.1%}"


def places(analysis: Analysis) -> list[Place]:
    return list(zip(analysis.words.owners().tolist(), analysis.words.start.tolist(), strict=True))


def noun_groups(path: Path) -> tuple[set, set]:
    """Ours and the file's. Relative pronouns are noun groups there, and a class of their own here."""
    texts, wanted = [], set()
    for block in read_text(path).strip().split("\n\n"):
        text, spans = "", []
        for form, _, chunk in (line.split() for line in block.split("\n")):
            form = {"-LRB-": "(", "-RRB-": ")", "-LCB-": "{", "-RCB-": "}", "``": '"', "''": '"'}.get(form, form)
            text += " " * bool(text and form != "n't" and not form.startswith("'"))
            if chunk == "B-NP":
                spans.append([len(text), 0])
            text += form.replace("\\/", "/")
            if chunk.endswith("-NP"):
                spans[-1][1] = len(text)
        wanted.update((len(texts), *span) for span in spans)
        texts.append(text)
    analysis = Analyzer("en", stages=["syntax"]).analyze(texts)
    chunks, starts = analysis.chunks, places(analysis)
    return {
        (*starts[start], int(analysis.words.end[end - 1]))
        for start, end, label in zip(chunks.start, chunks.end, chunks.label, strict=True)
        if analysis.vocabulary.strings[label] in ("NP", "REL")
    }, wanted


def dependencies(sentence: Sentence) -> Iterator[tuple[int, int, str]]:
    """Links between content words. As in enhanced UD, conjuncts share a link and a relative stands for its noun."""
    words = sentence.words
    subjects = {word.head - 1 for word in words if word.deprel.startswith("nsubj")}
    conjuncts = {at: [at] for at in range(len(words))}
    for at, word in enumerate(words):
        if word.deprel == "conj":
            conjuncts[word.head - 1].append(at)
    relatives = [word for word in words if "Rel" in word.feats and word.upos == "PRON" and word.head > 0]
    roles = {word.head - 1: word.deprel for word in relatives}
    for at, word in enumerate(words):
        if word.deprel.partition(":")[0] in PAIRED:
            heads = [word.head - 1]
            if word.deprel.startswith("nsubj"):
                heads += [other for other in conjuncts[word.head - 1][1:] if other not in subjects]
            role = roles.get(at, word.deprel) if word.deprel.startswith("acl") else word.deprel
            for head in heads:
                for dependent in conjuncts[at]:
                    if words[head].upos in CONTENT and words[dependent].upos in CONTENT:
                        yield head, dependent, role if "VERB" in (words[head].upos, word.upos) else ""


def pairs(
    sentences: list[Sentence], lang: str, stage: str = "attachment", resources: str | None = None
) -> tuple[Pairs, Pairs, Analysis]:
    """Ours and the treebank's, with their labels. They have no direction: ours turn `polluted river` round."""
    gold = gold_analysis([replace(sentence, document=str(n)) for n, sentence in enumerate(sentences)], lang)
    at, wanted = places(gold), {}
    for first, sentence in zip(gold.sentences.tolist(), sentences, strict=False):
        for head, dependent, role in dependencies(sentence):
            wanted[frozenset((at[first + head], at[first + dependent]))] = ROLES.get(role, "")
    analysis = Analyzer(lang, stages=[stage], resources=resources).analyze(gold.texts)
    at, found, relations = places(analysis), {}, analysis.relations
    for head, dependent, number in zip(relations.head, relations.dependent, relations.label, strict=True):
        label = analysis.vocabulary.strings[number]
        if label not in ("conjunct", "apposition") and all(
            UPOS[tag] in CONTENT for tag in analysis.upos[[head, dependent]]
        ):
            found[frozenset((at[head], at[dependent]))] = label
    return found, wanted, analysis


def report(name: str, found: Pairs, wanted: Pairs) -> None:
    print(f"{name} pairs: {scores(set(found), set(wanted))}")
    for label, count in Counter(found.values()).most_common():
        right = sum(pair in wanted for pair in found if found[pair] == label)
        print(f"  {label:16}{count:6} pairs, {right / count:.1%} of them in the treebank")
    for label in ("subject", "object"):
        ours, theirs = ({pair for pair in side if side[pair] == label} for side in (found, wanted))
        print(f"  {label} recall, with its label: {len(ours & theirs) / max(len(theirs), 1):.1%}")


def main(data: Path) -> None:
    print(f"en_conll2000 noun groups: {scores(*noun_groups(data / 'treebanks/en_conll2000/test.txt.gz'))}")
    for name in ("en_ewt", "es_ancora_ud", "es_gsd"):
        sentences = list(read_conllu(data / "treebanks" / name / "eval.conllu.gz"))
        report(name, *pairs(sentences, name[:2])[:2])
        found, wanted, _ = pairs(sentences, name[:2], "syntax")
        print(f"  the cascade alone: {scores(set(found), set(wanted))}")
        with TemporaryDirectory() as folder:
            Combinations.from_variants([[[("-", "-", "-")]]]).save(Path(folder, name[:2], "models/combinations"))
            found, wanted, _ = pairs(sentences, name[:2], resources=folder)
        print(f"  attachment by its cues, with no weights: {scores(set(found), set(wanted))}")


if __name__ == "__main__":
    main(Path(sys.argv[1])) if len(sys.argv) == 2 else sys.exit(__doc__)
