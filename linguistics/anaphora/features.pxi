# What the network sees of an anaphor, of a candidate, and of the two together. Changing it calls for retraining.

cdef struct Features:  # each is a row of the weights; every `put` owns the next `size` rows
    int rows[64]
    int count, base

cdef struct Between:  # what lies between an anaphor and a candidate, and what surrounds the anaphor
    int rivals, subjects, persons
    int own, outer, previous, main, speaker  # the entities that are the subjects of those clauses, or -1


cdef inline void put(Features *f, int value, int size) noexcept nogil:
    f.rows[f.count] = f.base + max(0, min(value, size - 1))
    f.count += 1
    f.base += size


cdef inline int scale(int value) noexcept nogil:
    """0 to 3 as they are, and then two steps for each doubling."""
    cdef int steps = 0
    while value > 3:
        value, steps = value >> 1, steps + 2
    return steps + value


cdef inline int word_at(Text *t, int at) noexcept nogil:
    """A frequent word's own number, or else its part of speech."""
    if not t.start <= at < t.stop:
        return EDGE
    return t.forms[t.form[at]].word or t.upos[at]


cdef inline int shape_at(Text *t, int at) noexcept nogil:
    """The part of speech, with the forms of verbs and commas told apart."""
    if is_verb(t, at):
        return TAGS + (0 if t.feats[at] & FIN else 1 if t.feats[at] & INF else 2)
    return TAGS + 3 if cues(t, at) & Cue.comma else tag(t, at)


cdef inline int tense_of(Text *t, Mention *m) noexcept nogil:
    cdef int verb = t.clauses[m.clause].verb
    if verb < 0:
        return 0
    cdef unsigned long long feats = t.feats[t.mentions[verb].head]
    return 1 if feats & SUB else 2 if feats & PRES else 3 if feats & PAST else 4 if feats & IMP else 5


cdef inline int verb_lemma(Text *t, Mention *m) noexcept nogil:
    cdef int verb = t.clauses[m.clause].verb
    return t.lemma[t.mentions[verb].end - 1] if verb >= 0 else 0


cdef inline int sketch(Text *t, Mention *m, int index) noexcept nogil:
    """Another mention's kind, and whether it has this one's number; below 2 * KINDS + 1."""
    return 0 if index < 0 else 1 + 2 * t.mentions[index].kind + agrees(t.mentions + index, m)


cdef void describe(Text *t, Mention *m, Features *f) noexcept nogil:
    """What matters of anaphors and candidates alike."""
    cdef Clause *clause = t.clauses + m.clause
    cdef bint verb = m.kind == FINITE
    put(f, m.kind * ROLES + role_of(t, m), KINDS * ROLES)
    put(f, m.gender * 3 + m.number, 12)
    put(f, m.sort * 5 + m.label, 25)
    put(f, word_at(t, m.head if m.kind < DESCRIPTION else m.determiner), WORDS)
    put(f, word_at(t, m.preposition if m.preposition >= 0 else m.first - 1), WORDS)
    put(f, word_at(t, m.end), WORDS)
    put(f, shape_at(t, m.end), SHAPES)
    put(f, shape_at(t, m.end + 1), SHAPES)
    put(f, word_at(t, clause.opener), WORDS)
    put(f, min(clause.depth, 3) * ATTACHMENTS + clause.attachment, 4 * ATTACHMENTS)
    put(f, scale(m.ordinal), 10)
    put(f, m.quoted + 2 * m.bracketed + 4 * (verb_cues(t, m) & Cue.speech != 0), 8)
    put(f, t.marks[m.end - 1 if verb else m.head] & 31, 32)
    put(f, m.coordinated + 3 * m.apposed, 6)
    put(f, min(m.nesting, 3) * ROLES + t.mentions[m.top].role, 4 * ROLES)
    put(f, t.lemmas[t.lemma[m.end - 1 if verb else m.head]].number if m.kind != NAME else 0, LEMMAS)
    put(f, t.lemmas[t.lemma[m.head]].cluster if not verb else 0, CLUSTERS)


cdef void describe_candidate(Text *t, Mention *m, Features *f) noexcept nogil:
    describe(t, m, f)
    put(f, m.sentence, 3)
    put(f, word_at(t, m.first - 2), WORDS)
    put(f, t.mentions[m.top].sort * 2 + (t.clauses[m.clause].subject == m.top), 10)
    put(f, m.end - name_start(t, m) if m.name >= 0 else 0, 4)
    put(f, t.forms[t.form[name_start(t, m)]].ending if m.name >= 0 and not m.gender else 0, ENDINGS)
    put(f, t.lemmas[verb_lemma(t, m)].number if m.role in (SUBJECT, LATE_SUBJECT, OBJECT) else 0, LEMMAS)


cdef int complements(Text *t, int index) noexcept nogil:
    """Bits for what already fills a verb's places: `se`, an object clitic, a dative, a noun, an attribute, a clause."""
    cdef Mention *m = t.mentions + index
    cdef int at, found = 8 * (t.clauses[m.clause].objects > 0)
    for at in range(m.first, m.head):
        if is_clitic(t, at):
            found |= 1 if cues(t, at) & Cue.weak else 2 if cues(t, at) & Cue.clitic else 4
    at = m.end + (tag(t, m.end) == ADV)
    return found + 16 * (tag(t, at) == ADJ) + 32 * (tag(t, at) == SCONJ or is_verb(t, at))


cdef void describe_anaphor(Text *t, int index, int namesake, Features *f) noexcept nogil:
    """Above all, the signs that a verb has a subject of its own, or that a pronoun or description refers to nothing."""
    cdef Mention *m = t.mentions + index
    cdef Clause *clause = t.clauses + m.clause
    cdef int at, after = -1, before = -1, ahead = 0
    describe(t, m, f)
    put(f, m.kind * 4 + min(m.sentence, 3), KINDS * 4)
    put(f, 0 if namesake < 0 else 1 + scale(m.sentence - t.mentions[namesake].sentence), 8)
    put(f, word_at(t, m.first - 2), WORDS)
    put(f, word_at(t, m.end + 1), WORDS)
    if m.kind == DESCRIPTION:
        at = same_modifier(t, m, t.mentions + namesake) if namesake >= 0 else 0
        put(f, (m.head - m.determiner > 1) + 2 * at, 10)
        return
    f.base += 10
    for at in range(index + 1, min(index + 8, t.size)):
        if t.mentions[at].kind == FINITE or t.mentions[at].sentence != m.sentence:
            break
        if t.mentions[at].preposition < 0 and t.mentions[at].role != POSSESSOR and t.mentions[at].head > m.head:
            if t.mentions[at].sort != TIME:
                after = at
                break
    for at in range(index - 1, max(index - 2 * LONGEST, -1), -1):
        if t.mentions[at].sentence == m.sentence and t.mentions[at].role == LOOSE and t.mentions[at].kind != FINITE:
            if agrees(t.mentions + at, m) and t.mentions[at].sort != TIME and not t.mentions[at].apposed:
                before = at
                break
    for at in range(m.end, m.end + 7):
        if tag(t, at) == PUNCT or tag(t, at) == EDGE:
            break
        if tag(t, at) == SCONJ or is_verb(t, at) and t.feats[at] & INF:
            ahead = 1 + 2 * (tag(t, at - 1) == ADJ or tag(t, at - 2) == ADJ) + (tag(t, at) == SCONJ)
            break
    put(f, ahead, 5)
    put(f, min(m.commas - clause.commas, 2) * ATTACHMENTS + clause.attachment, 3 * ATTACHMENTS)
    at = t.clauses[clause.outer].verb if clause.outer >= 0 else -1
    put(f, 0 if at < 0 else 1 + (t.mentions[at].number == m.number) + 2 * (t.mentions[at].noun >= 0) + 4 * (
        tense_of(t, t.mentions + at) == tense_of(t, m)) + 8 * (clause.attachment == COORDINATE), 17)
    put(f, t.lemmas[t.lemma[t.mentions[after].head]].cluster if after >= 0 else 0, CLUSTERS)
    put(f, complements(t, index), 64)
    put(f, 0 if after < 0 else 1 + t.mentions[after].role + ROLES * (t.mentions[after].determiner >= 0), 2 * ROLES + 1)
    put(f, (clause.governor >= 0) + 2 * (clause.subject >= 0) + 4 * (clause.late >= 0) + 8 * (after >= 0) + 16 * (
        clause.opener >= 0 and m.first - clause.opener < 3) + 32 * (m.first < m.head), 64)
    put(f, 0 if clause.governor < 0 else 1 + t.mentions[clause.governor].sort + 5 * agrees(
        t.mentions + t.mentions[clause.governor].top, m), 11)
    put(f, sketch(t, m, clause.subject) + (2 * KINDS + 1) * (m.local >= 0), 4 * KINDS + 2)
    put(f, sketch(t, m, clause.waiting), 2 * KINDS + 1)
    put(f, sketch(t, m, clause.governor), 2 * KINDS + 1)
    put(f, sketch(t, m, subject_of(t, clause.outer)), 2 * KINDS + 1)
    put(f, sketch(t, m, after), 2 * KINDS + 1)
    put(f, 0 if after < 0 else 1 + t.mentions[after].sort + 5 * agrees(t.mentions + after, m), 11)
    put(f, 0 if after < 0 else 1 + scale(max(t.mentions[after].first - m.end, 0)), 8)
    put(f, word_at(t, t.mentions[after].determiner if after >= 0 else -1), WORDS)
    put(f, 0 if before < 0 else 1 + min(m.verbs - t.mentions[before].verbs, 4), 6)
    put(f, 0 if clause.subject < 0 else 1 + t.mentions[clause.subject].sort, 6)
    put(f, word_at(t, t.mentions[clause.subject].determiner if clause.subject >= 0 else -1), WORDS)
    put(f, word_at(t, clause.opener - 1 if clause.opener >= 0 else -1), WORDS)
    put(f, word_at(t, m.first if m.first < m.head else -1), WORDS)
    put(f, shape_at(t, m.first - 1), SHAPES)
    put(f, shape_at(t, m.end + 2), SHAPES)
    put(f, tense_of(t, m) + 6 * (m.end > m.head + 1), 12)
    put(f, t.lemmas[verb_lemma(t, m)].cluster, CLUSTERS)
    put(f, t.lemmas[verb_lemma(t, m)].number if m.kind != FINITE else 0, LEMMAS)


cdef int modifier(Text *t, Mention *m) noexcept nogil:
    """The lemma of the adjective, or of the complement, that is next to a noun; 0 if it has none."""
    if m.head + 1 < t.length and t.upos[m.head + 1] == ADJ and t.head_first:
        return t.lemma[m.head + 1]
    if m.first < m.head and t.upos[m.head - 1] in (ADJ, NOUN, PROPN, NUM):
        return t.lemma[m.head - 1]
    if m + 1 < t.mentions + t.size and m[1].preposition == m.end:
        return t.lemma[m[1].head]
    return 0


cdef int same_modifier(Text *t, Mention *m, Mention *other) noexcept nogil:
    cdef int a = modifier(t, m), b = modifier(t, other)
    return (b != 0) if not a else 2 if not b else 3 + (a == b)


cdef void describe_pair(Text *t, int index, int candidate, int root, Between *b, Features *f) noexcept nogil:
    cdef Mention *m = t.mentions + index
    cdef Mention *other = t.mentions + candidate
    cdef Mention *whole = t.mentions + root
    cdef int kind = 0 if m.kind == FINITE else 1 if m.kind == POSSESSIVE else 2 if m.kind == DESCRIPTION else 3
    cdef int sentences = m.sentence - other.sentence, same = 0
    put(f, kind * 8 + (7 if candidate > index else min(scale(sentences), 6)), 32)
    put(f, scale(abs(m.head - other.head)), 16)
    put(f, kind * 10 + min(scale(b.rivals), 9), 40)
    put(f, min(b.subjects, 3) * 4 + min(b.persons, 3), 16)
    put(f, min(abs(m.verbs - other.verbs), 5) * 4 + (3 if sentences else min(abs(m.commas - other.commas), 2)), 24)
    put(f, (root == b.own) + 2 * (root == b.outer) + 4 * (root == b.previous) + 8 * (root == b.main) + 16 * kind, 64)
    put(f, min(scale(whole.count), 7) * 4 + min(whole.subjects, 3), 32)
    put(f, (whole.latest == candidate) + 2 * (m.clause == other.clause) + 4 * (m.top == other.top) + 8 * (
        t.clauses[m.clause].outer == other.clause) + 16 * (t.clauses[m.clause].governor == candidate), 32)
    put(f, (m.gender * 4 + whole.seen_gender) * 5 + whole.seen_sort, 80)
    put(f, (m.number * 3 + other.number) * 4 + 2 * m.quoted + other.quoted, 36)
    put(f, whole.speaks + (root == b.speaker) + 3 * m.quoted + 6 * (verb_cues(t, m) & Cue.speech != 0), 12)
    put(f, 0 if whole.latest_subject < 0 else 1 + scale(abs(m.verbs - t.mentions[whole.latest_subject].verbs)), 10)
    put(f, min(scale(t.mentions[root].sentence), 3) * 4 + min(t.mentions[root].ordinal, 3), 16)
    if m.kind == DESCRIPTION:
        same = t.lemmas[t.lemma[m.head]].lower == t.lemmas[t.lemma[other.head]].lower
        put(f, 4 + same * 5 + same_modifier(t, m, other), 14)
        put(f, 1 + m.sort * 5 + whole.seen_sort, 26)
    else:
        put(f, (tense_of(t, m) == tense_of(t, other)) + 2 * (verb_lemma(t, m) == verb_lemma(t, other)), 14)
        f.base += 26
        put(f, whole.seen_sort + 5 * (verb_cues(t, m) & Cue.speech != 0) + 10 * (
            verb_cues(t, other) & Cue.speech != 0), 20)
