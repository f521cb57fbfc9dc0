"""Viterbi's inside and outside scores over a dense chart: logarithms, indexed by `cell(start, end)` and symbol.

Rules come as columns, grouped by one of their symbols: those of symbol X are `first[X]:first[X + 1]`.
"""

from libc.math cimport INFINITY


cdef inline Py_ssize_t cell(Py_ssize_t start, Py_ssize_t end) noexcept nogil:
    return end * (end - 1) // 2 + start


cdef void close(float* scores, const int[::1] source, const int[::1] target, const float[::1] weight) noexcept nogil:
    """Follows unit rules until nothing improves. No weight is positive, so cycles end."""
    cdef Py_ssize_t rule
    cdef float score
    cdef bint moved = True
    while moved:
        moved = False
        for rule in range(source.shape[0]):
            score = scores[source[rule]] + weight[rule]
            if score > scores[target[rule]]:
                scores[target[rule]] = score
                moved = True


def fill_inside(
    float[:, ::1] inside, int length, int[:, ::1] live,
    const int[::1] first, const int[::1] parent, const int[::1] right, const float[::1] weight,
    const int[::1] unit_parent, const int[::1] unit_child, const float[::1] unit_weight,
):
    """The rules are grouped by left child. Each row of `live` gets a count, and the cell's symbols that open a rule."""
    cdef Py_ssize_t width, start, split, at, rule, symbol, here, before
    cdef float score, left
    cdef float* scores
    cdef float* after
    with nogil:
        for width in range(1, length + 1):
            for start in range(length - width + 1):
                here = cell(start, start + width)
                scores = &inside[here, 0]
                for split in range(start + 1, start + width):
                    before, after = cell(start, split), &inside[cell(split, start + width), 0]
                    for at in range(1, live[before, 0] + 1):
                        symbol = live[before, at]
                        left = inside[before, symbol]
                        for rule in range(first[symbol], first[symbol + 1]):
                            score = left + after[right[rule]] + weight[rule]
                            scores[parent[rule]] = max(score, scores[parent[rule]])
                close(scores, unit_child, unit_parent, unit_weight)
                at = 0
                for symbol in range(inside.shape[1]):
                    if scores[symbol] > -INFINITY and first[symbol] < first[symbol + 1]:
                        at += 1
                        live[here, at] = symbol
                live[here, 0] = at


def fill_outside(
    float[:, ::1] outside, const float[:, ::1] inside, int length, float least,
    const int[::1] first, const int[::1] left, const int[::1] right, const float[::1] weight,
    const int[::1] unit_parent, const int[::1] unit_child, const float[::1] unit_weight,
):
    """The rules are grouped by parent. A span whose best tree scores no more than `least` passes nothing down."""
    cdef Py_ssize_t width, start, split, rule, symbol, here, before, after
    cdef float score
    with nogil:
        for width in range(length, 0, -1):
            for start in range(length - width + 1):
                here = cell(start, start + width)
                close(&outside[here, 0], unit_parent, unit_child, unit_weight)
                for symbol in range(inside.shape[1]):
                    if inside[here, symbol] + outside[here, symbol] <= least:
                        continue
                    for split in range(start + 1, start + width):
                        before, after = cell(start, split), cell(split, start + width)
                        for rule in range(first[symbol], first[symbol + 1]):
                            score = outside[here, symbol] + weight[rule]
                            outside[before, left[rule]] = max(
                                outside[before, left[rule]], score + inside[after, right[rule]]
                            )
                            outside[after, right[rule]] = max(
                                outside[after, right[rule]], score + inside[before, left[rule]]
                            )
