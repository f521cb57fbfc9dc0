"""A linear-chain conditional random field over hashed features: Viterbi decoding and AdaGrad training.

Label 0 is "outside" and scores 0. Label 1 + 4 * kind + part is a name's first, inner, last or only word.
"""

from libc.math cimport expf, fabsf, sqrtf
from libc.stdint cimport int8_t, int16_t, int32_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset

import numpy as np

cdef extern from *:
    """
    #ifdef __GNUC__
    #define prefetch(address) __builtin_prefetch(address)
    #else
    #define prefetch(address)
    #endif
    """
    void prefetch(const void* address) noexcept nogil

cdef enum:
    ROW = 16
    LABELS = 17
    WAYS = 4  # slots in a bucket of the feature table
    MARGIN = 2  # how far a template may look
    RECALLED = 8192
    MOST_TEMPLATES = 128

cdef enum:
    FIRST, INNER, LAST, ONLY

cdef enum:
    SIGN, NUMBER, LOWER, TITLE, UPPER, MIXED, LETTER  # shapes; from TITLE on, there is a capital

cdef enum:
    CASED, HEADING, ALL_UPPER, ALL_LOWER

cdef enum:  # as features.ATTRIBUTES
    WORD, CHECK, SHAPE, PATTERN, PREFIX, SUFFIX2, SUFFIX3, SUFFIX4, CLUSTER, TAGS, CAPITALS, FREQUENCY, CUES, KIND, ROLE
    OF_TYPE
    CASE = OF_TYPE
    MODE, CASELESS, LISTED, ELSEWHERE, MEMORY, RUN, BEFORE, AFTER, HEAD, TAIL, LIVE, WIDTH

cdef enum:  # bits of ROLE
    NAMELIKE = 1
    LINK = 2
    COMPANY = 4
    NAME = 8  # hardly ever anything else

cdef struct Recalled:
    uint32_t word
    int32_t document
    uint8_t cases
    uint8_t label

cdef struct Part:
    int anchor  # the word in hand, or the one that BEFORE, AFTER, HEAD or TAIL points to
    int offset  # from its row

cdef int CLOSING[9]
cdef int OPENING[9]
CLOSING[:] = [0, 3, 4, 7, 8, 11, 12, 15, 16]
OPENING[:] = [0, 1, 4, 5, 8, 9, 12, 13, 16]


cdef inline uint64_t mix(uint64_t code, uint64_t value) noexcept nogil:
    code = (code ^ value) * 0x9E3779B97F4A7C15ULL
    return code ^ (code >> 29)


cdef uint64_t digest(str text, Py_ssize_t start, Py_ssize_t end):
    cdef uint64_t code = 1
    cdef Py_ssize_t i
    for i in range(max(start, 0), min(end, len(text))):
        code = mix(code, <Py_UCS4>text[i])
    return code


def spell(list written, list plain):
    table = np.zeros((len(written), CLUSTER), np.uint32)
    cdef uint32_t[:, ::1] out = table
    cdef Py_ssize_t i, size, capitals, small, digits
    cdef Py_UCS4 c, sort, previous
    cdef uint64_t code
    cdef str word
    for i in range(len(written)):
        word, capitals, small, digits, previous, code = written[i], 0, 0, 0, 0, 1
        for c in word:
            sort = "X" if c.isupper() else "x" if c.isalpha() else "0" if c.isdigit() else c
            capitals, small, digits = capitals + (sort == "X"), small + (sort == "x"), digits + (sort == "0")
            if sort != previous:
                code, previous = mix(code, sort), sort
        out[i, PATTERN] = mix(code, min(capitals, 5) if not small else 0)
        if not capitals:
            out[i, SHAPE] = LOWER if small else NUMBER if digits else SIGN
        elif small:
            out[i, SHAPE] = TITLE if capitals == 1 and word[0].isupper() else MIXED
        else:
            out[i, SHAPE] = UPPER if capitals > 1 else LETTER
        word = plain[i]
        size = len(word)
        code = digest(word, 0, size)
        out[i, WORD], out[i, CHECK], out[i, PREFIX] = <uint32_t>code, code >> 32, digest(word, 0, 3)
        out[i, SUFFIX2], out[i, SUFFIX3] = digest(word, size - 2, size), digest(word, size - 3, size)
        out[i, SUFFIX4] = digest(word, size - 4, size)
    return table


cdef class Batch:
    cdef const uint32_t[:, ::1] types
    cdef const int32_t[::1] forms, sentences, documents
    cdef const uint32_t[::1] listed, allowed
    cdef uint32_t[:, ::1] rows  # the attributes of the sentence in hand, between blank margins
    cdef float[:, ::1] scores
    cdef uint8_t[:, ::1] back
    cdef uint8_t[::1] labels
    cdef int longest
    cdef int32_t turn
    cdef Recalled recalled[RECALLED]

    def __init__(self, types, forms, sentences, documents, listed, allowed):
        self.types, self.forms, self.sentences, self.listed, self.allowed = types, forms, sentences, listed, allowed
        self.documents = np.searchsorted(sentences, documents).astype(np.int32)
        self.longest = np.diff(sentences).max(initial=1)
        self.rows = np.empty((self.longest + 2 * MARGIN, WIDTH), np.uint32)
        self.scores = np.empty((self.longest, LABELS), np.float32)
        self.back = np.empty((self.longest, LABELS), np.uint8)
        self.labels = np.zeros(len(forms), np.uint8)

    cdef void survey(self, int document) noexcept nogil:
        """Notes which words the text has with a capital inside a sentence, and which without."""
        cdef int sentence, i, start
        cdef const uint32_t* word
        cdef Recalled* entry
        self.turn += 1
        for sentence in range(self.documents[document], self.documents[document + 1]):
            start = self.sentences[sentence]
            for i in range(start + 1, self.sentences[sentence + 1]):
                word = &self.types[self.forms[i], 0]
                entry = &self.recalled[word[WORD] % RECALLED]
                if entry.document != self.turn or entry.word != word[WORD]:
                    entry[0] = Recalled(word[WORD], self.turn, 0, 0)
                entry.cases |= (word[SHAPE] == LOWER) | 2 * (word[SHAPE] == TITLE)

    cdef int mode(self, int start, int size) noexcept nogil:
        cdef int counts[LETTER + 1]
        cdef int i, content = 0
        cdef const uint32_t* word
        memset(counts, 0, sizeof(counts))
        for i in range(start, start + size):
            word = &self.types[self.forms[i], 0]
            counts[word[SHAPE]] += 1
            content += word[SHAPE] == LOWER and word[KIND] != word[WORD]
        if counts[UPPER] > 4 * (counts[LOWER] + counts[TITLE]):
            return ALL_UPPER
        if not counts[TITLE] + counts[UPPER] + counts[MIXED]:
            return ALL_LOWER
        return HEADING if not content else CASED

    cdef void describe(self, int start, int size) noexcept nogil:
        """Fills in `rows`. A word that has no sign of being in a name, nor is near one that has, is not `LIVE`."""
        cdef int i, j, k, mode = self.mode(start, size), last = -9, head = 0
        cdef bint caseless = mode >= ALL_UPPER, opening = True
        cdef uint32_t* row
        cdef Recalled* entry
        memset(&self.rows[0, 0], 0, (size + 2 * MARGIN) * WIDTH * sizeof(uint32_t))
        for i in range(size):
            row = &self.rows[MARGIN + i, 0]
            memcpy(row, &self.types[self.forms[start + i], 0], OF_TYPE * sizeof(uint32_t))
            row[MODE], row[CASELESS], row[LISTED] = mode, caseless, self.listed[start + i]
            entry = &self.recalled[row[WORD] % RECALLED]
            if entry.document == self.turn and entry.word == row[WORD]:
                row[ELSEWHERE], row[MEMORY] = entry.cases * (not caseless), entry.label
            if caseless and row[SHAPE] >= LOWER:
                row[CASE], row[PATTERN], row[RUN] = 16 + (row[SHAPE] == LETTER), 0, row[ROLE] & NAMELIKE
            else:
                row[CASE], row[RUN] = 1 + row[SHAPE] + 7 * (opening and row[SHAPE] >= TITLE), row[SHAPE] >= TITLE
                if opening and row[KIND] == row[WORD]:
                    row[RUN] = 0
            opening = opening and row[SHAPE] == SIGN
            row[LIVE] = caseless or not self.allowed[start + i] & 1u or (
                i == last + 1 and row[SHAPE] == NUMBER and self.rows[MARGIN + last, LIVE])
            if row[RUN] or row[ROLE] & NAME or row[LISTED] or (last >= 0 and row[ROLE] & COMPANY):
                for j in range(last if i - last <= 4 else i, i + 1):
                    self.rows[MARGIN + j, LIVE] = 1
                last = i
            elif row[SHAPE] >= TITLE:  # a function word that opens the sentence counts only if a name follows
                last = i
            elif row[SHAPE] == LOWER and row[KIND] != row[WORD] and not row[ROLE] & LINK:
                last = -9
        i, last = MARGIN, -9
        while i < size + MARGIN:  # runs of words that look like names; the head is found across `de`, `of` or a comma
            j = i
            while self.rows[j, RUN]:
                j += 1
            if j > i:
                while last > 0 and last < i and self.rows[last, ROLE] & LINK:
                    last += 1
                for k in range(last - 1, i if last == i else 0):
                    if not self.rows[k, RUN] and not self.rows[k, HEAD]:
                        self.rows[k, HEAD] = head
                for k in range(i, j):
                    self.rows[k, RUN] = 1 + (k > i) + 2 * (k < j - 1) + 4 * min(j - i, 4)
                    self.rows[k, BEFORE], self.rows[k, AFTER], self.rows[k, TAIL] = i - 1, j, j - 1
                    self.rows[k, HEAD] = head if last == i else i
                head, last = self.rows[i, HEAD], j
            i = j + 1

    cdef void remember(self, int start, int size) noexcept nogil:
        """Notes each word's label, and whether its name ends like a company's, for the sentences to come."""
        cdef int i, label, company = 0
        cdef uint32_t* row
        cdef Recalled* entry
        for i in range(size - 1, -1, -1):
            label, row = self.labels[start + i], &self.rows[MARGIN + i, 0]
            if (label - 1) % 4 >= LAST:
                company = 32 if row[ROLE] & COMPANY else 0
            if label and row[KIND] != row[WORD]:
                entry = &self.recalled[row[WORD] % RECALLED]
                if entry.document != self.turn or entry.word != row[WORD]:
                    entry[0] = Recalled(row[WORD], self.turn, 0, 0)
                if not entry.label or ((label - 1) % 4 != ONLY and entry.label < 32):
                    entry.label = label + company


cdef class Field:
    cdef int count
    cdef Part parts[MOST_TEMPLATES][3]
    cdef const uint32_t[::1] keys
    cdef const int8_t[:, ::1] packed
    cdef const float[:, ::1] moves
    cdef float scale

    def __init__(self, templates, keys, weights, moves, float scale):
        if len(templates) > MOST_TEMPLATES:
            raise ValueError("too many templates")
        self.count, self.keys, self.packed, self.moves, self.scale = len(templates), keys, weights, moves, scale
        for t, template in enumerate(templates.tolist()):
            for k, (attribute, offset, pointer) in enumerate(template):
                self.parts[t][k].anchor = pointer - BEFORE + 1 if pointer > 0 else 0
                self.parts[t][k].offset = LIVE if attribute < 0 else offset * WIDTH + attribute

    cdef inline void features(self, Batch batch, int i, uint32_t* codes) noexcept nogil:
        cdef int t
        cdef uint64_t code
        cdef const uint32_t* anchors[5]
        cdef Part* part
        anchors[0] = &batch.rows[MARGIN + i, 0]
        for t in range(4):
            anchors[t + 1] = &batch.rows[anchors[0][BEFORE + t], 0]
        for t in range(self.count):
            part = self.parts[t]
            code = (anchors[part[0].anchor][part[0].offset] * 0xD6E8FEB86659FD93ULL
                    + anchors[part[1].anchor][part[1].offset] * 0xA0761D6478BD642FULL
                    + anchors[part[2].anchor][part[2].offset] * 0xE7037ED1A0B428DBULL + t * 0x8EBC6AF09C88C6E3ULL)
            codes[t] = <uint32_t>(mix(code, code >> 32) >> 32) | 1u
            prefetch(&self.keys[self.bucket(codes[t])])

    cdef inline int bucket(self, uint32_t code) noexcept nogil:
        return ((<uint64_t>code * (<uint64_t>self.keys.shape[0] // WAYS)) >> 32) * WAYS

    cdef inline int slot(self, uint32_t code) noexcept nogil:
        """Slot 0 is never filled, and stands for every feature that the table lacks."""
        cdef int at = self.bucket(code)
        cdef const uint32_t* keys = &self.keys[at]
        cdef int first = keys[0] == code, second = keys[1] == code, third = keys[2] == code, fourth = keys[3] == code
        return (at + second + 2 * third + 3 * fourth) & -(first | second | third | fourth)

    cdef void score(self, Batch batch, int first, int end, int start) noexcept nogil:
        cdef uint32_t codes[MOST_TEMPLATES]
        cdef int16_t total[ROW]
        cdef int8_t row[ROW]
        cdef int i, t, y
        for i in range(first, end):
            self.features(batch, i, codes)
            memset(total, 0, sizeof(total))
            for t in range(self.count):
                codes[t] = self.slot(codes[t])
                prefetch(&self.packed[codes[t], 0])
            for t in range(self.count):
                memcpy(row, &self.packed[codes[t], 0], ROW)  # a copy cannot alias `total`, so the sum is vectorised
                for y in range(ROW):
                    total[y] += row[y]
            batch.scores[i, 0] = 0
            for y in range(ROW):
                batch.scores[i, y + 1] = total[y] * self.scale
            if batch.allowed[start + i] != (1 << LABELS) - 1:
                for y in range(LABELS):
                    batch.scores[i, y] -= 1e5 * (not batch.allowed[start + i] >> y & 1u)

    cdef void viterbi(self, Batch batch, int first, int end, int start) noexcept nogil:
        cdef float before[LABELS]
        cdef float now[LABELS]
        cdef float best, value
        cdef int i, k, j, y, x, origin
        for y in range(LABELS):
            now[y] = -1e9 * (y > 0)
        for i in range(first, end + 1):
            memcpy(before, now, sizeof(now))
            for k in range(9 if i < end else 1):
                y, best, origin = OPENING[k], before[0] + self.moves[0, OPENING[k]], 0
                for j in range(1, 9):
                    x = CLOSING[j]
                    value = before[x] + self.moves[x, y]
                    origin, best = x if value > best else origin, value if value > best else best
                if i < end:
                    now[y], batch.back[i, y] = best, origin
            if i == end:
                break
            for x in range(1, LABELS, 4):
                for y in range(x + INNER, x + ONLY):
                    k = x + (before[x + 1] + self.moves[x + 1, y] > before[x] + self.moves[x, y])
                    now[y], batch.back[i, y] = before[k] + self.moves[k, y], k
            best = now[0] + batch.scores[i, 0]
            for y in range(LABELS):
                now[y] += batch.scores[i, y]
                best = max(best, now[y])
            for y in range(LABELS):
                now[y] -= best
        for i in range(end - 1, first - 1, -1):
            batch.labels[start + i] = origin
            origin = batch.back[i, origin]

    cdef void read(self, Batch batch, int document) noexcept nogil:
        cdef int sentence, start, size, first, end
        batch.survey(document)
        for sentence in range(batch.documents[document], batch.documents[document + 1]):
            start, size = batch.sentences[sentence], batch.sentences[sentence + 1] - batch.sentences[sentence]
            batch.describe(start, size)
            first = 0
            while first < size:
                end = first
                while batch.rows[MARGIN + end, LIVE]:
                    end += 1
                if end > first:
                    self.score(batch, first, end, start)
                    self.viterbi(batch, first, end, start)
                first = end + 1
            batch.remember(start, size)

    def label(self, Batch batch):
        cdef int document
        with nogil:
            for document in range(batch.documents.shape[0] - 1):
                self.read(batch, document)
        return np.asarray(batch.labels)


include "_learner.pxi"
