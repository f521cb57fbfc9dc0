"""Runs the automata of a cascade, in time linear in the text.

A pattern's states are its tests (Glushkov's construction). A sweep from right to left finds, at each item, the states
from which a match can still be completed. Going left to right through those states alone, nothing that is begun
fails, so no item is read again. Each sweep is a deterministic automaton, built as the text calls for it.

An item's *kind* is the set of atomic conditions that hold of it. Kind 0 is the edge of a sentence.
"""

include "_containers.pxi"

cdef enum:
    NOT = -1
    AND = -2
    OR = -3
    HEAD = 1  # capture bits
    MARKER = 2
    MOST_HEADS = 12  # of a coordination: keeps the number of links linear
    REMEMBERED = 1 << 13
    MOST_BYTES = 1 << 22  # of deterministic states kept from one batch to the next

cdef enum:
    LONGEST, SHORTEST, FIRST, EACH

ctypedef struct Node:
    int32_t start, end, head, rule, children, kind, heads, head_count

ctypedef struct State:
    int32_t test, rule, captures, is_context, is_seed, is_first

ctypedef struct Rule:
    int32_t builds, features, guards, guards_end, links, links_end

ctypedef struct Step:
    int32_t state, mask, target


cdef const int32_t* address(array) except? NULL:
    cdef const int32_t[::1] flat = array.reshape(-1)
    return &flat[0] if flat.shape[0] else NULL


def add_atoms(uint64_t[:, ::1] atoms, const int32_t[::1] column, const uint64_t[:, ::1] table):
    cdef Py_ssize_t word, k
    with nogil:
        for word in range(column.shape[0]):
            for k in range(1, atoms.shape[1]):
                atoms[word, k] |= table[column[word], k]


@cython.final
cdef class Sweep:
    """Gives each item the set of states that it satisfies and that its neighbour's states, or nothing, lead to."""

    cdef const State* states
    cdef const int32_t* edges
    cdef const int32_t* edges_at
    cdef const int32_t* code
    cdef const int32_t* code_at
    cdef int count, tests, width
    cdef BitSets sets, masks
    cdef Ints mask_of, steps, scratch, stack, found

    def __init__(self, arrays, str name):
        self.states, self.count = <const State*>address(arrays[name + "states"]), len(arrays[name + "states"])
        self.edges, self.edges_at = address(arrays[name + "edges"]), address(arrays[name + "edges_at"])
        self.code, self.code_at = address(arrays[name + "code"]), address(arrays[name + "code_at"])
        self.tests, self.width = len(arrays[name + "code_at"]) - 1, self.count // 64 + 1
        self.scratch, self.stack, self.found = Ints(), Ints(), Ints()
        self.scratch.extend(4 * self.width)
        self.stack.extend(len(arrays[name + "code"]) + self.tests)
        self.forget()

    cdef forget(self):
        cdef int state
        cdef uint64_t* seeds = <uint64_t*>self.scratch.at + self.width
        self.sets, self.masks, self.mask_of, self.steps = BitSets(self.width), BitSets(self.width), Ints(), Ints()
        memset(self.steps.extend(3 * REMEMBERED), 255, REMEMBERED * sizeof(Step))
        memset(seeds, 0, 8 * self.width)
        self.sets.number(seeds)
        for state in range(self.count):
            if self.states[state].is_seed:
                put(seeds, state)

    cdef int32_t mask(self, int32_t kind, const uint64_t* atoms) except -1 nogil:
        """The number of the set of states whose tests this kind of item passes."""
        cdef uint64_t* bits = <uint64_t*>self.scratch.at
        cdef int32_t* passed = self.stack.at
        cdef int test, at, top, state
        while self.mask_of.size <= kind:
            self.mask_of.extend(1)[0] = -1
        if self.mask_of.at[kind] < 0:
            for test in range(self.tests):  # postfix code, each result staying on the stack
                top = test - 1
                for at in range(self.code_at[test], self.code_at[test + 1]):
                    if self.code[at] >= 0:
                        top += 1
                        passed[top] = has(atoms, self.code[at])
                    elif self.code[at] == NOT:
                        passed[top] ^= 1
                    else:
                        top -= 1
                        if self.code[at] == AND:
                            passed[top] &= passed[top + 1]
                        else:
                            passed[top] |= passed[top + 1]
            memset(bits, 0, 8 * self.width)
            for state in range(self.count):
                if passed[self.states[state].test] and (kind or self.states[state].is_context):
                    put(bits, state)
            self.mask_of.at[kind] = self.masks.number(bits)
        return self.mask_of.at[kind]

    cdef int32_t advance(self, int32_t source, int32_t mask) except -1 nogil:
        cdef uint64_t* bits = <uint64_t*>self.scratch.at
        cdef uint64_t rest
        cdef int k, state, edge
        memcpy(bits, bits + self.width, 8 * self.width)
        for k in range(self.width):
            rest = self.sets.row(source)[k]
            while rest:
                state = 64 * k + lowest_bit(rest)
                rest &= rest - 1
                for edge in range(self.edges_at[state], self.edges_at[state + 1]):
                    put(bits, self.edges[edge])
        for k in range(self.width):
            bits[k] &= self.masks.row(mask)[k]
        return self.sets.number(bits)

    cdef int run(self, const int32_t* kinds, Py_ssize_t count, BitSets atoms, bint backwards) except -1 nogil:
        cdef Py_ssize_t k, at
        cdef int32_t current = 0, kind, mask
        cdef Step* step
        self.found.size = 0
        cdef int32_t* found = self.found.extend(count)
        for k in range(count):
            at = count - 1 - k if backwards else k
            kind = kinds[at]
            mask = self.mask_of.at[kind] if kind < self.mask_of.size else -1
            if mask < 0:
                mask = self.mask(kind, atoms.row(kind))
            if not kind:
                current = 0  # no context reaches beyond the sentence
            step = <Step*>self.steps.at + ((<uint64_t>current << 20 ^ mask) * MIX >> 40 & REMEMBERED - 1)
            if step.state != current or step.mask != mask:
                step.target = self.advance(current, mask)
                step.state, step.mask = current, mask
            found[at] = current = step.target
        return 0


@cython.final
cdef class Phase:
    cdef Sweep ahead, behind
    cdef const int32_t* follow
    cdef const int32_t* follow_at
    cdef int policy
    cdef Ints firsts, firsts_at, stamps

    def __init__(self, arrays, str name, int policy):
        self.ahead = Sweep(arrays, name + "ahead.")
        self.behind = Sweep(arrays, name + "behind.") if len(arrays[name + "behind.states"]) else None
        self.follow, self.follow_at = address(arrays[name + "follow"]), address(arrays[name + "follow_at"])
        self.policy, self.firsts, self.firsts_at, self.stamps = policy, Ints(), Ints(), Ints()
        self.stamps.extend(self.ahead.count)

    cdef tidy(self, bint wholly):
        if wholly or 4 * self.ahead.sets.data.size > MOST_BYTES:
            self.ahead.forget()
            self.firsts.size = self.firsts_at.size = 0
        if self.behind is not None and (wholly or 4 * self.behind.sets.data.size > MOST_BYTES):
            self.behind.forget()

    cdef int list_firsts(self) except -1 nogil:
        """For each new set of live states, those that start a pattern."""
        cdef uint64_t rest
        cdef int k, state
        if not self.firsts_at.size:
            self.firsts_at.extend(1)[0] = 0
        while self.firsts_at.size <= self.ahead.sets.count:
            for k in range(self.ahead.width):
                rest = self.ahead.sets.row(self.firsts_at.size - 1)[k]
                while rest:
                    state = 64 * k + lowest_bit(rest)
                    rest &= rest - 1
                    if self.ahead.states[state].is_first:
                        self.firsts.extend(1)[0] = state
            self.firsts_at.extend(1)[0] = self.firsts.size
        return 0


@cython.final
cdef class Matcher:
    cdef object arrays
    cdef list phases
    cdef const Rule* rules
    cdef const int32_t* guards
    cdef const int32_t* actions
    cdef const uint64_t[:, ::1] masks  # what a phrase takes from its marker, from all its items; then two per rule
    cdef int width
    cdef BitSets kinds
    cdef Ints nodes, children, links, heads, items, item_kinds, threads, resume, scratch

    def __init__(self, dict arrays, policies):
        self.arrays = arrays
        self.phases = [Phase(arrays, f"{number}.", policy) for number, policy in enumerate(policies)]
        self.rules, self.masks = <const Rule*>address(arrays["rules"]), arrays["masks"]
        self.guards, self.actions = address(arrays["guards"]), address(arrays["links"])
        self.width = self.masks.shape[1]
        self.nodes, self.children, self.links, self.heads, self.items = Ints(), Ints(), Ints(), Ints(), Ints()
        self.item_kinds, self.threads, self.resume, self.scratch = Ints(), Ints(), Ints(), Ints()
        self.resume.extend(len(arrays["rules"]))
        self.scratch.extend(2 * self.width)

    def run(self, const uint64_t[:, ::1] atoms, const int32_t[::1] sentences, const uint64_t[::1] edge):
        cdef Phase phase
        cdef bint afresh = self.kinds is None or 4 * self.kinds.data.size > 4 * MOST_BYTES
        if afresh:
            self.kinds = BitSets(self.width)
            self.kinds.number(&edge[0])
        self.nodes.size = self.children.size = self.links.size = self.heads.size = 0
        self.items.size = self.item_kinds.size = 0
        with nogil:
            self.read(atoms, sentences)
        for phase in self.phases:
            phase.tidy(afresh)
            with nogil:
                self.apply(phase)
        return self.nodes.rows(8), self.children.rows(2), self.links.rows(4)

    cdef int read(self, const uint64_t[:, ::1] atoms, const int32_t[::1] sentences) except -1 nogil:
        cdef int32_t sentence, word, kind
        self.items.extend(1)[0], self.item_kinds.extend(1)[0] = -1, 0
        for sentence in range(sentences.shape[0] - 1):
            for word in range(sentences[sentence], sentences[sentence + 1]):
                kind = self.kinds.number(&atoms[word, 0])
                (<Node*>self.nodes.extend(8))[0] = Node(word, word + 1, word, -1, 0, kind, word, 1)
                self.heads.extend(1)[0] = word
                self.items.extend(1)[0], self.item_kinds.extend(1)[0] = word, kind
            self.items.extend(1)[0], self.item_kinds.extend(1)[0] = -1, 0
        return 0

    cdef inline Node* node(self, int32_t number) noexcept nogil:
        return <Node*>self.nodes.at + number

    cdef int apply(self, Phase phase) except -1 nogil:
        """Replaces, in place, the items that each match covers by its phrase."""
        cdef int32_t* items = self.items.at
        cdef int32_t* kinds = self.item_kinds.at
        cdef int32_t at = 0, kept = 0, first, last, rule, end, count = self.items.size
        cdef const State* states = phase.ahead.states
        phase.ahead.run(kinds, count, self.kinds, True)
        if phase.behind is not None:
            phase.behind.run(kinds, count, self.kinds, False)
        phase.list_firsts()
        memset(self.resume.at, 0, self.resume.size * sizeof(int32_t))
        memset(phase.stamps.at, 0, phase.stamps.size * sizeof(int32_t))
        while at < count:
            first, last = phase.firsts_at.at[phase.ahead.found.at[at]], phase.firsts_at.at[phase.ahead.found.at[at] + 1]
            end = at
            while first < last and end == at:
                self.threads.size = 0
                while first < last:
                    rule = states[phase.firsts.at[first]].rule
                    if self.threads.size and phase.policy >= FIRST and rule != states[self.threads.at[0]].rule:
                        break
                    if self.resume.at[rule] <= at and self.allowed(phase, rule, at):
                        self.spawn(phase.firsts.at[first], -1)
                    first += 1
                if self.threads.size:
                    end = self.match(phase, at)
                    rule = self.node(self.nodes.size // 8 - 1).rule
                    if phase.policy == EACH:
                        self.resume.at[rule], end = end, at
            if end > at and self.rules[rule].builds:
                items[kept] = self.nodes.size // 8 - 1
                kinds[kept] = self.node(items[kept]).kind
                kept, at = kept + 1, end
            else:
                end = max(end, at + 1)
                while at < end:
                    items[kept], kinds[kept] = items[at], kinds[at]
                    kept, at = kept + 1, at + 1
        self.items.size = self.item_kinds.size = kept
        return 0

    cdef inline bint allowed(self, Phase phase, int32_t rule, int32_t at) noexcept nogil:
        """Whether the rule's left context, if it has one, ends just before this item."""
        cdef int guard
        for guard in range(self.rules[rule].guards, self.rules[rule].guards_end):
            if has(phase.behind.sets.row(phase.behind.found.at[at - 1]), self.guards[guard]):
                return True
        return self.rules[rule].guards == self.rules[rule].guards_end

    cdef inline int spawn(self, int32_t state, int32_t parent) except -1 nogil:
        cdef int32_t* thread = self.threads.extend(2)
        thread[0], thread[1] = state, parent
        return 0

    cdef int32_t match(self, Phase phase, int32_t start) except -1 nogil:
        """Follows the threads, in order of preference, to the end of the match; records it; returns that end."""
        cdef const State* states = phase.ahead.states
        cdef const uint64_t* live
        cdef int32_t at = start, first = 0, last, thread, state, edge, target, best = -1, end = start, k
        cdef bint done
        while first < self.threads.size:
            at += 1
            last, live = self.threads.size, phase.ahead.sets.row(phase.ahead.found.at[at])
            for thread in range(first, last, 2):
                state = self.threads.at[thread]
                done = states[state].is_seed
                for edge in range(phase.follow_at[state], phase.follow_at[state + 1]):
                    target = phase.follow[edge]
                    if has(live, target):
                        if states[target].is_context:
                            done = True
                        elif phase.stamps.at[target] != at:
                            phase.stamps.at[target] = at
                            self.spawn(target, thread)
                if done and end < at:
                    best, end = thread, at
            if best >= 0 and phase.policy == SHORTEST:
                break
            first = last
        cdef int32_t* children = self.children.extend(2 * (end - start))
        cdef int32_t rule = states[self.threads.at[best]].rule
        for k in range(end - start - 1, -1, -1):
            children[2 * k], children[2 * k + 1] = self.items.at[start + k], states[self.threads.at[best]].captures
            best = self.threads.at[best + 1]
        self.build(rule, children, end - start)
        for k in range(self.rules[rule].links, self.rules[rule].links_end):
            self.link(self.actions + 4 * k, children, end - start)
        return end

    cdef int build(self, int32_t rule, const int32_t* children, int32_t count) except -1 nogil:
        cdef int32_t k, w, word, heads = 0, head = children[2 * count - 2], marker = -1, source = -1
        cdef uint64_t* bits = <uint64_t*>self.scratch.at
        cdef Node* child
        for k in range(count - 1, -1, -1):
            if children[2 * k + 1] & HEAD:
                head, heads = children[2 * k], heads + 1
            if children[2 * k + 1] & MARKER:
                marker = children[2 * k]
            if children[2 * k + 1] & self.rules[rule].features:
                source = children[2 * k]
        cdef Node made = self.node(head)[0]
        made.start, made.end = self.node(children[0]).start, self.node(children[2 * count - 2]).end
        made.rule, made.children = rule, self.children.size // 2 - count
        if heads > 1:
            made.heads, made.head_count = self.heads.size, 0
            for k in range(count):
                child = self.node(children[2 * k])
                if children[2 * k + 1] & HEAD:
                    for w in range(min(child.head_count, MOST_HEADS - made.head_count)):
                        word = self.heads.at[child.heads + w]
                        self.heads.extend(1)[0] = word
                        made.head_count += 1
        if self.rules[rule].builds:
            memcpy(bits, self.kinds.row(made.kind), 8 * self.width)
            if source >= 0:
                bits[0] = self.kinds.row(self.node(source).kind)[0]
            for w in range(self.width):
                if marker >= 0:
                    bits[w] ^= (bits[w] ^ self.kinds.row(self.node(marker).kind)[w]) & self.masks[0, w]
                if self.masks[1, w]:
                    for k in range(count):
                        bits[w] |= self.kinds.row(self.node(children[2 * k]).kind)[w] & self.masks[1, w]
                bits[w] = bits[w] & ~self.masks[2 + 2 * rule, w] | self.masks[3 + 2 * rule, w]
            made.kind = self.kinds.number(bits)
        (<Node*>self.nodes.extend(8))[0] = made
        return 0

    cdef int link(self, const int32_t* action, const int32_t* children, int32_t count) except -1 nogil:
        """Ties each dependent to the nearest governor on one side of it, or else to the nearest on the other."""
        cdef int32_t k, step, a, b, governor = -1
        cdef int32_t* made
        cdef Node* above
        cdef Node* below
        for step in range(count):
            k = count - 1 - step if action[3] else step
            if children[2 * k + 1] & action[0]:
                governor = k
                break
        if governor < 0:
            return 0
        for step in range(count):
            k = count - 1 - step if action[3] else step
            if children[2 * k + 1] & action[2] and k != governor:
                above, below = self.node(children[2 * governor]), self.node(children[2 * k])
                for a in range(above.head_count):
                    for b in range(below.head_count):
                        made = self.links.extend(4)
                        made[0], made[1] = self.heads.at[above.heads + a], self.heads.at[below.heads + b]
                        made[2], made[3] = action[1], self.nodes.size // 8 - 1
            if children[2 * k + 1] & action[0]:
                governor = k
        return 0
