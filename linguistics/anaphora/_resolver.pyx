"""Resolves the anaphors of each text from left to right, and learns the weights by doing the same.

An anaphor is compared with a bounded number of mentions, so time is linear in the text.
"""

from libc.math cimport expf, fabsf, sqrtf
from libc.stdlib cimport abs, calloc, free, malloc
from libc.string cimport memcpy, memset

import numpy as np

from ..tags import FEATURE_BIT

cdef enum:  # as in `tags.UPOS`, and then the edge of a sentence
    X, NOUN, PROPN, VERB, AUX, ADJ, ADV, PRON, DET, ADP, NUM, CCONJ, SCONJ, PART, INTJ, PUNCT, SYM, EDGE, TAGS

cdef enum:
    PER = 1, ORG = 2, LOC = 3  # as in `tags.ENTITIES`
    PERSON = 1, GROUP = 2, PLACE = 3, TIME = 4
    MASCULINE = 1, FEMININE = 2, NEUTER = 3, SINGULAR = 1, PLURAL = 2
    SHAPES = TAGS + 4, WORDS = 128, LEMMAS = 640, CLUSTERS = 1024, ENDINGS = 128
    UNKNOWN = -2  # in place of the chain that an anaphor should join: -1 is none, and -3 one that is not given
    WINDOW = 48, AHEAD = 6, FARTHEST = 160  # candidates before and after an anaphor; mentions looked at for them
    CACHED = 256

cdef enum Cue:  # as in `words.CUES`
    personal = 1, clitic = 1 << 1, dative = 1 << 2, possessive = 1 << 3, demonstrative = 1 << 4, reflexive = 1 << 5
    weak = 1 << 6, oblique = 1 << 7, masculine = 1 << 8, feminine = 1 << 9, neuter = 1 << 10, singular = 1 << 11
    plural = 1 << 12, person = 1 << 13, group = 1 << 14, place = 1 << 15, time = 1 << 16, impersonal = 1 << 17
    inward = 1 << 18, speech = 1 << 19, copula = 1 << 20, relative = 1 << 21, definite = 1 << 22, pointing = 1 << 23
    genitive = 1 << 24, comma = 1 << 25, quote = 1 << 26, opening = 1 << 27, closing = 1 << 28, stop = 1 << 29
    marker = 1 << 30

cdef enum Mark:  # as in `Words._marks`
    is_subject = 1, is_object = 2, follows_subject = 4, precedes_subject = 8, has_object = 16, in_date = 32, joined = 64

cdef struct Form:
    int cues, word, lower, initial, acronym, ending

cdef struct Lemma:
    int cues, number, lower, cluster

cdef unsigned long long MASC = FEATURE_BIT["Gender=Masc"], FEM = FEATURE_BIT["Gender=Fem"]
cdef unsigned long long SING = FEATURE_BIT["Number=Sing"], PLUR = FEATURE_BIT["Number=Plur"]
cdef unsigned long long THIRD = FEATURE_BIT["Person=3"], POSS = FEATURE_BIT["Poss=Yes"], SUB = FEATURE_BIT["Mood=Sub"]
cdef unsigned long long FIN = FEATURE_BIT["VerbForm=Fin"], INF = FEATURE_BIT["VerbForm=Inf"]
cdef unsigned long long NONFINITE = INF | FEATURE_BIT["VerbForm=Ger"]
cdef unsigned long long PRES = FEATURE_BIT["Tense=Pres"], PAST = FEATURE_BIT["Tense=Past"]
cdef unsigned long long IMP = FEATURE_BIT["Tense=Imp"]

include "mentions.pxi"
include "clauses.pxi"
include "rules.pxi"
include "features.pxi"
include "network.pxi"

SHAPE = (ROWS, WIDTH)
SIZES = {"tags": TAGS, "words": WORDS, "lemmas": LEMMAS, "clusters": CLUSTERS, "endings": ENDINGS}

cdef struct Candidate:
    int index, root
    float chance
    float sums[WIDTH]
    Features pair

cdef struct Ranking:
    Network net
    Candidate candidates[WINDOW + AHEAD + 1]
    int size
    float anaphor[WIDTH]
    float vectors[CACHED][WIDTH]  # the sums of recent candidates' own features
    Features described[CACHED]
    long long holds[CACHED]
    const int *bounds  # each sentence's first word
    const int *chains  # while learning: the right chain of each word, and the one that each anaphor should join
    const int *wanted
    const float *thresholds


cdef inline void enter(Text *t, Ranking *r, Mention *m) noexcept nogil:
    t.start, t.stop = r.bounds[m.sentence], r.bounds[m.sentence + 1]


cdef inline int subject_entity(Text *t, int clause) noexcept nogil:
    cdef int subject = subject_of(t, clause)
    return entity(t, subject) if subject >= 0 else -1


cdef void consider(Text *t, Ranking *r, long long base, int index, int other, Between *between) noexcept nogil:
    cdef Candidate *c = r.candidates + r.size
    cdef Mention *m = t.mentions + other
    cdef int slot = other % CACHED, j
    if r.holds[slot] != base + other:
        r.holds[slot] = base + other if other < index else -1  # a later mention's role may still change
        r.described[slot].count, r.described[slot].base = 0, CANDIDATE_ROWS
        enter(t, r, m)
        describe_candidate(t, m, r.described + slot)
        drop_some(&r.net, r.described + slot)
        memset(r.vectors[slot], 0, sizeof(r.anaphor))
        gather(&r.net, r.described + slot, 0, r.vectors[slot])
    c.index, c.root, c.pair.count, c.pair.base = other, entity(t, other), 0, PAIR_ROWS
    describe_pair(t, index, other, c.root, between, &c.pair)
    for j in range(WIDTH):
        c.sums[j] = r.anaphor[j] + r.vectors[slot][j]
    gather(&r.net, &c.pair, 0, c.sums)
    c.chance = weigh(&r.net, RANK_OUTPUT, c.sums)
    r.size += 1
    between.rivals += 1
    between.subjects += role_of(t, m) == SUBJECT and not m.apposed
    between.persons += t.mentions[c.root].seen_sort == PERSON and not m.apposed


cdef void collect(Text *t, Ranking *r, long long base, int index, int namesake) noexcept nogil:
    """Scores the mentions that pass the constraints: the nearest before the anaphor, and a few after a pronoun."""
    cdef Mention *m = t.mentions + index
    cdef Mention *other
    cdef Between between = Between(0, 0, 0, subject_entity(t, m.clause), -1, -1, -1, t.speaker)
    cdef int at, clause = m.clause, barred = barred_entity(t, m)
    cdef int most = WINDOW // 2 if m.kind == DESCRIPTION else WINDOW
    between.outer = subject_entity(t, t.clauses[clause].outer)
    for _ in range(DEEPEST):
        if t.clauses[clause].attachment in (MAIN, RESUMED) or t.clauses[clause].outer < 0:
            break
        clause = t.clauses[clause].outer
    between.main = subject_entity(t, clause)
    between.speaker = entity(t, t.speaker) if t.speaker >= 0 else -1
    between.previous = subject_entity(t, t.clauses[clause].previous)
    r.size = 0
    for at in range(index - 1, max(index - FARTHEST, -1), -1):
        other = t.mentions + at
        if other.noun < 0 or other.kind == REFLEXIVE or not compatible(t, m, other) or entity(t, at) == barred:
            continue
        if m.kind != DESCRIPTION or at == namesake or may_describe(t, m, other):
            consider(t, r, base, index, at, &between)
            namesake = -1 if at == namesake else namesake
            if r.size == most:
                break
    if namesake >= 0 and compatible(t, m, t.mentions + namesake):
        consider(t, r, base, index, namesake, &between)
    between.rivals = between.subjects = between.persons = 0
    if m.kind in (PERSONAL, POSSESSIVE, DATIVE):
        for at in range(index + 1 + (m.kind == POSSESSIVE), min(index + 1 + AHEAD, t.size)):
            other = t.mentions + at
            if other.sentence == m.sentence and other.noun >= 0 and compatible(t, m, other):
                if other.role in (SUBJECT, LATE_SUBJECT) or other.label == PER or m.kind == DATIVE:
                    consider(t, r, base, index, at, &between)


cdef float normalise(Ranking *r, float nothing) noexcept nogil:
    """Turns the scores into probabilities, and gives that of having no antecedent."""
    cdef float best = nothing, total
    cdef int k
    for k in range(r.size):
        best = max(best, r.candidates[k].chance)
    total = nothing = expf(nothing - best)
    for k in range(r.size):
        r.candidates[k].chance = expf(r.candidates[k].chance - best)
        total += r.candidates[k].chance
    for k in range(r.size):
        r.candidates[k].chance /= total
    return nothing / total


cdef int likeliest(Ranking *r, float threshold) noexcept nogil:
    """The likeliest mention of the entity whose mentions are likeliest together, or -1."""
    cdef float best = threshold, total, single = 0
    cdef int k, j, found = -1
    for k in range(r.size):
        if r.candidates[k].chance * 8 > threshold:
            total = 0
            for j in range(r.size):
                if r.candidates[j].root == r.candidates[k].root:
                    total += r.candidates[j].chance
            if total > best or total == best and r.candidates[k].chance > single:
                best, single, found = total, r.candidates[k].chance, r.candidates[k].index
    return found


cdef inline bint is_right(Text *t, Ranking *r, int index, int wanted) noexcept nogil:
    return wanted >= 0 and r.chains[t.mentions[index].noun] == wanted


cdef void learn_ranking(Text *t, Ranking *r, int wanted, Features *anaphor) noexcept nogil:
    """Raises the joint probability of the right candidates, or that of none."""
    cdef float gradient[WIDTH]
    cdef float shared[WIDTH]
    cdef float right = 0, error
    cdef Candidate *c
    cdef Features *own
    cdef int k, j
    for k in range(r.size):
        if is_right(t, r, r.candidates[k].index, wanted):
            right += r.candidates[k].chance
    if wanted != -1 and right < 1e-12:
        return
    memset(shared, 0, sizeof(shared))
    for k in range(r.size):
        c = r.candidates + k
        error = c.chance - (c.chance / right if is_right(t, r, c.index, wanted) else 0)
        if fabsf(error) > 0.002:
            propagate(&r.net, RANK_OUTPUT, c.sums, error, gradient)
            own = r.described + c.index % CACHED
            descend(&r.net, c.pair.rows, c.pair.count, 0, gradient)
            descend(&r.net, own.rows, own.count, 0, gradient)
            for j in range(WIDTH):
                shared[j] += gradient[j]
    descend(&r.net, anaphor.rows, anaphor.count, ANAPHOR_ROWS, shared)


cdef int choose(Text *t, Ranking *r, long long base, int index, int namesake) noexcept nogil:
    """A gate says how likely the anaphor is to refer at all; if it may, its candidates compete with that."""
    cdef Mention *m = t.mentions + index
    cdef Features f
    cdef float sums[WIDTH]
    cdef float gradient[WIDTH]
    cdef int wanted = r.wanted[m.head] if r.wanted else UNKNOWN
    cdef float threshold = r.thresholds[m.kind]
    f.count = f.base = 0
    describe_anaphor(t, index, namesake, &f)
    drop_some(&r.net, &f)
    memset(sums, 0, sizeof(sums))
    gather(&r.net, &f, GATE_ROWS, sums)
    cdef float gate = weigh(&r.net, GATE_OUTPUT, sums), refers = 1 / (1 + expf(-gate))
    if wanted != UNKNOWN:
        propagate(&r.net, GATE_OUTPUT, sums, refers - (wanted != -1), gradient)
        descend(&r.net, f.rows, f.count, GATE_ROWS, gradient)
    if refers < threshold / 4 and wanted < 0:
        return -1
    memset(r.anaphor, 0, sizeof(r.anaphor))
    gather(&r.net, &f, ANAPHOR_ROWS, r.anaphor)
    collect(t, r, base, index, namesake)
    normalise(r, -gate)
    if wanted >= -1:
        learn_ranking(t, r, wanted, &f)
    return likeliest(r, threshold)


cdef void resolve_text(Text *t, Ranking *r, Memory *memory, int *antecedent, int *chain) noexcept nogil:
    cdef int index, found, namesake, lemma
    cdef Mention *m
    memory.long_count, t.speaker = 0, -1
    for index in range(t.size):
        m, found, namesake = t.mentions + index, -1, -1
        enter(t, r, m)
        if m.apposed:
            join(t, index, m.local)
        if m.noun >= 0:
            lemma = t.lemmas[t.lemma[m.head]].lower
            if m.kind == DESCRIPTION and memory.by_lemma[lemma] >= memory.base:
                namesake = memory.by_lemma[lemma] - memory.base
            memory.by_lemma[lemma] = memory.base + index
        if m.kind == NAME:
            found = link_name(t, memory, index)
        elif m.kind == REFLEXIVE:
            found = bind_reflexive(t, index)
        elif may_refer(t, m, namesake):
            found = choose(t, r, memory.base, index, namesake)
        if found >= 0:
            join(t, index, found)
            antecedent[m.head] = t.mentions[found].noun
            if m.noun < 0:
                m.noun = t.mentions[found].noun
        if m.noun >= 0:
            count_mention(t, index)
    for index in range(t.size):
        m = t.mentions + entity(t, index)
        if m != t.mentions + index:
            chain[t.mentions[index].head] = chain[m.head] = m.head
    memory.base += t.size


cdef class Batch:
    """The columns of an analysis that has some words, with the rows of `words.Words` for its forms and lemmas."""

    cdef const int[::1] form, lemma, sentences, firsts, name_at, name_start, name_end, name_label, name_value
    cdef const unsigned char[::1] upos, marks
    cdef const unsigned long long[::1] feats
    cdef const int[:, ::1] forms, lemmas
    cdef bint head_first, drops_subjects
    cdef int strings, longest

    def __init__(self, analysis, upos, marks, forms, lemmas, head_first, drops_subjects):
        names, documents = analysis.names, analysis.words.documents
        self.form, self.lemma, self.upos, self.feats, self.sentences = map(
            np.ascontiguousarray,
            (analysis.words.form, analysis.lemma, upos, analysis.feats, analysis.sentences),
        )
        self.marks = marks
        name_at = np.full(len(self.form), -1, np.int32)
        name_at[names.start] = np.arange(len(names.start))
        self.name_at, self.firsts = name_at, analysis.sentences.searchsorted(documents).astype(np.int32)
        self.name_start, self.name_end, self.name_label, self.name_value = (
            np.append(column, 0).astype(np.int32) for column in (names.start, names.end, names.label, names.value)
        )
        self.forms, self.lemmas, self.head_first, self.drops_subjects = forms, lemmas, head_first, drops_subjects
        self.strings, self.longest = len(analysis.vocabulary), np.diff(documents).max()

    def resolve(self, const float[:, ::1] weights, const float[::1] thresholds):
        """Each word's antecedent and chain."""
        cdef Network net = Network(<float *> &weights[0, 0], NULL, 0, 0, 0)
        return self.run(net, thresholds, np.arange(len(self.firsts) - 1, dtype=np.int32), NULL, NULL)

    def learn(
        self, float[:, ::1] weights, const float[::1] thresholds, float[::1] squares, const int[::1] order,
        const int[::1] chains, const int[::1] wanted, float rate, float dropout, unsigned long long seed,
    ):
        """Resolves the texts in that order, correcting the weights after each anaphor but keeping its mistakes."""
        self.run(Network(&weights[0, 0], &squares[0], rate, dropout, seed), thresholds, order, &chains[0], &wanted[0])

    cdef run(
        self, Network net, const float[::1] thresholds, const int[::1] order, const int *chains, const int *wanted
    ):
        results = np.full((2, len(self.form)), -1, np.int32)
        cdef int[:, ::1] out = results
        cdef long long[:, ::1] latest = np.zeros((2, self.strings), np.int64)
        cdef Memory memory
        cdef Scan scan
        cdef int k, sentence
        cdef Text t = Text(
            &self.form[0], &self.lemma[0], &self.name_at[0], &self.name_start[0], &self.name_end[0],
            &self.name_label[0], &self.name_value[0], &self.upos[0], &self.marks[0], &self.feats[0],
            <const Form *> &self.forms[0, 0], <const Lemma *> &self.lemmas[0, 0], self.head_first, self.drops_subjects,
            <Mention *> malloc((self.longest + 1) * sizeof(Mention)),
            <Clause *> malloc((self.longest + 1) * 2 * sizeof(Clause)), 0, 0, 0, 0, 0, -1,
        )
        cdef Ranking *r = <Ranking *> calloc(1, sizeof(Ranking))
        try:
            if not (r and t.mentions and t.clauses):
                raise MemoryError
            r.net, r.chains, r.wanted, r.thresholds = net, chains, wanted, &thresholds[0]
            memory.by_value, memory.by_lemma, memory.base = &latest[0, 0], &latest[1, 0], 1
            with nogil:
                for k in range(order.shape[0]):
                    memset(&scan, 0, sizeof(Scan))
                    t.size = t.clause_count = 0
                    for sentence in range(self.firsts[order[k]], self.firsts[order[k] + 1]):
                        t.start, t.stop = self.sentences[sentence], self.sentences[sentence + 1]
                        scan_sentence(&t, &scan)
                    t.length, r.bounds = t.stop, &self.sentences[self.firsts[order[k]]]
                    resolve_text(&t, r, &memory, &out[0, 0], &out[1, 0])
        finally:
            free(r)
            free(t.mentions)
            free(t.clauses)
        return results[0], results[1]
