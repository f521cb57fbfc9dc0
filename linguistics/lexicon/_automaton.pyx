"""A minimal acyclic automaton whose arcs count words, so that it maps each word to its rank and back."""

from cpython.unicode cimport PyUnicode_DATA, PyUnicode_KIND, PyUnicode_READ
from libc.stdint cimport int32_t, uint8_t, uint16_t, uint32_t

import numpy as np


def minimise(list words):
    """Daciuk's construction: in sorted order, a state is final once the next word leaves its branch."""
    cdef dict register = {}
    cdef list firsts = [0], finals = [], sizes = [], labels = [], targets = [], skips = []
    cdef list path = [[False]]  # each open state: whether it is final, then its labels and targets in turn
    cdef str word, previous = ""
    cdef Py_ssize_t shared, at, size

    def close(list state):
        key = tuple(state)
        number = register.get(key)
        if number is None:
            number, size = len(register), int(state[0])
            register[key] = number
            for at in range(1, len(state), 2):
                labels.append(state[at])
                targets.append(state[at + 1])
                skips.append(size)
                size += sizes[state[at + 1]]
            firsts.append(len(labels))
            finals.append(state[0])
            sizes.append(size)
        return number

    for word in [*words, None]:
        shared = 0
        while word is not None and shared < min(len(word), len(previous)) and word[shared] == previous[shared]:
            shared += 1
        while len(path) > shared + 1:
            number = close(path.pop())
            path[len(path) - 1] += (ord(previous[len(path) - 1]), number)
        if word is not None:
            path += [[False] for _ in range(shared, len(word))]
            path[len(path) - 1][0], previous = True, word
    close(path[0])
    return {"firsts": np.array(firsts, np.int32), "finals": np.array(finals, np.uint8),
            "labels": np.array(labels, np.uint16), "targets": np.array(targets, np.int32),
            "skips": np.array(skips, np.int32)}


cdef class Automaton:
    cdef const int32_t[::1] firsts, targets, skips
    cdef const uint16_t[::1] labels
    cdef const uint8_t[::1] finals

    def __init__(self, tables, prefix=""):
        self.firsts, self.finals = tables[prefix + "firsts"], tables[prefix + "finals"]
        self.labels, self.targets, self.skips = (tables[prefix + name] for name in ("labels", "targets", "skips"))

    cdef Py_ssize_t walk(self, str word, bint backwards) noexcept:
        cdef Py_ssize_t state = self.finals.shape[0] - 1, size = len(word), i, arc, rank = 0
        cdef Py_ssize_t found = 0 if self.finals[state] else -1
        cdef uint32_t letter
        for i in range(size):
            letter = <uint32_t>PyUnicode_READ(PyUnicode_KIND(word), PyUnicode_DATA(word), size - 1 - i if backwards else i)
            arc = self.firsts[state]
            while arc < self.firsts[state + 1] and self.labels[arc] != letter:
                arc += 1
            if arc == self.firsts[state + 1]:
                return found if backwards else -1
            state, rank = self.targets[arc], rank + self.skips[arc]
            if self.finals[state]:
                found = rank
        return found if backwards or self.finals[state] else -1

    def index(self, str word not None):
        return self.walk(word, False)

    def indexes(self, words):
        return np.array([self.walk(word, False) for word in words], np.int32)

    def longest_ending(self, str word not None):
        return self.walk(word, True)

    def word(self, Py_ssize_t rank):
        cdef Py_ssize_t state = self.finals.shape[0] - 1, arc
        cdef list letters = []
        while rank or not self.finals[state]:
            arc = self.firsts[state + 1] - 1
            if rank < 0 or arc < self.firsts[state]:
                raise IndexError("no word has this rank")
            while self.skips[arc] > rank:
                arc -= 1
            letters.append(chr(self.labels[arc]))
            state, rank = self.targets[arc], rank - self.skips[arc]
        return "".join(letters)
