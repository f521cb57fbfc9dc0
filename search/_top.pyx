"""The best k documents of weighted posting lists, and the other loops over postings that ranking needs.

Scores are whole millionths. Sums thus do not depend on the order of the terms, so pruning cannot change a tie, and a
run file holds exactly the scores that were ranked.
"""

from libc.math cimport logf, sqrtf
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libc.string cimport memcmp, memcpy

import numpy as np

cdef int64_t SEEN = 1LL << 61  # added to a document's sum, so that zero means unseen
cdef int64_t LOWEST = -(1LL << 60)

cdef struct Ids:
    const uint8_t* data
    const int64_t* offsets

cdef struct Heap:  # the worst entry is first
    int32_t* docs
    int64_t* scores
    Py_ssize_t size


cdef inline bint worse(Ids* ids, int64_t score, int32_t doc, int64_t other_score, int32_t other) noexcept nogil:
    """trec_eval's rule: by score, and then the greater id first."""
    if score != other_score:
        return score < other_score
    cdef int64_t size = ids.offsets[doc + 1] - ids.offsets[doc], other_size = ids.offsets[other + 1] - ids.offsets[other]
    cdef int order = memcmp(ids.data + ids.offsets[doc], ids.data + ids.offsets[other], min(size, other_size) - 1)
    return order < 0 if order else size < other_size


cdef inline void sink(Heap* heap, Ids* ids, int64_t score, int32_t doc) noexcept nogil:
    """Puts an entry in the place of the worst."""
    cdef Py_ssize_t at = 0, child = 1
    while child < heap.size:
        if child + 1 < heap.size and worse(ids, heap.scores[child + 1], heap.docs[child + 1], heap.scores[child],
                                           heap.docs[child]):
            child += 1
        if not worse(ids, heap.scores[child], heap.docs[child], score, doc):
            break
        heap.scores[at], heap.docs[at] = heap.scores[child], heap.docs[child]
        at, child = child, 2 * child + 1
    heap.scores[at], heap.docs[at] = score, doc


cdef inline void offer(Heap* heap, Ids* ids, Py_ssize_t k, int64_t score, int32_t doc) noexcept nogil:
    cdef Py_ssize_t at = heap.size
    if at < k:
        while at and worse(ids, score, doc, heap.scores[(at - 1) >> 1], heap.docs[(at - 1) >> 1]):
            heap.scores[at], heap.docs[at] = heap.scores[(at - 1) >> 1], heap.docs[(at - 1) >> 1]
            at = (at - 1) >> 1
        heap.scores[at], heap.docs[at] = score, doc
        heap.size += 1
    elif worse(ids, heap.scores[0], heap.docs[0], score, doc):
        sink(heap, ids, score, doc)


cdef Py_ssize_t best_first(Heap* heap, Ids* ids) noexcept nogil:
    cdef Py_ssize_t count = heap.size
    cdef int64_t score
    cdef int32_t doc
    while heap.size > 1:
        heap.size -= 1
        score, doc = heap.scores[0], heap.docs[0]
        sink(heap, ids, heap.scores[heap.size], heap.docs[heap.size])
        heap.scores[heap.size], heap.docs[heap.size] = score, doc
    return count


cdef inline void raise_bar(int64_t* bars, Py_ssize_t k, int64_t score) noexcept nogil:
    """The same as `sink`, for scores alone."""
    cdef Py_ssize_t at = 0, child = 1
    while child < k:
        child += child + 1 < k and bars[child + 1] < bars[child]
        if bars[child] >= score:
            break
        bars[at], at, child = bars[child], child, 2 * child + 1
    bars[at] = score


cdef inline Py_ssize_t seek(const int32_t* docs, Py_ssize_t size, int32_t doc) noexcept nogil:
    """The last place whose document is not after `doc`, or 0."""
    cdef Py_ssize_t at = 0, half
    while size > 1:
        half = size >> 1
        at += half if docs[at + half] <= doc else 0
        size -= half
    return at


cdef inline Py_ssize_t before(const int32_t* docs, Py_ssize_t size, Py_ssize_t limit) noexcept nogil:
    """How many of the documents are below `limit`."""
    if not size or docs[0] >= limit:
        return 0
    return size if docs[size - 1] < limit else seek(docs, size, limit - 1) + 1


# The next three loops do without branches, since whether a document has been seen is as good as random.

cdef Py_ssize_t admit(const int32_t* docs, const float* impacts, Py_ssize_t size, double weight, int64_t needed,
                      int64_t* sums, int32_t* seen, Py_ssize_t count, int64_t* bars, Py_ssize_t k) noexcept nogil:
    """Adds a list to the documents seen, and sees those of its others that gain what is `needed`."""
    cdef Py_ssize_t i
    cdef int64_t gain, total, known, fresh, bar = bars[0]
    for i in range(size):
        gain, total = <int64_t>(weight * impacts[i]), sums[docs[i]]
        known = total != 0
        fresh = (known ^ 1) & (gain >= needed)
        total += (gain & -(known | fresh)) + (SEEN & -fresh)
        sums[docs[i]], seen[count] = total, docs[i]
        count += fresh
        if total > bar:
            raise_bar(bars, k, total)
            bar = bars[0]
    return count


cdef Py_ssize_t sift(int64_t* sums, int32_t* seen, Py_ssize_t count, int64_t least) noexcept nogil:
    """Forgets the documents whose sums are below `least`."""
    cdef Py_ssize_t i, kept = 0
    cdef int64_t stays
    cdef int32_t doc
    for i in range(count):
        doc = seen[i]
        stays = sums[doc] >= least
        sums[doc] &= -stays
        seen[kept], kept = doc, kept + stays
    return kept


cdef void top_up(const int32_t* docs, const float* impacts, Py_ssize_t size, double weight, int64_t* sums,
                 const int32_t* seen, Py_ssize_t count) noexcept nogil:
    """Adds a list to the documents seen only: by searching it for each if they are few, else by reading it through."""
    cdef Py_ssize_t i, at
    if 20 * count < size:
        for i in range(count):
            at = seek(docs, size, seen[i])
            sums[seen[i]] += <int64_t>(weight * impacts[at]) & -<int64_t>(docs[at] == seen[i])
    else:
        for i in range(size):
            sums[docs[i]] += <int64_t>(weight * impacts[i]) & -<int64_t>(sums[docs[i]] != 0)


def select(const int64_t[::1] offsets, const int32_t[::1] docs, const int64_t[::1] scores, Py_ssize_t k,
           const uint8_t[::1] id_data, const int64_t[::1] id_offsets):
    results = np.zeros(len(offsets), np.int64), np.empty(len(docs) + 1, np.int32), np.empty(len(docs) + 1, np.int64)
    cdef int64_t[::1] ends = results[0], out_scores = results[2]
    cdef int32_t[::1] out_docs = results[1]
    cdef Ids ids = Ids(&id_data[0], &id_offsets[0])
    cdef Heap heap
    cdef Py_ssize_t query, i
    with nogil:
        for query in range(offsets.shape[0] - 1):
            heap = Heap(&out_docs[ends[query]], &out_scores[ends[query]], 0)
            for i in range(offsets[query], offsets[query + 1]):
                offer(&heap, &ids, k, scores[i], docs[i])
            ends[query + 1] = ends[query] + best_first(&heap, &ids)
    return results[0], results[1][: results[0][len(offsets) - 1]], results[2][: results[0][len(offsets) - 1]]


def top(const int64_t[::1] clauses, const int64_t[::1] starts, const int64_t[::1] stops, const double[::1] weights,
        const int64_t[::1] highs, const int64_t[::1] lows, const int32_t[::1] docs, const float[::1] impacts,
        const float[::1] prior, const double[::1] prior_weights, const uint8_t[::1] allowed, Py_ssize_t k,
        const uint8_t[::1] id_data, const int64_t[::1] id_offsets, bint prune, Py_ssize_t window):
    cdef Py_ssize_t queries = len(clauses) - 1, size = len(id_offsets) - 1, width = min(max(window, 8 * k), size)
    results = np.zeros(queries + 1, np.int64), np.empty(queries * k + 1, np.int32), np.empty(queries * k + 1, np.int64)
    cdef int64_t[::1] ends = results[0], out_scores = results[2], window_sums = np.zeros(width, np.int64)
    cdef int64_t[::1] bars = np.empty(k, np.int64), cursors = np.array(starts), sizes = np.zeros(len(starts), np.int64)
    cdef int32_t[::1] out_docs = results[1], seen = np.empty(width + 1, np.int32)
    cdef Ids ids = Ids(&id_data[0], &id_offsets[0])
    cdef Heap heap
    cdef Py_ssize_t query, clause, last, i, count, base, at
    cdef int64_t ahead, behind, bar, gain, total, needed
    cdef int64_t* sums
    cdef int32_t doc
    cdef bint masked = allowed.shape[0] > 0, with_prior = prior.shape[0] > 0
    with nogil:
        for query in range(queries):
            heap, last = Heap(&out_docs[ends[query]], &out_scores[ends[query]], 0), clauses[query + 1]
            bar, base = LOWEST, 0  # the k-th best will have `bar` at least
            # A window of documents at a time: its sums stay in the cache, and each starts with the bar of the last.
            while base < size:
                sums, base = &window_sums[0] - base, base + width
                count = ahead = behind = 0  # a document may yet gain `ahead` and lose `behind`
                for clause in range(clauses[query], last):
                    cursors[clause] += sizes[clause]
                    sizes[clause] = before(&docs[cursors[clause]], min(stops[clause] - cursors[clause], width), base)
                    if sizes[clause]:
                        ahead, behind = ahead + highs[clause], behind + lows[clause]
                for clause in range(clauses[query], last):
                    if not sizes[clause]:
                        continue
                    at = cursors[clause]
                    if bar > ahead:  # no unseen document can get in any more
                        count = sift(sums, &seen[0], count, SEEN + bar - ahead)
                        if not count:
                            break
                        top_up(&docs[at], &impacts[at], sizes[clause], weights[clause], sums, &seen[0], count)
                        ahead, behind = ahead - highs[clause], behind - lows[clause]
                        continue
                    ahead, behind = ahead - highs[clause], behind - lows[clause]
                    needed = bar - ahead if bar > ahead else LOWEST
                    for i in range(k):
                        bars[i] = SEEN + bar - behind
                    if masked or with_prior:
                        for i in range(at, at + sizes[clause]):
                            doc, gain = docs[i], <int64_t>(weights[clause] * impacts[i])
                            total = sums[doc]
                            if not total:
                                if gain < needed or (masked and not allowed[doc]):
                                    continue
                                seen[count], count = doc, count + 1
                                total = SEEN + (<int64_t>(prior_weights[query] * prior[doc]) if with_prior else 0)
                            sums[doc] = total + gain
                            if total + gain > bars[0]:
                                raise_bar(&bars[0], k, total + gain)
                    else:
                        count = admit(&docs[at], &impacts[at], sizes[clause], weights[clause], needed, sums, &seen[0],
                                      count, &bars[0], k)
                    if prune:
                        bar = bars[0] - SEEN + behind
                for i in range(count):
                    doc = seen[i]
                    if sums[doc] - SEEN >= bar:
                        offer(&heap, &ids, k, sums[doc] - SEEN, doc)
                    sums[doc] = 0
                if prune and heap.size == k:
                    bar = max(bar, heap.scores[0])
            ends[query + 1] = ends[query] + best_first(&heap, &ids)
    return results[0], results[1][: ends[queries]], results[2][: ends[queries]]


def unite(const int64_t[::1] groups, const int64_t[::1] starts, const int64_t[::1] stops, const double[::1] weights,
          const int32_t[::1] docs, const int32_t[::1] tfs):
    cdef Py_ssize_t total = (np.asarray(stops) - np.asarray(starts)).sum() + 1
    results = np.zeros(len(groups), np.int64), np.empty(total, np.int32), np.empty(total, np.float32)
    cdef int64_t[::1] ends = results[0]
    cdef int32_t[::1] out_docs = results[1], held_docs = np.empty(total, np.int32)
    cdef float[::1] out_tfs = results[2], held_tfs = np.empty(total, np.float32)
    cdef Py_ssize_t group, member, first, out, held, a, b
    cdef float weight
    with nogil:
        for group in range(groups.shape[0] - 1):
            first = out = ends[group]
            for member in range(groups[group], groups[group + 1]):
                if starts[member] == stops[member]:
                    continue
                held, a, out, weight = out - first, 0, first, weights[member]
                memcpy(&held_docs[0], &out_docs[first], held * sizeof(int32_t))
                memcpy(&held_tfs[0], &out_tfs[first], held * sizeof(float))
                for b in range(starts[member], stops[member]):
                    while a < held and held_docs[a] < docs[b]:
                        out_docs[out], out_tfs[out], out, a = held_docs[a], held_tfs[a], out + 1, a + 1
                    out_docs[out], out_tfs[out] = docs[b], weight * tfs[b]
                    if a < held and held_docs[a] == docs[b]:
                        out_tfs[out] += held_tfs[a]
                        a += 1
                    out += 1
                memcpy(&out_docs[out], &held_docs[a], (held - a) * sizeof(int32_t))
                memcpy(&out_tfs[out], &held_tfs[a], (held - a) * sizeof(float))
                out += held - a
            ends[group + 1] = out
    return results[0], results[1][: ends[len(groups) - 1]], results[2][: ends[len(groups) - 1]]


def project(const int64_t[::1] offsets, const int32_t[::1] rows, const float[:, ::1] vectors):
    result = np.zeros((len(offsets) - 1, vectors.shape[1]), np.float32)
    cdef float[:, ::1] out = result
    cdef int32_t[::1] counts = np.zeros(len(vectors), np.int32)
    cdef Py_ssize_t doc, i, j, width = vectors.shape[1]
    cdef float weight
    cdef float* target
    cdef const float* source
    with nogil:
        for doc in range(out.shape[0]):
            target = &out[doc, 0]
            for i in range(offsets[doc], offsets[doc + 1]):
                if rows[i] >= 0:
                    counts[rows[i]] += 1
            for i in range(offsets[doc], offsets[doc + 1]):
                if rows[i] >= 0 and counts[rows[i]]:
                    weight, source = 1 + logf(counts[rows[i]]), &vectors[rows[i], 0]
                    counts[rows[i]] = 0
                    for j in range(width):
                        target[j] += weight * source[j]
            weight = 1e-20
            for j in range(width):
                weight += target[j] * target[j]
            weight = 1 / sqrtf(weight)
            for j in range(width):
                target[j] *= weight
    return result


def densest(const int64_t[::1] clauses, const uint64_t[::1] keys, const double[::1] weights,
            const int64_t[::1] candidates, const int64_t[::1] slots, const int64_t[::1] offsets,
            const uint64_t[::1] sequence, const uint8_t[::1] opens, const double[::1] nearness, int sentence_gap):
    result = np.zeros(len(slots))
    cdef double[::1] out = result
    cdef int64_t[::1] places = np.empty(np.diff(offsets).max(initial=0) + 1, np.int64), terms = np.empty_like(places)
    cdef int64_t[::1] counted = np.zeros(len(keys) + 1, np.int64)  # the last centre that each term was counted for
    cdef Py_ssize_t query, candidate, i, term, size, half, found, centre, left, right, at, reach = nearness.shape[0]
    cdef int64_t place, before, after, visit = 0
    cdef double total
    with nogil:
        for query in range(clauses.shape[0] - 1):
            if clauses[query + 1] == clauses[query]:
                continue
            for candidate in range(candidates[query], candidates[query + 1]):
                found = place = 0
                for i in range(offsets[slots[candidate]], offsets[slots[candidate] + 1]):
                    place += 1 + sentence_gap * opens[i]
                    term, size = clauses[query], clauses[query + 1] - clauses[query]
                    while size > 1:
                        half = size >> 1
                        term += half if keys[term + half] <= sequence[i] else 0
                        size -= half
                    if keys[term] == sequence[i]:
                        places[found], terms[found], found = place, term, found + 1
                for centre in range(found):
                    left, right, total, visit = centre, centre + 1, 0, visit + 1
                    while True:  # outwards, nearest first
                        before = places[centre] - places[left] if left >= 0 else reach
                        after = places[right] - places[centre] if right < found else reach
                        if min(before, after) >= reach:
                            break
                        if before <= after:
                            at, left = left, left - 1
                        else:
                            at, right = right, right + 1
                        if counted[terms[at]] != visit:
                            counted[terms[at]] = visit
                            total += weights[terms[at]] * nearness[min(before, after)]
                    out[candidate] = max(out[candidate], total)
    return result


def edit_distances(str word, list others, int limit):
    result = np.full(len(others), limit + 1, np.int32)
    cdef int32_t[::1] distances = result
    cdef Py_ssize_t size = len(word), at, i, j
    cdef int32_t[:, ::1] table = np.empty((size + limit + 1, size + 1), np.int32)
    cdef int32_t cell, nearest
    cdef str other
    for j in range(size + 1):
        table[0, j] = j
    for at, other in enumerate(others):
        if not -limit <= len(other) - size <= limit:
            continue
        for i in range(1, len(other) + 1):
            table[i, 0] = nearest = i
            for j in range(1, size + 1):
                cell = min(table[i - 1, j] + 1, table[i, j - 1] + 1, table[i - 1, j - 1] + (other[i - 1] != word[j - 1]))
                if i > 1 and j > 1 and other[i - 1] == word[j - 2] and other[i - 2] == word[j - 1]:
                    cell = min(cell, table[i - 2, j - 2] + 1)
                table[i, j], nearest = cell, min(nearest, cell)
            if nearest > limit:
                break
        else:
            distances[at] = min(table[len(other), size], limit + 1)
    return result
