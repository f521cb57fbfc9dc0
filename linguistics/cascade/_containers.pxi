# Growing arrays and sets that work without the GIL.

from libc.stdint cimport int32_t, uint64_t
from libc.stdlib cimport free, realloc
from libc.string cimport memcpy, memset

cimport cython

import numpy as np

cdef extern from *:
    int lowest_bit "__builtin_ctzll"(uint64_t) noexcept nogil

cdef uint64_t MIX = 0x9E3779B97F4A7C15


cdef inline bint has(const uint64_t* bits, int32_t bit) noexcept nogil:
    return bits[bit >> 6] >> (bit & 63) & 1


cdef inline void put(uint64_t* bits, int32_t bit) noexcept nogil:
    bits[bit >> 6] |= <uint64_t>1 << (bit & 63)


@cython.final
cdef class Ints:
    cdef int32_t* at
    cdef Py_ssize_t size, room

    def __dealloc__(self):
        free(self.at)

    cdef int grow(self, Py_ssize_t room) except -1 nogil:
        cdef void* moved = realloc(self.at, room * sizeof(int32_t))
        if moved == NULL:
            raise MemoryError
        self.at, self.room = <int32_t*>moved, room
        return 0

    cdef inline int32_t* extend(self, Py_ssize_t count) except NULL nogil:
        """Room for `count` more, not cleared. Earlier pointers into the array are void."""
        if self.size + count >= self.room:
            self.grow(2 * (self.size + count) + 64)
        self.size += count
        return self.at + self.size - count

    cdef object rows(self, int width):
        cdef int32_t[::1] copy = np.empty(self.size, np.int32)
        if self.size:
            memcpy(&copy[0], self.at, self.size * sizeof(int32_t))
        return np.asarray(copy).reshape(-1, width)


@cython.final
cdef class BitSets:
    """Numbers the distinct bit sets of one width, in order of arrival."""

    cdef Ints data, slots
    cdef int width
    cdef int32_t count

    def __cinit__(self, int width):
        self.data, self.slots, self.width = Ints(), Ints(), width
        self.rehash(256)

    cdef inline uint64_t* row(self, int32_t number) noexcept nogil:
        return <uint64_t*>self.data.at + <Py_ssize_t>number * self.width

    cdef inline int32_t* slot(self, const uint64_t* bits) noexcept nogil:
        cdef uint64_t code = 0, differs
        cdef int k
        for k in range(self.width):
            code = (code ^ bits[k] ^ code >> 29) * MIX
        code >>= 32
        while True:
            code &= self.slots.size - 1
            if self.slots.at[code] < 0:
                return self.slots.at + code
            differs = 0
            for k in range(self.width):
                differs |= self.row(self.slots.at[code])[k] ^ bits[k]
            if not differs:
                return self.slots.at + code
            code += 1

    cdef int rehash(self, Py_ssize_t size) except -1 nogil:
        cdef int32_t number
        self.slots.size = 0
        memset(self.slots.extend(size), 255, size * sizeof(int32_t))
        for number in range(self.count):
            self.slot(self.row(number))[0] = number
        return 0

    cdef inline int32_t number(self, const uint64_t* bits) except -1 nogil:
        cdef int32_t* slot = self.slot(bits)
        if slot[0] >= 0:
            return slot[0]
        slot[0] = self.count
        memcpy(self.data.extend(2 * self.width), bits, 8 * self.width)
        self.count += 1
        if 3 * self.count > self.slots.size:
            self.rehash(2 * self.slots.size)
        return self.count - 1
