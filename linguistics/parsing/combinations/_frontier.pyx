"""Sums and maximises over the attachments that do not cross, without listing them.

Groups are taken from left to right. A state has a bit for each of the phrases just behind, set while no attachment
passes over that phrase: bit 0 is the nearest. Choice 0 leaves a group loose, and choice k takes the kth phrase back.
"""

from libc.math cimport INFINITY
from libc.stdint cimport int32_t, uint8_t

import numpy as np

cdef enum:
    BACK = 6
    STATES = 1 << BACK
    OPEN = STATES - 1

REACH = BACK


cdef inline bint allowed(int state, int choice) noexcept:
    return choice == 0 or state >> (choice - 1) & 1


cdef inline int after(int state, int choice, int step) noexcept:
    """The state at the next group, `step` phrases on."""
    if step >= BACK:
        return OPEN
    if choice:
        state = state >> (choice - 1) << (choice - 1)
    return ((state + 1 << step) - 1) & OPEN


def shares(const double[:, ::1] weights, const int32_t[::1] steps):
    cdef Py_ssize_t count = weights.shape[0], group
    cdef int state, choice
    cdef double total, part
    found = np.zeros((count, BACK + 1))
    cdef double[:, ::1] share = found, forward = np.zeros((count + 1, STATES)), backward = np.ones((2, STATES))
    cdef double[::1] totals = np.ones(count)
    forward[0, OPEN] = 1
    for group in range(count):
        total = 0
        for state in range(STATES):
            if forward[group, state]:
                for choice in range(BACK + 1):
                    if allowed(state, choice):
                        part = forward[group, state] * weights[group, choice]
                        forward[group + 1, after(state, choice, steps[group])] += part
                        total += part
        totals[group] = total
        for state in range(STATES):
            forward[group + 1, state] /= total
    for group in range(count - 1, -1, -1):
        for state in range(STATES):
            total = 0
            if forward[group, state]:
                for choice in range(BACK + 1):
                    if allowed(state, choice):
                        part = backward[~group & 1, after(state, choice, steps[group])]
                        part *= weights[group, choice] / totals[group]
                        share[group, choice] += forward[group, state] * part
                        total += part
            backward[group & 1, state] = total
    return found


def best(const double[:, ::1] scores, const int32_t[::1] steps):
    cdef Py_ssize_t count = scores.shape[0], group
    cdef int state, choice, following, at, alive = 1, reached
    cdef double score
    cdef double now[STATES]
    cdef double then[STATES]
    cdef uint8_t states[STATES]
    cdef uint8_t coming[STATES]
    found = np.zeros(count, np.int32)
    cdef int32_t[::1] chosen = found
    cdef uint8_t[:, :, ::1] came = np.empty((count, STATES, 2), np.uint8)
    for state in range(STATES):
        then[state] = -INFINITY
    states[0], now[0] = OPEN, 0
    for group in range(count):
        reached = 0
        for choice in range(BACK + 1):
            if scores[group, choice] > -INFINITY:
                for at in range(alive):
                    if allowed(states[at], choice):
                        following, score = after(states[at], choice, steps[group]), now[at] + scores[group, choice]
                        if then[following] == -INFINITY:
                            coming[reached] = following
                            reached += 1
                        if score > then[following]:
                            then[following] = score
                            came[group, following, 0], came[group, following, 1] = states[at], choice
        if not reached:
            raise ValueError("a group has no choice")
        alive = reached
        for at in range(alive):
            states[at], now[at] = coming[at], then[coming[at]] if alive > 1 else 0
            then[coming[at]] = -INFINITY
    state = OPEN
    for group in range(count - 1, -1, -1):
        state, chosen[group] = came[group, state, 0], came[group, state, 1]
    return found
