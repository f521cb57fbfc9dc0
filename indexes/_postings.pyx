"""Term keys, inversion, and the byte form of postings and positions. docs/index-format.md describes the bytes."""

from cpython.unicode cimport PyUnicode_DATA, PyUnicode_KIND, PyUnicode_READ
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t

import numpy as np


cdef inline uint64_t scramble(uint64_t x) noexcept nogil:
    x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9ULL
    x = (x ^ (x >> 27)) * 0x94D049BB133111EBULL
    return x ^ (x >> 31)


def keys_of(list strings):
    result = np.empty(len(strings), np.uint64)
    cdef uint64_t[::1] keys = result
    cdef uint64_t key
    cdef Py_ssize_t i, at
    cdef str string
    for at, string in enumerate(strings):
        key = len(string)
        for i in range(len(string)):
            key = scramble(key + <uint32_t>PyUnicode_READ(PyUnicode_KIND(string), PyUnicode_DATA(string), i) + 1)
        keys[at] = key
    return result


def joint_keys(const uint64_t[::1] first, const uint64_t[::1] second):
    result = np.empty(len(first), np.uint64)
    cdef uint64_t[::1] keys = result
    cdef Py_ssize_t i
    for i in range(len(first)):
        keys[i] = scramble(scramble(first[i] + 1) ^ second[i])
    return result


cdef class KeyNumbers:
    cdef int32_t[::1] slots  # a key's number plus one; zero in an empty slot
    cdef uint64_t[::1] known
    cdef Py_ssize_t count

    def __cinit__(self):
        self.slots, self.known = np.zeros(1024, np.int32), np.empty(512, np.uint64)

    cdef inline Py_ssize_t slot(self, uint64_t key) noexcept nogil:
        cdef Py_ssize_t mask = self.slots.shape[0] - 1, at = key & mask
        while self.slots[at] and self.known[self.slots[at] - 1] != key:
            at = (at + 1) & mask
        return at

    cdef int grow(self) except -1:
        cdef Py_ssize_t i
        self.known = np.concatenate([self.known, np.empty(3 * self.count, np.uint64)])
        self.slots = np.zeros(8 * self.count, np.int32)
        for i in range(self.count):
            self.slots[self.slot(self.known[i])] = i + 1
        return 0

    def number(self, const uint64_t[::1] keys):
        results = np.empty(len(keys), np.int32), np.empty(len(keys), np.int32)
        cdef int32_t[::1] numbers = results[0], fresh = results[1]
        cdef Py_ssize_t i, at, before = self.count
        with nogil:
            for i in range(keys.shape[0]):
                if self.count == self.known.shape[0]:
                    with gil:
                        self.grow()
                at = self.slot(keys[i])
                if not self.slots[at]:
                    self.known[self.count], fresh[self.count - before] = keys[i], i
                    self.count += 1
                    self.slots[at] = self.count
                numbers[i] = self.slots[at] - 1
        return results[0], results[1][: self.count - before]

    def keys(self):
        return np.asarray(self.known)[: self.count]


def invert(const int32_t[::1] terms, const int64_t[::1] documents, Py_ssize_t count, bint positional):
    state = np.zeros((count + 1, 3), np.int32)  # per term: its last document plus one, next posting, next position
    cdef int32_t[:, ::1] of = state
    cdef int32_t* term
    cdef Py_ssize_t doc, i
    with nogil:
        for doc in range(documents.shape[0] - 1):
            for i in range(documents[doc], documents[doc + 1]):
                term = &of[terms[i] + 1, 0]
                term[1] += term[0] != doc + 1
                term[2] += 1
                term[0] = doc + 1
    state[:, 0] = 0
    np.cumsum(state, axis=0, out=state)
    offsets = state[:, 1].astype(np.int64)
    results = np.empty(offsets[count], np.int32), np.zeros(offsets[count], np.int32), np.empty(len(terms), np.int32)
    cdef int32_t[::1] docs = results[0], tfs = results[1], positions = results[2]
    with nogil:
        for doc in range(documents.shape[0] - 1):
            for i in range(documents[doc], documents[doc + 1]):
                term = &of[terms[i], 0]
                term[1] += term[0] != doc + 1
                term[0] = doc + 1
                docs[term[1] - 1] = doc
                tfs[term[1] - 1] += 1
                if positional:
                    positions[term[2]] = i - documents[doc]
                    term[2] += 1
    return offsets, results[0], results[1], results[2][: len(terms) if positional else 0]


cdef inline uint8_t* put(uint8_t* out, uint32_t value) noexcept nogil:
    while value >= 128:
        out[0] = value | 128
        out, value = out + 1, value >> 7
    out[0] = value
    return out + 1


cdef inline uint32_t get(const uint8_t** data) noexcept nogil:
    cdef uint32_t value = 0, shift = 0
    while data[0][0] >= 128:
        value |= (data[0][0] & 127u) << shift
        data[0], shift = data[0] + 1, shift + 7
    value |= <uint32_t>data[0][0] << shift
    data[0] += 1
    return value


def encode_postings(const int64_t[::1] offsets, const int32_t[::1] docs, const int32_t[::1] tfs):
    results = np.empty(10 * len(docs) + 1, np.uint8), np.empty(len(offsets) - 1, np.int64)
    cdef uint8_t[::1] data = results[0]
    cdef int64_t[::1] sizes = results[1]
    cdef uint8_t* out = &data[0]
    cdef uint8_t* start
    cdef Py_ssize_t term, i, last
    with nogil:
        for term in range(sizes.shape[0]):
            start, last = out, 0
            for i in range(offsets[term], offsets[term + 1]):
                out = put(out, (docs[i] - last) << 1 | (tfs[i] == 1))
                if tfs[i] != 1:
                    out = put(out, tfs[i])
                last = docs[i]
            sizes[term] = out - start
    return results[0][: out - &data[0]], results[1]


def encode_positions(const int64_t[::1] offsets, const int32_t[::1] tfs, const int32_t[::1] positions):
    results = np.empty(5 * len(positions) + 1, np.uint8), np.empty(len(offsets) - 1, np.int64)
    cdef uint8_t[::1] data = results[0]
    cdef int64_t[::1] sizes = results[1]
    cdef uint8_t* out = &data[0]
    cdef uint8_t* start
    cdef Py_ssize_t term, i, last, _, at = 0
    with nogil:
        for term in range(sizes.shape[0]):
            start = out
            for i in range(offsets[term], offsets[term + 1]):
                last = 0
                for _ in range(tfs[i]):
                    out = put(out, positions[at] - last)
                    last, at = positions[at], at + 1
            sizes[term] = out - start
    return results[0][: out - &data[0]], results[1]


def decode_postings(const uint8_t[::1] data, const int64_t[::1] starts, const int64_t[::1] counts,
                    const int64_t[::1] targets, int32_t base, int32_t[::1] docs, int32_t[::1] tfs):
    cdef const uint8_t* source
    cdef Py_ssize_t term, i
    cdef uint32_t value, doc
    with nogil:
        for term in range(starts.shape[0]):
            source, doc = &data[starts[term]], base
            for i in range(targets[term], targets[term] + counts[term]):
                value = get(&source)
                doc += value >> 1
                docs[i] = doc
                tfs[i] = 1 if value & 1 else get(&source)


def decode_positions(const uint8_t[::1] data, const int64_t[::1] starts, const int64_t[::1] counts,
                     const int64_t[::1] targets, const int64_t[::1] firsts, int32_t[::1] positions):
    cdef const uint8_t* source
    cdef Py_ssize_t term, i, at
    cdef uint32_t position
    with nogil:
        for term in range(starts.shape[0]):
            source = &data[starts[term]]
            for i in range(targets[term], targets[term] + counts[term]):
                position = 0
                for at in range(firsts[i], firsts[i + 1]):
                    position += get(&source)
                    positions[at] = position
