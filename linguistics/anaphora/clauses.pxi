# Reads a sentence from left to right, giving each finite verb a clause and, if it has one, a subject.

cdef int main_verb(Text *t, int at) noexcept nogil:
    """The last verb of a group such as `ha sido ya visto`."""
    cdef int word
    for word in range(at + 1, at + 6):
        if tag(t, at) != AUX or is_finite(t, word) or not (is_verb(t, word) or tag(t, word) in (ADV, PART)):
            break
        if is_verb(t, word):
            at = word
    return at


cdef int predicate_gender(Text *t, Mention *verb) noexcept nogil:
    """The gender that `fue detenida` and `está muy cansada` give to their subject."""
    cdef int at = verb.end - 1
    if not (at > verb.head and t.lemmas[t.lemma[at - 1]].cues & Cue.copula):
        if not t.lemmas[t.lemma[at]].cues & Cue.copula:
            return 0
        at += 1 + (tag(t, at + 1) == ADV)
        if tag(t, at) != ADJ or tag(t, at + 1) == SCONJ or is_verb(t, at + 1) or is_noun(t, at + 1):
            return 0
    return pick(t.feats[at] & MASC != 0, t.feats[at] & FEM != 0)


cdef void add_verb(Text *t, Scan *s, int first, int at) noexcept nogil:
    """Gives a finite verb a clause: the open one, an outer one that awaits its verb, or a new one."""
    s.verbs += 1
    cdef Mention *verb = add(t, s, FINITE, first, at, main_verb(t, at) + 1)
    cdef Mention *m
    cdef int index = t.size - 1, number = verb.clause, depth = s.depth - 1, other
    cdef bint joined = s.cut >= t.start and tag(t, s.cut) == CCONJ
    verb.gender = predicate_gender(t, verb)
    if not t.drops_subjects:
        verb.number = 0
    for other in range(s.boundary, index):
        m = t.mentions + other
        if m.role == LOOSE and not m.apposed and m.bracketed == verb.bracketed and agrees(m, verb):
            if verb.local < 0 or t.mentions[verb.local].sort == TIME or tag(t, m.head) == PRON:
                verb.local = other
    if t.clauses[number].verb >= 0:
        while depth >= 0 and t.clauses[s.stack[depth]].verb >= 0:
            depth -= 1
        if depth >= 0 and not joined:
            s.depth, number = depth, s.stack[depth]
            if t.clauses[number].attachment == MAIN:
                t.clauses[number].attachment, t.clauses[number].outer = RESUMED, verb.clause
        else:
            if not joined and s.cut >= t.start and s.cut > t.mentions[t.clauses[number].verb].head:
                s.depth = 0
            elif not t.drops_subjects and verb.local < 0 and s.last >= s.boundary and not joined:
                verb.local = t.mentions[s.last].top  # `she said the king left`
            number = open_clause(t, s, COORDINATE if joined else JUXTAPOSED, s.cut, number)
        for other in range(s.boundary, t.size):
            if other == index or verb.local >= 0 and other >= verb.local:
                t.mentions[other].clause = number
    cdef Clause *clause = t.clauses + number
    clause.verb, clause.subject = index, verb.local
    if verb.local < 0 and clause.waiting >= 0 and agrees(t.mentions + clause.waiting, verb):
        clause.subject = clause.waiting
    if clause.subject >= 0:
        for other in range(clause.subject, min(index, clause.subject + LONGEST)):
            m = t.mentions + other
            if other == clause.subject or m.apposed and m.local == clause.subject:
                m.role = SUBJECT
    s.boundary, s.last = t.size, -1


cdef void add_marker(Text *t, Scan *s, int at) noexcept nogil:
    """Notes a word that may bound a clause."""
    cdef int found = cues(t, at), outer = s.stack[s.depth], number
    cdef bint relative = found & Cue.relative != 0 and tag(t, at) != SCONJ
    if found & Cue.quote:
        s.quoted = t.marks[at] & Mark.joined != 0 and tag(t, at + 1) != PUNCT and not (
            at > t.start and t.marks[at - 1] & Mark.joined
        )
    elif found & Cue.opening:
        s.bracketed += 1
    elif found & Cue.closing:
        s.bracketed = max(s.bracketed - 1, 0)
    elif relative or tag(t, at) == SCONJ and (t.feats[at + 1] & NONFINITE == 0 if at + 1 < t.stop else False):
        s.depth = min(s.depth + 1, DEEPEST - 1)
        number = open_clause(t, s, RELATIVE if relative else SUBORDINATE, at, outer)
        t.clauses[number].governor = s.last if relative else -1
        s.boundary, s.last, s.cut = t.size, -1, at
    elif found & Cue.stop:
        s.depth = 0
        open_clause(t, s, JUXTAPOSED, at, outer)
        s.boundary, s.last, s.cut = t.size, -1, at
    elif found & Cue.comma or tag(t, at) == CCONJ:
        s.commas += found & Cue.comma != 0
        if not s.bracketed and (found & Cue.comma or t.clauses[outer].verb >= 0):
            s.boundary, s.cut = t.size, at


cdef void scan_sentence(Text *t, Scan *s) noexcept nogil:
    cdef int at = t.start, verb = -1, after, kind
    cdef Mention *m
    s.previous = s.main if t.clause_count else -1
    s.depth = s.bracketed = 0
    s.opening = s.boundary = t.size
    s.last = s.cut = -1
    s.main = open_clause(t, s, MAIN, -1, s.stack[0] if t.clause_count else -1)
    while at < t.stop:
        after, kind = at + 1, t.upos[at]
        if t.name_at[at] >= 0 or kind == NOUN or kind == PROPN or is_acronym(t, at):
            after = add_name(t, s, at) if t.name_at[at] >= 0 else add_noun(t, s, at)
            assign_role(t, s, t.mentions + t.size - 1)
        elif is_finite(t, at):
            if at != verb:
                add_verb(t, s, at, at)
        elif kind == PUNCT or kind == SCONJ or kind == CCONJ or cues(t, at) & Cue.relative and kind != DET:
            add_marker(t, s, at)
        elif kind == PRON or kind == DET and cues(t, at) & Cue.possessive:
            if at > verb and is_clitic(t, at):  # a dropped subject comes before the verb's clitics
                after += is_clitic(t, after)
                if is_finite(t, after):
                    verb = after
                    add_verb(t, s, at, verb)
                after = at + 1
            add_pronoun(t, s, at)
        elif (kind == NUM or kind == ADJ) and tag(t, at - 1) == DET and not (
            is_noun(t, after) or tag(t, after) in (ADJ, NUM, CCONJ) or not t.head_first and tag(t, after) == PUNCT
        ):
            m = add(t, s, OTHER, at, at, after)
            if kind == ADJ:  # `el afectado` is a noun in all but its tag
                m.kind, m.noun, m.sort = COMMON, at, sort_of(t.lemmas[t.lemma[at]].cues)
            assign_role(t, s, m)
        at = after
    s.sentence += 1
