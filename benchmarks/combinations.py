"""The mean rank of the treebank's attachments among a sentence's variants: 0% if always first, 50% by chance.

python benchmarks/combinations.py DATA
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from pesquisa.linguistics import Analyzer
from pesquisa.linguistics.language import Language
from pesquisa.linguistics.parsing.combinations.groups import Groups
from pesquisa.linguistics.parsing.combinations.stage import Stage, settings_of
from pesquisa.linguistics.parsing.combinations.table import Array
from pesquisa.linguistics.treebank import Sentence, gold_analysis, read_conllu

MOST_VARIANTS = 1_000_000


def correct(groups: Groups, sentences: list[Sentence], gold: Array, offsets: Array) -> Array:
    """Marks each candidate that holds the treebank's head of its group; after a copula, that is the subject."""
    words, chunks = groups.analysis.words, groups.analysis.chunks
    texts = words.owners()[groups.word]
    start, end = words.start[chunks.start[groups.chunk]], words.end[chunks.end[groups.chunk] - 1]
    wanted = np.full(len(groups.phrase), -1)
    for row, phrase in enumerate(groups.phrase):
        lines, places = sentences[texts[phrase]].words, offsets[gold[texts[phrase]] : gold[texts[phrase] + 1]]
        at = int(places.searchsorted(words.start[groups.word[phrase]], "right")) - 1
        while lines[at].head and start[phrase] <= places[lines[at].head - 1] < end[phrase]:
            at = lines[at].head - 1
        roles = {line.deprel: number for number, line in enumerate(lines) if line.head == at + 1}
        if (head := roles.get("nsubj", -1) if "cop" in roles else lines[at].head - 1) >= 0:
            wanted[row] = places[head]
    return (start[groups.head] <= wanted[groups.row]) & (wanted[groups.row] < end[groups.head])


def variants(groups: Groups, candidates: Array, scores: Array) -> Array | None:
    """The sums of `scores` for each way to attach all of a sentence's groups without crossing; None if too many."""
    covered, sums = np.zeros(1, np.int64), np.zeros((1, scores.shape[1]))  # bit b: the phrase b back is passed over
    for row in np.unique(groups.row[candidates]):
        own = candidates[groups.row[candidates] == row]
        variant, choice = np.nonzero(covered[:, None] >> groups.back[own] & 1 == 0)
        if len(variant) > MOST_VARIANTS:
            return None
        covered = ((covered[variant] | (1 << groups.back[own[choice]]) - 2) << min(groups.steps[row], 16)) & 0xFFFF
        sums = sums[variant] + scores[own[choice]]
    return sums


def report(name: str, sentences: list[Sentence]) -> None:
    lang = name[:2]
    gold = gold_analysis([replace(sentence, document=str(n)) for n, sentence in enumerate(sentences)], lang)
    analysis = Analyzer(lang, stages=["syntax"]).analyze(gold.texts)
    groups = Groups(analysis)
    cues, weights = groups.scores(settings_of(lang)), Stage(Language(lang), analysis.vocabulary).weights(groups)
    orders = {
        "no weights": np.zeros(len(cues)),
        "nearest head": -groups.back,
        "cascade": groups.linked,
        "cascade, then nearest": 1000 * groups.linked - groups.back,
        "weights alone": weights,
        "cues alone": cues,
        "cues and weights": cues + weights,
    }
    wrong = ~correct(groups, sentences, gold.words.documents, gold.words.start)
    scores, texts = np.column_stack([wrong, *orders.values()]), analysis.words.owners()[groups.word[groups.head]]
    ambiguous, unlisted, sizes, ranks, firsts = 0, 0, [], [], []
    for text in np.unique(texts):
        sums = variants(groups, np.flatnonzero(texts == text), scores)
        unlisted += sums is None
        ambiguous += sums is None or len(sums) > 1
        if sums is not None and len(sums) > 1 and not sums[:, 0].all():
            margins = sums[:, 1:] - sums[sums[:, 0].argmin(), 1:]
            ahead, level = (margins > 1e-9).sum(axis=0), (abs(margins) <= 1e-9).sum(axis=0)
            ranks.append((ahead + (level - 1) / 2) / (len(sums) - 1))  # a tie counts at its mean position
            firsts.append((ahead == 0) / level)
            sizes.append(len(sums))
    print(f"{name}: {len(sentences):,} sentences, {ambiguous:,} with several variants ({unlisted} too many to list)")
    print(f"  the treebank's is among those of {len(ranks):,}, which have a median of {np.median(sizes):.0f}")
    for order, rank, first in zip(orders, np.mean(ranks, axis=0), np.mean(firsts, axis=0), strict=True):
        print(f"  {order:24}mean rank {rank:5.1%}  first in {first:.1%}")


def main(data: Path) -> None:
    for name in ("en_ewt", "es_ancora_ud", "es_gsd"):
        report(name, list(read_conllu(data / "treebanks" / name / "eval.conllu.gz")))


if __name__ == "__main__":
    main(Path(sys.argv[1])) if len(sys.argv) == 2 else sys.exit(__doc__)
