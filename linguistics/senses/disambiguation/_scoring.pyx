# cython: initializedcheck=False, auto_pickle=False
"""Scores each sense of each word with a log-linear model over hashed features, and trains that model."""

cimport cython
from libc.math cimport expf, sqrtf
from libc.stdint cimport int8_t, int16_t, int32_t, uint8_t, uint32_t, uint64_t

import numpy as np

from ..wordnet.inventory import ORIGIN, STEPS

cdef enum:
    DIMENSIONS = 64
    MOST_SENSES = 24
    MOST_TEMPLATES = 64
    SLOTS = 12
    CLASSES = 5
    DENSE = 4
    WIDE = 80  # content words on either side that set the topic
    NEAR = 4
    REACH = 8  # how far away a word's neighbouring noun or verb may be
    PRUNE = 60  # a sense whose stored weight is this far below the best has under 0.7% of its probability
    CHECK_BITS = 5  # a stored weight's lowest bits tell which of the features that share its cell it belongs to
    PROPER = 4
    PINNED = 16
    NAME = 4  # the class of proper nouns, after the four parts of speech

cdef uint64_t MIX = 0x9E3779B97F4A7C15
cdef float STEP = 1 / STEPS
cdef float FREQUENCIES[256]
FREQUENCIES[:] = [expf((weight - ORIGIN) * STEP) for weight in range(256)]


cdef inline uint64_t mix(uint64_t key, uint64_t value) noexcept nogil:
    key = (key + value + 1) * MIX
    return key ^ (key >> 29)


@cython.final
cdef class Scorer:
    """Words are the columns of a `Context`. Call `read`, and then `choose` or `learn`."""

    cdef const int32_t[::1] first, synset, entry, sentence, document
    cdef const uint8_t[::1] flags, weight, lexfile, kind_of_word
    cdef const unsigned short[::1] kind
    cdef const uint8_t[:, ::1] vectors
    cdef const int32_t[:, ::1] templates
    cdef uint32_t[:, ::1] attributes
    cdef int32_t[::1] low, high, content, content_entry
    cdef int8_t[:, ::1] topics
    cdef int32_t[::1] topic_of, topic_by_row, repeats
    cdef Py_ssize_t topic_count, size, contents, begin, end
    cdef int16_t window[DIMENSIONS]
    # the word being scored
    cdef int count
    cdef int32_t rows[MOST_SENSES]
    cdef float values[MOST_SENSES][DENSE]
    cdef float scores[MOST_SENSES]
    cdef uint64_t keys[MOST_SENSES][MOST_TEMPLATES]

    def __init__(self, inventory, templates):
        self.first, self.synset = inventory.first, inventory.synset
        self.flags, self.weight = inventory.flags, inventory.weight
        self.lexfile, self.kind = inventory.synsets.lexfile, inventory.synsets.kind
        self.vectors, self.templates = inventory.synsets.vectors, templates
        if self.templates.shape[0] > MOST_TEMPLATES or self.vectors.shape[1] != DIMENSIONS // 2:
            raise ValueError("the model does not fit the kernel")
        # A topic is made once for each run of senses, as a name and as a common word. Unused pages cost nothing.
        self.topic_by_row, self.repeats = np.zeros((2, 2 * self.synset.shape[0] + 1), np.int32)
        self.topics = np.empty((self.repeats.shape[0], DIMENSIONS), np.int8)

    def read(self, context):
        """Finds each word's senses, and gives it the topic and the attributes of its likeliest ones."""
        self.restart(0)
        self.entry, self.kind_of_word = context.entry, context.kind
        self.sentence, self.document = context.sentence, context.document
        self.size = self.entry.shape[0]
        self.attributes = context.attributes
        self.low, self.high, self.content, self.content_entry, self.topic_of = np.zeros((5, self.size), np.int32)
        cdef int32_t* cached
        cdef Py_ssize_t word, row, top
        with nogil:
            self.contents = 0
            for word in range(self.size):
                if not self.find_senses(word):
                    continue
                row = self.low[word]
                top = self.synset[row]
                if top < self.lexfile.shape[0]:
                    self.attributes[word, 5] = self.lexfile[top] + 1
                    self.attributes[word, 6] = self.kind[top] + 1
                self.attributes[word, 7] = top + 1
                cached = &self.topic_by_row[2 * row + (self.kind_of_word[word] == NAME)]
                if not cached[0]:
                    self.topic_count += 1
                    cached[0] = self.topic_count
                    self.make_topic(word, &self.topics[self.topic_count, 0])
                self.topic_of[self.contents] = cached[0]
                self.content[self.contents], self.content_entry[self.contents] = word, self.entry[word]
                self.contents += 1

    cdef inline bint allows(self, Py_ssize_t word, Py_ssize_t row) noexcept nogil:
        if self.kind_of_word[word] == NAME:
            return self.flags[row] & (3 | PROPER) == PROPER
        return self.flags[row] & 3 == self.kind_of_word[word]

    cdef bint find_senses(self, Py_ssize_t word) noexcept nogil:
        cdef Py_ssize_t row, entry = self.entry[word]
        if entry < 0 or self.kind_of_word[word] > NAME:
            return False
        for row in range(self.first[entry], self.first[entry + 1]):
            if self.allows(word, row):
                if not self.high[word]:
                    self.low[word] = row
                elif self.weight[row] + PRUNE < self.weight[self.low[word]] or self.flags[self.low[word]] & PINNED:
                    break
                self.high[word] = row + 1
        return self.high[word] != 0

    cdef void make_topic(self, Py_ssize_t word, int8_t* topic) noexcept nogil:
        """The mean of its senses' vectors, made shorter the commoner the word is."""
        cdef float mean[DIMENSIONS]
        cdef float share, total = 0
        cdef Py_ssize_t row, at
        cdef const uint8_t* vector
        for at in range(DIMENSIONS):
            mean[at] = 0
        for row in range(self.low[word], self.high[word]):
            if self.allows(word, row):
                share = FREQUENCIES[self.weight[row]]
                total += share
                if self.synset[row] < self.vectors.shape[0]:
                    vector = &self.vectors[self.synset[row], 0]
                    for at in range(DIMENSIONS // 2):
                        mean[at] += share * ((vector[at] & 15) - 8)
                        mean[at + DIMENSIONS // 2] += share * ((vector[at] >> 4) - 8)
        share = 8 / total * 150 / (150 + total)
        for at in range(DIMENSIONS):
            topic[at] = <int8_t>(mean[at] * share)

    cdef void slide(self, Py_ssize_t place) noexcept nogil:
        """Moves the window of topics to the content word at `place`, which is never before the last one."""
        cdef Py_ssize_t at
        cdef int32_t document = self.document[self.content[place]]
        cdef int8_t* topic
        while self.end < self.contents and self.end <= place + WIDE and self.document[self.content[self.end]] <= document:
            topic = &self.topics[self.topic_of[self.end], 0]
            for at in range(DIMENSIONS):
                self.window[at] += topic[at]
            self.repeats[self.topic_of[self.end]] += 1
            self.end += 1
        while self.begin < place - WIDE or self.document[self.content[self.begin]] < document:
            topic = &self.topics[self.topic_of[self.begin], 0]
            for at in range(DIMENSIONS):
                self.window[at] -= topic[at]
            self.repeats[self.topic_of[self.begin]] -= 1
            self.begin += 1

    cdef void restart(self, Py_ssize_t place) noexcept nogil:
        cdef Py_ssize_t at
        for at in range(self.begin, self.end):
            self.repeats[self.topic_of[at]] = 0
        self.begin = self.end = max(place - WIDE, 0)
        for at in range(DIMENSIONS):
            self.window[at] = 0

    cdef void measure_topics(self, Py_ssize_t place) noexcept nogil:
        """Each sense's cosine with the wide and the near context, from which the word itself is left out."""
        cdef int16_t wide[DIMENSIONS]
        cdef int16_t near[DIMENSIONS]
        cdef int16_t sense[DIMENSIONS]
        cdef int32_t entry = self.content_entry[place], own = self.topic_of[place], with_wide, with_near
        cdef int32_t near_size = 0
        cdef int32_t* topic_of = &self.topic_of[0]
        cdef int8_t* topic = &self.topics[own, 0]
        cdef const uint8_t* vector
        cdef Py_ssize_t other, at, candidate
        cdef int32_t wide_size = 0
        cdef int16_t reduced
        self.slide(place)
        cdef int16_t repeats = self.repeats[own]
        for at in range(DIMENSIONS):
            wide[at], near[at] = self.window[at] - repeats * topic[at], 0
        for other in range(max(place - NEAR, self.begin), min(place + NEAR + 1, self.end)):
            if self.content_entry[other] != entry:
                topic = &self.topics[topic_of[other], 0]
                for at in range(DIMENSIONS):
                    near[at] += topic[at]
        for at in range(DIMENSIONS):
            reduced = wide[at] >> 2  # so that the sum of squares fits
            wide_size += reduced * reduced
            near_size += near[at] * near[at]
        # The constants keep a context of a word or two from counting as much as a page.
        cdef float wide_scale = 1 / (24 * sqrtf(16.0 * wide_size + 400000))
        cdef float near_scale = 1 / (24 * sqrtf(near_size + 40000.0))
        for candidate in range(self.count):
            with_wide = with_near = 0
            if self.synset[self.rows[candidate]] < self.vectors.shape[0]:
                vector = &self.vectors[self.synset[self.rows[candidate]], 0]
                for at in range(DIMENSIONS // 2):
                    sense[at], sense[at + DIMENSIONS // 2] = (vector[at] & 15) - 8, (vector[at] >> 4) - 8
                for at in range(DIMENSIONS):
                    with_wide += sense[at] * wide[at]
                    with_near += sense[at] * near[at]
            self.values[candidate][2], self.values[candidate][3] = with_wide * wide_scale, with_near * near_scale

    cdef void find_slots(self, Py_ssize_t word, Py_ssize_t* slots) noexcept nogil:
        """In the order of `features.SLOTS`."""
        cdef Py_ssize_t at, step, other, side
        cdef uint8_t kind
        for at in range(SLOTS):
            slots[at] = -1
        slots[1] = word
        for side in range(2):
            for step in range(1, REACH + 1):
                other = word + step if side else word - step
                if other < 0 or other >= self.size or self.sentence[other] != self.sentence[word]:
                    break
                kind = self.kind_of_word[other]
                if step <= 2:
                    slots[2 * step + side] = other
                if kind == 0 or kind == NAME:
                    # Of nouns in a row, the last is taken.
                    if slots[6 + side] < 0 or (side and slots[7] == other - 1):
                        slots[6 + side] = other
                elif kind == 1 and slots[8 + side] < 0:
                    slots[8 + side] = other
                elif kind == 2 and slots[10 + side] < 0 and step <= 3:
                    slots[10 + side] = other

    cdef inline uint32_t attribute(self, Py_ssize_t word, int32_t which) noexcept nogil:
        return self.attributes[word, which] if word >= 0 else 0

    cdef void describe(self, Py_ssize_t place) noexcept nogil:
        """Lists the senses of a content word, with the values and the features of each."""
        cdef Py_ssize_t word = self.content[place], row, at, candidate, synset
        cdef Py_ssize_t slots[SLOTS]
        cdef uint64_t contexts[MOST_TEMPLATES]
        cdef uint64_t classes[CLASSES]
        cdef const int32_t* template
        self.count = 0
        for row in range(self.low[word], self.high[word]):
            if self.count < MOST_SENSES and self.allows(word, row):
                self.rows[self.count] = row
                self.values[self.count][0] = (self.weight[row] - self.weight[self.low[word]]) * STEP
                self.values[self.count][1] = 1 if self.flags[row] & PROPER else 0
                self.count += 1
        if self.count < 2:
            return
        self.measure_topics(place)
        self.find_slots(word, slots)
        for at in range(self.templates.shape[0]):
            template = &self.templates[at, 0]
            contexts[at] = mix(<uint64_t>(8 * at + self.kind_of_word[word]) << 32, self.attribute(slots[template[1]], template[2]))
            contexts[at] = mix(contexts[at], self.attribute(slots[template[3]], template[4]))
        for candidate in range(self.count):
            synset = self.synset[self.rows[candidate]]
            classes[0], classes[1] = mix(self.attributes[word, 0], synset), synset
            classes[2] = self.kind[synset] if synset < self.kind.shape[0] else 0
            classes[3] = self.lexfile[synset] if synset < self.lexfile.shape[0] else 255
            classes[4] = self.flags[self.rows[candidate]] & PROPER
            for at in range(self.templates.shape[0]):
                self.keys[candidate][at] = (contexts[at] + classes[self.templates[at, 0]]) * MIX

    cdef int normalise(self, float sharpness) noexcept nogil:
        """Turns scores into probabilities, and returns the best."""
        cdef int best = 0, at
        cdef float total = 0, top
        for at in range(self.count):
            if self.scores[at] > self.scores[best]:
                best = at
        top = self.scores[best]
        for at in range(self.count):
            self.scores[at] = expf((self.scores[at] - top) * sharpness)
            total += self.scores[at]
        for at in range(self.count):
            self.scores[at] /= total
        return best

    def choose(self, const int16_t[::1] cells, const float[:, ::1] dense, float unit, float sharpness):
        """Each word's synset, or -1, and its probability. The number of `cells` is a power of two."""
        synsets, probabilities = np.full(self.size, -1, np.int32), np.zeros(self.size, np.float32)
        cdef int32_t[::1] chosen = synsets
        cdef float[::1] probability = probabilities
        cdef int shift = 64 - CHECK_BITS - (int(cells.shape[0]).bit_length() - 1), best, total
        cdef Py_ssize_t place, word, candidate, at
        cdef uint64_t key
        cdef int16_t cell
        with nogil:
            self.restart(0)
            for place in range(self.contents):
                word = self.content[place]
                self.describe(place)
                if self.count == 1:
                    chosen[word], probability[word] = self.synset[self.rows[0]], 1
                    continue
                for candidate in range(self.count):
                    total = 0
                    for at in range(self.templates.shape[0]):
                        key = self.keys[candidate][at] >> shift
                        cell = cells[key >> CHECK_BITS]
                        total += (cell >> CHECK_BITS) & -<int>((cell ^ key) & ((1 << CHECK_BITS) - 1) == 0)
                    self.scores[candidate] = total * unit
                    for at in range(DENSE):
                        self.scores[candidate] += dense[self.kind_of_word[word] & 3, at] * self.values[candidate][at]
                best = self.normalise(sharpness)
                chosen[word], probability[word] = self.synset[self.rows[best]], self.scores[best]
        return synsets, probabilities

    def learn(self, const int32_t[::1] order, const int32_t[::1] gold, const float[:, ::1] priors,
              float[:, ::1] sparse, float[:, ::1] dense, float rate, float dense_rate):
        """A pass of AdaGrad over the words in `order`, a synset of each being `gold`.

        `sparse` has each feature's weight and its squared gradients. `priors`, unless it is empty, gives for each
        of those words the log priors to use instead of the stored ones, which were counted on these very words.
        """
        cdef int32_t[::1] place_of = np.full(self.size, -1, np.int32)
        cdef int shift = 64 - (int(sparse.shape[0]).bit_length() - 1)
        cdef Py_ssize_t step, word, candidate, at, right, pos
        cdef float error
        cdef float* cell
        with nogil:
            for at in range(self.contents):
                place_of[self.content[at]] = at
            for step in range(order.shape[0]):
                word = order[step]
                if place_of[word] < 0:
                    continue
                self.restart(place_of[word])
                self.describe(place_of[word])
                right, pos = -1, self.kind_of_word[word] & 3
                for candidate in range(self.count):
                    if self.synset[self.rows[candidate]] == gold[word]:
                        right = candidate
                if self.count < 2 or right < 0:
                    continue
                for candidate in range(self.count):
                    if priors.shape[0] and self.rows[candidate] - self.low[word] < priors.shape[1]:
                        self.values[candidate][0] = priors[word, self.rows[candidate] - self.low[word]]
                    self.scores[candidate] = 0
                    for at in range(self.templates.shape[0]):
                        self.scores[candidate] += sparse[self.keys[candidate][at] >> shift, 0]
                    for at in range(DENSE):
                        self.scores[candidate] += dense[pos, at] * self.values[candidate][at]
                self.normalise(1)
                for candidate in range(self.count):
                    error = (candidate == right) - self.scores[candidate]
                    for at in range(DENSE):
                        dense[pos, at] += dense_rate * error * self.values[candidate][at] * (10 if at else 1)
                    if -0.01 < error < 0.01:
                        continue
                    for at in range(self.templates.shape[0]):
                        cell = &sparse[self.keys[candidate][at] >> shift, 0]
                        cell[1] += error * error
                        cell[0] += rate * error / sqrtf(cell[1] + 1)
