"""The tokeniser, and the table that gives every distinct string a number."""

from cpython.mem cimport PyMem_Calloc, PyMem_Free
from cpython.unicode cimport PyUnicode_DATA, PyUnicode_KIND, PyUnicode_READ
from libc.stdint cimport int32_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy

import unicodedata

import numpy as np

cdef enum:
    UNCLASSIFIED, SPACE, SYMBOL, IDEOGRAPH, MARK, DIGIT, LETTER  # from MARK on, a character continues a word
    LONGEST_MAILBOX = 64
    RECENT_BITS = 16

cdef uint8_t CLASSES[0x110000]
cdef dict INVISIBLE = dict.fromkeys([0xAD, 0x200C, 0x2060])  # soft hyphen and joiners, dropped from forms

cdef struct Text:
    void* data
    int kind
    Py_ssize_t size

cdef struct Slot:
    uint32_t hash
    int32_t entry  # the string's number plus one; zero in an empty slot
    int32_t form  # the number of its normal form

cdef struct Recent:  # a Latin-1 token of up to 16 letters, held in the entry itself so that finding it reads no string
    uint64_t letters[2]
    int32_t form

cdef uint8_t[32] KEEP = [255] * 16 + [0] * 16


cdef inline Text view(str text) noexcept:
    return Text(PyUnicode_DATA(text), PyUnicode_KIND(text), len(text))


cdef inline uint32_t at(Text* text, Py_ssize_t i) noexcept:
    return <uint32_t>PyUnicode_READ(text.kind, text.data, i) if i < text.size else 32


cdef uint8_t classify(uint32_t c) noexcept:
    category = unicodedata.category(chr(c))
    if category[0] == "M" or c in INVISIBLE:
        return MARK
    if category[0] == "Z" or category in ("Cc", "Cf", "Cs"):
        return SPACE
    if category[0] == "L":
        return IDEOGRAPH if 0x3400 <= c <= 0x9FFF or c >= 0x20000 else LETTER
    return DIGIT if category[0] == "N" else SYMBOL


for code in range(256):
    CLASSES[code] = classify(code)


cdef inline uint8_t kind(Text* text, Py_ssize_t i) noexcept:
    cdef uint32_t c = at(text, i)
    if CLASSES[c] == UNCLASSIFIED:
        CLASSES[c] = classify(c)
    return CLASSES[c]


cdef inline Py_ssize_t skip_word(Text* text, Py_ssize_t i) noexcept:
    while kind(text, i) >= MARK:
        i += 1
    return i


cdef inline bint among(uint32_t c, const char* choices) noexcept:
    while choices[0] and <uint32_t>choices[0] != c:
        choices += 1
    return choices[0] != 0


cdef Py_ssize_t letters(Text* text, Py_ssize_t start, Py_ssize_t end) noexcept:
    """How many letters the stretch has, marks aside; a large number if it holds anything else."""
    cdef Py_ssize_t i, count = 0
    for i in range(start, end):
        if kind(text, i) == LETTER:
            count += 1
        elif kind(text, i) != MARK:
            return 1000
    return count


cdef Py_ssize_t url_end(Text* text, Py_ssize_t start, Py_ssize_t end) noexcept:
    cdef Py_ssize_t i = end, depth = 0
    cdef uint32_t c
    cdef bint scheme = at(text, end) == c":" and at(text, end + 1) == c"/" and at(text, end + 2) == c"/"
    cdef bint www = (end - start == 3 and at(text, end) == c"." and kind(text, end + 1) >= DIGIT
                     and at(text, start) | 32 == at(text, start + 1) | 32 == at(text, start + 2) | 32 == c"w")
    if not (scheme or www):
        return 0
    while kind(text, i) != SPACE:
        c = at(text, i)
        depth += among(c, "([") - among(c, ")]")
        if depth < 0 or among(c, '<>"') or (c > 127 and kind(text, i) < MARK):
            break
        i += 1
    while among(at(text, i - 1), ".,;:!?'*(["):
        i -= 1
    return i


cdef Py_ssize_t email_end(Text* text, Py_ssize_t start, Py_ssize_t i) noexcept:
    while i - start < LONGEST_MAILBOX and among(at(text, i), "._-+") and kind(text, i + 1) >= DIGIT:
        i = skip_word(text, i + 1)
    if at(text, i) != c"@" or kind(text, i + 1) < DIGIT:
        return 0
    i = skip_word(text, i + 1)
    while among(at(text, i), ".-") and kind(text, i + 1) >= DIGIT:
        i = skip_word(text, i + 1)
    return i


cdef bint initial(Text* text, Py_ssize_t start, Py_ssize_t end) noexcept:
    """One letter, or the doubled letter of a Spanish plural such as EE.UU."""
    cdef Py_ssize_t count = letters(text, start, end)
    return count == 1 or (count == 2 and at(text, start) == at(text, start + 1))


cdef Py_ssize_t acronym_end(Text* text, Py_ssize_t start, Py_ssize_t end) noexcept:
    cdef Py_ssize_t i = end, after
    if not initial(text, start, end):
        return 0
    while at(text, i) == c"." and kind(text, i + 1) == LETTER:
        after = skip_word(text, i + 1)
        if not initial(text, i + 1, after):
            break
        i = after
    return 0 if i == end else i + (at(text, i) == c".")


cdef inline bint apostrophe(uint32_t c) noexcept:
    return c == c"'" or c == 0x2019 or c == 0xB4


cdef inline bint possessive(Text* text, Py_ssize_t i) noexcept:
    return apostrophe(at(text, i)) and at(text, i + 1) | 32 == c"s" and kind(text, i + 2) < MARK


cdef Py_ssize_t word_end(Text* text, Py_ssize_t start) noexcept:
    cdef Py_ssize_t end = skip_word(text, start), after, piece = start
    cdef uint32_t c
    if kind(text, end) != SYMBOL:
        return end
    after = url_end(text, start, end) or email_end(text, start, end) or acronym_end(text, start, end)
    if after:
        return after
    while True:
        c = at(text, end)
        if among(c, "+#") and letters(text, start, end) == 1:  # C++, C#
            after = end + 1 + (c == c"+")
            if at(text, after - 1) == c and kind(text, after) != LETTER:
                return after
        after = skip_word(text, end + 1)
        if after == end + 1 or not (
            (among(c, ".,:/") and kind(text, piece) == kind(text, end - 1) == kind(text, end + 1) == DIGIT)
            or (apostrophe(c) and kind(text, end - 1) != DIGIT and kind(text, end + 1) == LETTER
                and not possessive(text, end))
            or (c == c"&" and letters(text, piece, end) + letters(text, end + 1, after) <= 5)  # AT&T
            or (c == c"+" and letters(text, piece, end) == letters(text, end + 1, after) == 1)  # I+D
        ):
            return end
        piece, end = end + 1, after


cdef Py_ssize_t token_end(Text* text, Py_ssize_t start) noexcept:
    cdef Py_ssize_t end = start + 1
    if kind(text, start) >= DIGIT:
        return word_end(text, start)
    if start and kind(text, start - 1) != SPACE and possessive(text, start):
        return start + 2
    if among(at(text, start), ".-!?*=_+#~<>/"):
        while at(text, end) == at(text, start):
            end += 1
    while kind(text, end) == MARK:
        end += 1
    return end


cdef class Vocabulary:
    cdef readonly list strings
    cdef Slot* slots
    cdef uint32_t mask
    cdef Recent* recent

    def __cinit__(self):
        self.recent = <Recent*>PyMem_Calloc(1 << RECENT_BITS, sizeof(Recent))
        if self.recent == NULL:
            raise MemoryError
        self.strings = []
        self.resize(1024)
        self.number("")

    def __dealloc__(self):
        PyMem_Free(self.slots)
        PyMem_Free(self.recent)

    def __len__(self):
        return len(self.strings)

    cdef int resize(self, uint32_t size) except -1:
        cdef Slot* slots = <Slot*>PyMem_Calloc(size, sizeof(Slot))
        cdef uint32_t old, new
        if slots == NULL:
            raise MemoryError
        for old in range(self.mask + 1 if self.slots else 0):
            if self.slots[old].entry:
                new = self.slots[old].hash & (size - 1)
                while slots[new].entry:
                    new = (new + 1) & (size - 1)
                slots[new] = self.slots[old]
        PyMem_Free(self.slots)
        self.slots, self.mask = slots, size - 1
        return 0

    cdef Slot* find(self, str source, Text* text, Py_ssize_t start, Py_ssize_t end) except NULL:
        """The slot of source[start:end], filled if it was new. Good until the next call."""
        cdef uint32_t code = 2166136261u, probe
        cdef Py_ssize_t i
        cdef Slot* slot
        cdef Text known
        if 2 * len(self.strings) > self.mask:
            self.resize(4 * (self.mask + 1))
        for i in range(start, end):
            code = (code ^ <uint32_t>PyUnicode_READ(text.kind, text.data, i)) * 16777619u
        code ^= code >> 15
        probe = code & self.mask
        while self.slots[probe].entry:
            slot = &self.slots[probe]
            if slot.hash == code:
                known, i = view(<str>self.strings[slot.entry - 1]), 0
                if known.size == end - start:
                    while i < known.size and at(&known, i) == at(text, start + i):
                        i += 1
                    if i == known.size:
                        return slot
            probe = (probe + 1) & self.mask
        self.strings.append(source[start:end])
        self.slots[probe] = Slot(code, len(self.strings), -1)
        return &self.slots[probe]

    cpdef int32_t number(self, str string) except -1:
        if string is None:
            raise TypeError("a string is needed")
        cdef Text text = view(string)
        return self.find(string, &text, 0, text.size).entry - 1

    def numbers(self, strings):
        cdef list given = strings if type(strings) is list else list(strings)
        result = np.empty(len(given), np.int32)
        cdef int32_t[::1] found = result
        cdef Py_ssize_t i
        for i in range(len(given)):
            found[i] = self.number(given[i])
        return result

    cdef int32_t form(self, str source, Text* text, Py_ssize_t start, Py_ssize_t end) except -1:
        cdef Slot* slot = self.find(source, text, start, end)
        cdef int32_t normal
        if slot.form < 0:
            written = <str>self.strings[slot.entry - 1]
            if written.isascii():
                slot.form = slot.entry - 1
            else:
                normal = self.number(unicodedata.normalize("NFC", written.translate(INVISIBLE)))
                slot = self.find(source, text, start, end)
                slot.form = normal
        return slot.form

    cdef inline int32_t latin_form(self, str source, Text* text, Py_ssize_t start, Py_ssize_t end) except -1:
        cdef uint64_t[2] letters, keep
        cdef Recent* entry
        if end - start > 16:
            return self.form(source, text, start, end)
        if start + 16 <= text.size:
            memcpy(letters, <uint8_t*>text.data + start, 16)
        else:
            memcpy(letters, <uint8_t*>text.data + start, end - start)
        memcpy(keep, &KEEP[16 - (end - start)], 16)
        letters[0] &= keep[0]
        letters[1] &= keep[1]
        entry = &self.recent[((letters[0] + 31 * letters[1]) * 0x9E3779B97F4A7C15ULL) >> (64 - RECENT_BITS)]
        if entry.letters[0] != letters[0] or entry.letters[1] != letters[1]:
            entry.form = self.form(source, text, start, end)
            entry.letters[0], entry.letters[1] = letters[0], letters[1]
        return entry.form

    def tokenize(self, texts):
        cdef Py_ssize_t total = sum(map(len, texts)), count = 0, document = 0, i, end
        cdef Text text
        cdef str source
        cdef const uint8_t* latin
        # No text has more tokens than characters, and pages that are never written cost nothing.
        columns = [np.empty(total, np.int32) for _ in range(3)]
        offsets = np.zeros(len(texts) + 1, np.int32)
        cdef int32_t[::1] starts = columns[0], ends = columns[1], forms = columns[2], documents = offsets
        for source in texts:
            text, i = view(source), 0
            latin = <const uint8_t*>text.data
            while text.kind == 1 and i < text.size:  # most text; it ends in a null, which counts as a space
                if CLASSES[latin[i]] == SPACE or CLASSES[latin[i]] == MARK:
                    i += 1
                    continue
                end = i
                while CLASSES[latin[end]] >= MARK:
                    end += 1
                if CLASSES[latin[end]] != SPACE:
                    end = token_end(&text, i)
                starts[count], ends[count], forms[count] = i, end, self.latin_form(source, &text, i, end)
                count, i = count + 1, end
            while i < text.size:
                if kind(&text, i) == SPACE or kind(&text, i) == MARK:
                    i += 1
                    continue
                end = token_end(&text, i)
                starts[count], ends[count], forms[count] = i, end, self.form(source, &text, i, end)
                count, i = count + 1, end
            document += 1
            documents[document] = count
        return offsets, columns[0][:count], columns[1][:count], columns[2][:count]


def unmarked(uint8_t[::1] marks, const int32_t[::1] numbers):
    cdef list found = []
    cdef Py_ssize_t i
    for i in range(numbers.shape[0]):
        if <size_t>numbers[i] >= <size_t>marks.shape[0]:
            raise IndexError(f"{numbers[i]} is no string's number")
        if not marks[numbers[i]]:
            marks[numbers[i]] = 1
            found.append(numbers[i])
    return found


def gather(const uint8_t[::1] table, Py_ssize_t size, const int32_t[::1] rows, uint8_t[::1] out):
    cdef Py_ssize_t i
    with nogil:
        if size == 1:
            for i in range(rows.shape[0]):
                out[i] = table[rows[i]]
        elif size == 4:
            for i in range(rows.shape[0]):
                memcpy(&out[4 * i], &table[4 * <Py_ssize_t>rows[i]], 4)
        elif size == 8:
            for i in range(rows.shape[0]):
                memcpy(&out[8 * i], &table[8 * <Py_ssize_t>rows[i]], 8)
        else:
            for i in range(rows.shape[0]):
                memcpy(&out[size * i], &table[size * rows[i]], size)
