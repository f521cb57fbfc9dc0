"""A hash table of keys, since binary search would be the slowest part of attachment."""

from libc.stdint cimport int32_t, int64_t, uint64_t

import numpy as np


cdef class Places:
    cdef const int64_t[::1] keys
    cdef int32_t[::1] slots

    def __cinit__(self, const int64_t[::1] keys):
        cdef Py_ssize_t at
        self.keys = keys
        self.slots = np.full(4 << int(keys.shape[0]).bit_length(), -1, np.int32)
        for at in range(keys.shape[0]):
            self.slots[self.slot(keys[at])] = at

    cdef inline Py_ssize_t slot(self, int64_t key) noexcept:
        cdef uint64_t mixed = <uint64_t>(key ^ key >> 29) * 0x9E3779B97F4A7C15ULL
        cdef Py_ssize_t mask = self.slots.shape[0] - 1, at = mixed >> 32 & mask
        while self.slots[at] >= 0 and self.keys[self.slots[at]] != key:
            at = (at + 1) & mask
        return at

    def values(self, const int64_t[::1] wanted, const float[::1] values):
        found = np.zeros(wanted.shape[0])
        cdef double[::1] out = found
        cdef Py_ssize_t at
        cdef int32_t place
        for at in range(wanted.shape[0]):
            if wanted[at] >= 0 and (place := self.slots[self.slot(wanted[at])]) >= 0:
                out[at] = values[place]
        return found
