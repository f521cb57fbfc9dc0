# cython: initializedcheck=False
"""The taggers' inner loops: hashing spellings, the perceptron's sweeps, and the Markov model's trellis."""

from libc.math cimport INFINITY, log
from libc.stdint cimport int8_t, int16_t, int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memset

import numpy as np

cdef enum:
    TAGS = 17
    LANES = 32  # a feature's weights for all tags are adjacent, and added as vectors
    STATES = 18  # the tags, and the edge of the sentence
    MOST_TEMPLATES = 256
    REACH = 10  # how far a search for a neighbour goes, which keeps time linear
    NEAR = 7  # the anchors -3 to +3; the sought ones follow
    MOST_ANCHORS = 16
    TAG = 1  # columns of the state
    AGREEMENT = 2

cdef extern from *:
    """
    #if defined(__GNUC__)
    #define prefetch(place) __builtin_prefetch(place)
    #define APART __attribute__((noinline))
    #else
    #define prefetch(place)
    #define APART
    #endif
    /* Inlined in the loop over features, this is not vectorised. */
    static APART void add_sixteen(int16_t* __restrict total, const int8_t* __restrict row) {
        for (int k = 0; k < 16; k++) total[k] += row[k];
    }
    """
    void prefetch(const void* place) noexcept nogil
    void add_sixteen(int16_t* total, const int8_t* row) noexcept nogil

cdef uint32_t NOTHING[64]
cdef uint64_t SEED = 0xCBF29CE484222325ULL


cdef inline uint64_t absorb(uint64_t state, uint64_t value) noexcept nogil:
    state = (state ^ value) * 0x9E3779B97F4A7C15ULL
    return state ^ (state >> 29)


def hashes(list strings):
    result = np.empty(len(strings), np.uint64)
    cdef uint64_t[::1] out = result
    cdef Py_ssize_t i
    cdef Py_UCS4 letter
    cdef uint64_t state
    for i in range(len(strings)):
        state = SEED
        for letter in <str?>strings[i]:
            state = absorb(state, letter)
        out[i] = state
    return result


def spellings(list words):
    result = np.zeros((len(words), 10), np.uint32)
    cdef uint32_t[:, ::1] out = result
    cdef Py_ssize_t i, k, size
    cdef Py_UCS4 letter, kind, last
    cdef uint64_t state
    cdef str word
    for i in range(len(words)):
        word = words[i]
        size = len(word)
        state = SEED
        for k in range(5):
            state = absorb(state, <Py_UCS4>word[size - 1 - k] if k < size else 0)
            out[i, k] = state >> 32
        state = SEED
        for k in range(4):
            state = absorb(state, <Py_UCS4>word[k] if k < size else 0)
            if k:
                out[i, 4 + k] = state >> 32
        state, last = SEED, 0
        for letter in word[:24]:
            kind = u"a" if letter.isalpha() else u"0" if letter.isdigit() else letter
            if kind != last or (kind == u"0" and size < 6):
                state = absorb(state, kind)
            last = kind
        out[i, 8] = state >> 32
        out[i, 9] = size if size < 6 else 6 + min((size - 6) // 3, 3)
    return result


cdef class Context:
    """Finds the features of a word in its sentence. A template joins four atoms, each a column of some anchor."""

    cdef const uint32_t[:, ::1] types
    cdef const int32_t[::1] rows
    cdef const int32_t[::1] sentences
    cdef uint32_t[:, ::1] state
    cdef const int32_t[:, ::1] templates
    cdef const int32_t[:, ::1] sought
    cdef const uint32_t* sources[2 * MOST_ANCHORS + 2]  # nothing, the candidate, then each anchor's type and state
    cdef uint32_t places[MOST_TEMPLATES]
    cdef int count
    cdef uint64_t random

    def __init__(self, types, rows, sentences, state, templates, sought):
        self.types, self.rows, self.sentences, self.state = types, rows, sentences, state
        self.templates, self.sought = templates, sought
        if len(templates) > MOST_TEMPLATES or NEAR + len(sought) > MOST_ANCHORS:
            raise ValueError("too many templates or anchors")
        self.sources[0] = self.sources[1] = NOTHING
        self.random = SEED

    cdef inline void point(self, int anchor, Py_ssize_t at, bint inside) noexcept nogil:
        self.sources[2 * anchor + 2] = &self.types[self.rows[at], 0] if inside else NOTHING
        self.sources[2 * anchor + 3] = &self.state[at, 0] if inside else NOTHING

    cdef void move(self, Py_ssize_t word, Py_ssize_t first, Py_ssize_t end) noexcept nogil:
        cdef Py_ssize_t at, anchor, step
        cdef bint found
        for anchor in range(NEAR):
            at = word + anchor - 3
            self.point(anchor, at, first <= at < end)
        for anchor in range(self.sought.shape[0]):
            at, found = word, False
            for step in range(REACH):
                at += self.sought[anchor, 0]
                if at < first or at >= end:
                    break
                if self.sought[anchor, 1] >> (self.state[at, TAG] - 1) & 1:
                    found = True
                    break
            self.point(NEAR + anchor, at, found)

    cdef inline void locate(self, uint64_t size, uint32_t dropout) noexcept nogil:
        """Hashes each feature to its place in a table of weights, leaving out `dropout` in 256 of them."""
        cdef Py_ssize_t t
        cdef const int32_t* atoms
        cdef uint64_t key
        cdef int count = 0
        for t in range(self.templates.shape[0]):
            if dropout:
                self.random = self.random * 6364136223846793005ULL + 1442695040888963407ULL
                if self.random >> 56 < dropout:
                    continue
            atoms = &self.templates[t, 0]
            key = absorb(
                (t + 1) * 0xD6E8FEB86659FD93ULL,
                self.sources[atoms[0]][atoms[1]] * 0xA0761D6478BD642FULL
                + self.sources[atoms[2]][atoms[3]] * 0xE7037ED1A0B428DBULL
                + self.sources[atoms[4]][atoms[5]] * 0x8EBC6AF09C88C6E3ULL
                + self.sources[atoms[6]][atoms[7]] * 0x589965CC75374CC3ULL,
            )
            self.places[count] = ((key >> 32) * size) >> 32
            count += 1
        self.count = count

    def tag(self, const int8_t[::1] weights, const uint8_t[::1] open_, int16_t[:, ::1] scores, int16_t[::1] margins,
            bint backwards):
        """Adds to the scores of each open word, gives it the best tag, and notes by how much that won."""
        cdef Py_ssize_t s, n, word, first, end
        cdef int f, k, best, second
        cdef int16_t total[LANES]
        cdef const int8_t* row
        with nogil:
            for s in range(self.sentences.shape[0] - 1):
                first, end = self.sentences[s], self.sentences[s + 1]
                for n in range(end - first):
                    word = end - 1 - n if backwards else first + n
                    if not open_[word]:
                        continue
                    self.move(word, first, end)
                    self.locate(weights.shape[0] - LANES, 0)
                    memset(total, 0, sizeof(total))
                    for f in range(self.count):
                        prefetch(&weights[self.places[f]])
                    for f in range(self.count):
                        row = &weights[self.places[f]]
                        add_sixteen(total, row)
                        total[16] += row[16]
                    for k in range(TAGS):
                        scores[word, k] = total[k] = total[k] + scores[word, k]
                    best, second = (0, 1) if total[0] >= total[1] else (1, 0)
                    for k in range(2, TAGS):
                        if total[k] > total[best]:
                            best, second = k, best
                        elif total[k] > total[second]:
                            second = k
                    self.state[word, TAG] = best + 1
                    margins[word] = min(total[best] - total[second], 32767)

    def learn_tags(self, Learner learner, const int64_t[::1] order, const uint8_t[::1] open_, const uint8_t[::1] gold,
                   bint backwards):
        """One pass over the sentences in `order`. Words see their neighbours' predicted tags, as they will in use."""
        cdef Py_ssize_t s, n, word, first, end
        cdef int f, k, right, rival
        cdef float total[20]
        cdef const float* row
        with nogil:
            for s in range(order.shape[0]):
                first, end = self.sentences[order[s]], self.sentences[order[s] + 1]
                for n in range(end - first):
                    word = end - 1 - n if backwards else first + n
                    if not open_[word] or gold[word] >= TAGS:
                        continue
                    self.move(word, first, end)
                    self.locate(learner.weights.shape[0] - LANES, learner.dropout)
                    memset(total, 0, sizeof(total))
                    for f in range(self.count):
                        row = &learner.weights[self.places[f]]
                        for k in range(20):
                            total[k] += row[k]
                    right = gold[word]
                    rival = right == 0
                    for k in range(TAGS):
                        if k != right and total[k] > total[rival]:
                            rival = k
                    learner.steps += 1
                    if total[right] - total[rival] <= learner.margin:
                        learner.update(self, right, 1)
                        learner.update(self, rival, -1)
                    self.state[word, TAG] = (right if total[right] > total[rival] else rival) + 1

    def choose(self, const int8_t[::1] weights, const uint32_t[:, ::1] candidates, const int32_t[:, ::1] ranges):
        """The best of each word's candidates, which are `ranges[word, 1]` rows from `ranges[word, 0]` on."""
        result = np.empty(ranges.shape[0], np.int32)
        cdef int32_t[::1] chosen = result
        cdef Py_ssize_t s, word
        cdef int f, k, best, score, top
        with nogil:
            for s in range(self.sentences.shape[0] - 1):
                for word in range(self.sentences[s], self.sentences[s + 1]):
                    best = ranges[word, 0]
                    if ranges[word, 1] > 1:
                        self.move(word, self.sentences[s], self.sentences[s + 1])
                        top = -(1 << 30)
                        for k in range(ranges[word, 0], ranges[word, 0] + ranges[word, 1]):
                            self.sources[1] = &candidates[k, 0]
                            self.locate(weights.shape[0] - LANES, 0)
                            score = 0
                            for f in range(self.count):
                                score += weights[self.places[f]]
                            if score > top:
                                best, top = k, score
                    chosen[word] = best
                    self.state[word, AGREEMENT] = candidates[best, 0]
        return result

    def learn_choices(self, Learner learner, const int64_t[::1] order, const uint32_t[:, ::1] candidates,
                      const int32_t[:, ::1] ranges, const int32_t[::1] gold):
        """One pass of learning to `choose`. A word whose `gold` is negative teaches nothing."""
        cdef Py_ssize_t s, word, first, end
        cdef int f, k, rival
        cdef float score, top, right
        cdef uint64_t random
        cdef uint64_t size = learner.weights.shape[0] - LANES
        with nogil:
            for s in range(order.shape[0]):
                first, end = self.sentences[order[s]], self.sentences[order[s] + 1]
                for word in range(first, end):
                    self.state[word, AGREEMENT] = candidates[max(gold[word], ranges[word, 0]), 0]
                    if ranges[word, 1] < 2 or gold[word] < 0:
                        continue
                    self.move(word, first, end)
                    top, right, rival, random = -INFINITY, 0, 0, self.random
                    for k in range(ranges[word, 0], ranges[word, 0] + ranges[word, 1]):
                        self.sources[1], self.random = &candidates[k, 0], random  # all lose the same features
                        self.locate(size, learner.dropout)
                        score = 0
                        for f in range(self.count):
                            score += learner.weights[self.places[f]]
                        if k == gold[word]:
                            right = score
                        elif score > top:
                            rival, top = k, score
                    learner.steps += 1
                    if right - top <= learner.margin:
                        for f in range(2):
                            self.sources[1], self.random = &candidates[rival if f else gold[word], 0], random
                            self.locate(size, learner.dropout)
                            learner.update(self, 0, -1 if f else 1)


cdef class Learner:
    """The weights of an averaged perceptron, which learns until the right answer wins by more than `margin`."""

    cdef float[::1] weights
    cdef double[::1] timed  # each change times the step at which it was made
    cdef double steps
    cdef float margin
    cdef uint32_t dropout

    def __init__(self, Py_ssize_t size, float margin, double dropout):
        self.weights, self.timed = np.zeros(size + LANES, np.float32), np.zeros(size + LANES)
        self.steps, self.margin, self.dropout = 1, margin, <uint32_t>(dropout * 256)

    cdef inline void update(self, Context context, int lane, float change) noexcept nogil:
        cdef int f
        for f in range(context.count):
            self.weights[context.places[f] + lane] += change
            self.timed[context.places[f] + lane] += change * self.steps

    def averaged(self):
        return np.asarray(self.weights) - np.asarray(self.timed) / self.steps


cdef inline int possible(const float* emissions, int* states) noexcept nogil:
    cdef int k, count = 0
    for k in range(TAGS):
        if emissions[k] > 0:
            states[count] = k
            count += 1
    return count


def viterbi(const double[:, :, ::1] log_transitions, const float[:, ::1] emissions, const int32_t[::1] sentences):
    result = np.zeros(emissions.shape[0], np.uint8)
    cdef uint8_t[::1] tags = result
    cdef uint8_t[:, :, ::1] back = np.zeros((np.diff(sentences).max(initial=0), STATES, STATES), np.uint8)
    cdef double scores[2][STATES][STATES]
    cdef int states[3][STATES]  # those of the last three words, in rotation
    cdef int counts[3]
    cdef Py_ssize_t s, t, first, size
    cdef int a, b, c, i, j, k, now, before, earlier
    cdef double top, score, emitted
    with nogil:
        for s in range(sentences.shape[0] - 1):
            first, size = sentences[s], sentences[s + 1] - sentences[s]
            now, before = 2, 1
            states[1][0] = states[2][0] = TAGS
            counts[1] = counts[2] = 1
            scores[1][TAGS][TAGS] = 0
            for t in range(size):
                now, before, earlier = t % 3, (t + 2) % 3, (t + 1) % 3
                counts[now] = possible(&emissions[first + t, 0], states[now])
                for k in range(counts[now]):
                    c = states[now][k]
                    emitted = log(emissions[first + t, c])
                    for j in range(counts[before]):
                        b, top = states[before][j], -INFINITY
                        for i in range(counts[earlier]):
                            a = states[earlier][i]
                            score = scores[(t + 1) & 1][a][b] + log_transitions[a, b, c]
                            if score > top:
                                top, back[t, b, c] = score, a
                        scores[t & 1][b][c] = top + emitted
            top, b, c = -INFINITY, 0, 0
            for k in range(counts[now]):
                for j in range(counts[before]):
                    score = scores[(size + 1) & 1][states[before][j]][states[now][k]]
                    score += log_transitions[states[before][j], states[now][k], TAGS]
                    if score > top:
                        top, b, c = score, states[before][j], states[now][k]
            for t in range(size - 1, -1, -1):
                tags[first + t] = c
                b, c = back[t, b, c], b
    return result


def forward_backward(const double[:, :, ::1] transitions, const float[:, ::1] emissions, const int32_t[::1] sentences):
    cdef Py_ssize_t longest = np.diff(sentences).max(initial=0)
    likelihoods_, posteriors_ = np.zeros(max(sentences.shape[0] - 1, 0)), np.zeros((emissions.shape[0], TAGS))
    trigrams_ = np.zeros((STATES, STATES, STATES))
    cdef double[::1] likelihoods = likelihoods_
    cdef double[:, ::1] posteriors = posteriors_
    cdef double[:, :, ::1] trigrams = trigrams_
    # Position t + 2 is word t; two edges come before the words and one after. Each alpha is scaled to sum to 1.
    cdef double[:, :, ::1] alpha = np.zeros((longest + 3, STATES, STATES))
    cdef double[::1] scale = np.zeros(longest + 3)
    cdef int[:, ::1] states = np.zeros((longest + 3, STATES), np.intc)
    cdef int[::1] counts = np.zeros(longest + 3, np.intc)
    cdef double beta[2][STATES][STATES]
    cdef Py_ssize_t s, t, first, last
    cdef int a, b, c, i, j, k
    cdef double total, step
    with nogil:
        for s in range(sentences.shape[0] - 1):
            first, last = sentences[s] - 2, sentences[s + 1] - sentences[s] + 2
            for t in range(last + 1):
                states[t, 0] = TAGS
                counts[t] = possible(&emissions[first + t, 0], &states[t, 0]) if 2 <= t < last else 1
            alpha[1, TAGS, TAGS] = 1
            for t in range(2, last + 1):
                scale[t] = 0
                for k in range(counts[t]):
                    for j in range(counts[t - 1]):
                        b, c, total = states[t - 1, j], states[t, k], 0
                        for i in range(counts[t - 2]):
                            total += alpha[t - 1, states[t - 2, i], b] * transitions[states[t - 2, i], b, c]
                        alpha[t, b, c] = total * (emissions[first + t, c] if t < last else 1)
                        scale[t] += alpha[t, b, c]
                for k in range(counts[t]):
                    for j in range(counts[t - 1]):
                        alpha[t, states[t - 1, j], states[t, k]] /= scale[t]
                likelihoods[s] += log(scale[t])
            for b in range(STATES):
                beta[last & 1][b][TAGS] = 1
            for t in range(last, 1, -1):
                for i in range(counts[t - 2]):
                    for j in range(counts[t - 1]):
                        a, b, total = states[t - 2, i], states[t - 1, j], 0
                        for k in range(counts[t]):
                            c = states[t, k]
                            step = transitions[a, b, c] * beta[t & 1][b][c] / scale[t]
                            if t < last:
                                step *= emissions[first + t, c]
                                posteriors[first + t, c] += alpha[t - 1, a, b] * step
                            trigrams[a, b, c] += alpha[t - 1, a, b] * step
                            total += step
                        beta[(t - 1) & 1][a][b] = total
    return likelihoods_, posteriors_, trigrams_
