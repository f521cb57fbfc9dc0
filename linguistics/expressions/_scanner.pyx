"""Walks the automaton over the words. Python is asked each question once, and the answer kept in a hash table."""

from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t

import numpy as np

cdef enum:
    DEAD, START


cdef class Memo:
    """From pairs of numbers to numbers that are not negative."""

    cdef int64_t[:, ::1] slots  # key and value; the value is -1 in an empty slot
    cdef Py_ssize_t size

    def __cinit__(self):
        self.slots = np.full((256, 2), -1, np.int64)

    cdef inline Py_ssize_t find(self, int64_t key) noexcept:
        cdef Py_ssize_t mask = self.slots.shape[0] - 1, at = (<uint64_t>key * 0x9E3779B97F4A7C15ULL >> 32) & mask
        while self.slots[at, 1] >= 0 and self.slots[at, 0] != key:
            at = (at + 1) & mask
        return at

    cdef inline int32_t get(self, int32_t first, int32_t second) noexcept:
        return self.slots[self.find(<int64_t>first << 32 | <uint32_t>second), 1]

    cdef int32_t put(self, int32_t first, int32_t second, int32_t value) except -1:
        cdef int64_t[:, ::1] old = self.slots
        cdef int64_t key = <int64_t>first << 32 | <uint32_t>second
        cdef Py_ssize_t i, at
        self.size += 1
        if 2 * self.size > old.shape[0]:
            self.slots = np.full((2 * old.shape[0], 2), -1, np.int64)
            for i in range(old.shape[0]):
                if old[i, 1] >= 0:
                    at = self.find(old[i, 0])
                    self.slots[at, 0], self.slots[at, 1] = old[i, 0], old[i, 1]
        at = self.find(key)
        self.slots[at, 0], self.slots[at, 1] = key, value
        return value


cdef class Scanner:
    cdef object move, is_named, value
    cdef list accepted, conditions
    cdef Memo moves, named, phrases
    cdef const int32_t[::1] forms
    cdef const uint8_t[::1] upos
    cdef const uint64_t[::1] feats

    def __init__(self, move, list accepted, list conditions, is_named, value):
        self.move, self.accepted, self.conditions = move, accepted, conditions
        self.is_named, self.value = is_named, value
        self.moves, self.named, self.phrases = Memo(), Memo(), Memo()

    def forget(self, Py_ssize_t most):
        if self.phrases.size > most:
            self.phrases = Memo()

    def scan(self, const int32_t[::1] symbols, const int32_t[::1] sentences, forms, upos, feats):
        cdef int32_t[::1] states = np.empty(symbols.shape[0] + 1, np.int32)  # after each word of the walk
        cdef int32_t state, following, rule, value
        cdef Py_ssize_t sentence, first, limit, start, end
        cdef list found = []
        self.forms, self.upos, self.feats = forms, upos, feats
        for sentence in range(sentences.shape[0] - 1):
            start = first = sentences[sentence]
            limit = sentences[sentence + 1]
            while start < limit:
                state, end, value = START, start, 0
                while end < limit and symbols[end]:
                    following = self.moves.get(state, symbols[end])
                    if following < 0:
                        following = self.moves.put(state, symbols[end], self.move(state, symbols[end]))
                    if following == DEAD:
                        break
                    state, end = following, end + 1
                    states[end] = state
                while end > start and not value:
                    for rule in <list>self.accepted[states[end]]:
                        if self.allows(rule, start, end, first, limit):
                            value = self.value_of(rule, start, end)
                            if value:
                                found += (start, end, rule, value)
                                break
                    else:
                        end -= 1
                start = max(end, start + 1)
        self.forms = self.upos = self.feats = None
        return found

    cdef int allows(self, int32_t rule, Py_ssize_t start, Py_ssize_t end, Py_ssize_t first, Py_ssize_t limit) except -1:
        cdef Py_ssize_t word
        cdef int32_t number, holds
        cdef bint before, wanted
        cdef uint64_t tags, feats
        for number, before, wanted, tags, feats in <list>self.conditions[rule]:
            word, holds = end if before else start - 1, 0
            if first <= word < limit:
                holds = tags >> self.upos[word] & 1 or (feats & self.feats[word]) != 0
                if not holds:
                    holds = self.named.get(number, self.forms[word])
                if holds < 0:
                    holds = self.named.put(number, self.forms[word], self.is_named(number, self.forms[word]))
            if holds != wanted:
                return False
        return True

    cdef int32_t value_of(self, int32_t rule, Py_ssize_t start, Py_ssize_t end) except -1:
        """`phrases` is a trie of the matched words, whose last edge is a rule and leads to the value."""
        cdef int32_t node = 0, child
        cdef Py_ssize_t word
        for word in range(start, end):
            child = self.phrases.get(node, self.forms[word])
            node = child if child >= 0 else self.phrases.put(node, self.forms[word], self.phrases.size + 1)
        child = self.phrases.get(node, ~rule)
        if child < 0:
            child = self.phrases.put(node, ~rule, self.value(rule, [self.forms[word] for word in range(start, end)]))
        return child
