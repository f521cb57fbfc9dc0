# Entities, the constraints on joining them, and the links that need no preferences.

cdef enum:
    NAMES_KEPT = 48  # how many long names back an acronym or a short name is looked for

cdef struct Memory:  # by string number: `base` plus the latest mention of it; less than `base` in earlier texts
    long long *by_value
    long long *by_lemma
    long long base
    int long_names[NAMES_KEPT]
    int long_count


cdef inline int entity(Text *t, int index) noexcept nogil:
    cdef Mention *m = t.mentions
    while m[index].link != index:
        m[index].link = m[m[index].link].link
        index = m[index].link
    return index


cdef void join(Text *t, int index, int other) noexcept nogil:
    cdef int a = entity(t, index), b = entity(t, other)
    cdef Mention *kept = t.mentions + min(a, b)
    cdef Mention *lost = t.mentions + max(a, b)
    if a != b:
        lost.link = min(a, b)
        kept.count += lost.count
        kept.subjects += lost.subjects
        kept.latest, kept.speaks = max(kept.latest, lost.latest), kept.speaks or lost.speaks
        kept.latest_subject = max(kept.latest_subject, lost.latest_subject)
        kept.seen_gender, kept.seen_sort = kept.seen_gender or lost.seen_gender, kept.seen_sort or lost.seen_sort


cdef inline int role_of(Text *t, Mention *m) noexcept nogil:
    """A verb that has been given a dropped subject has no other."""
    if m.kind == FINITE:
        return SUBJECT
    if m.role == LATE_SUBJECT and t.clauses[m.clause].verb >= 0 and t.mentions[t.clauses[m.clause].verb].noun >= 0:
        return OBJECT
    return m.role


cdef void count_mention(Text *t, int index) noexcept nogil:
    cdef Mention *m = t.mentions + index
    cdef Mention *whole = t.mentions + entity(t, index)
    whole.count += not m.apposed
    if not m.apposed and role_of(t, m) in (SUBJECT, LATE_SUBJECT):
        whole.subjects += 1
        whole.latest_subject = index
        if verb_cues(t, m) & Cue.speech and not m.quoted:
            whole.speaks, t.speaker = True, index
    whole.latest = index
    whole.seen_gender, whole.seen_sort = whole.seen_gender or m.gender, m.sort if m.label else whole.seen_sort or m.sort


cdef int subject_of(Text *t, int number) noexcept nogil:
    """The mention that is a clause's subject, or -1. Where none is dropped, coordinated verbs share theirs."""
    cdef Clause *clause
    for _ in range(4):
        if number < 0:
            break
        clause = t.clauses + number
        if clause.verb >= 0 and t.mentions[clause.verb].noun >= 0:
            return clause.verb
        if clause.subject >= 0:
            return clause.subject
        if clause.governor >= 0:
            return clause.governor
        if clause.late >= 0 and t.drops_subjects:
            return clause.late
        if clause.verb < 0 or clause.attachment == MAIN or t.drops_subjects:
            return clause.waiting
        number = clause.outer
    return -1


cdef inline int verb_cues(Text *t, Mention *m) noexcept nogil:
    cdef int verb = t.clauses[m.clause].verb
    return t.lemmas[t.lemma[t.mentions[verb].end - 1]].cues if verb >= 0 else 0


cdef bint is_impersonal(Text *t, Mention *verb) noexcept nogil:
    """`llueve`, `hace frío`, `se vive bien`, `es necesario que`, `it seems that`, `it is important to`."""
    cdef int found = t.lemmas[t.lemma[verb.end - 1]].cues, at = verb.end
    if verb.number == PLURAL:
        return False
    while at < verb.end + 2 and (tag(t, at) in (ADV, DET, NUM) or tag(t, at) == PART and not is_verb(t, at + 1)):
        at += 1
    if found & Cue.copula:
        if tag(t, at) != ADJ:
            return tag(t, at) == SCONJ and at == verb.end and cues(t, at) & Cue.relative != 0
        at += 1 + (tag(t, at + 1) == PART)
        return tag(t, at) == SCONJ and cues(t, at) & Cue.relative != 0 or is_verb(t, at) and t.feats[at] & INF != 0
    if not found & Cue.impersonal:
        return False
    if found & Cue.weak:
        return is_noun(t, at) | (tag(t, at) == ADJ) and t.lemmas[t.lemma[at]].cues & (Cue.impersonal | Cue.time) != 0
    return not found & Cue.reflexive or verb.first == verb.head - 1 and cues(t, verb.first) & Cue.weak != 0


cdef bint may_refer(Text *t, Mention *m, int namesake) noexcept nogil:
    """False of verbs without a third-person subject to drop, and of the subjects of impersonal verbs."""
    if m.kind == FINITE:
        return t.drops_subjects and t.feats[m.head] & THIRD != 0 and not is_impersonal(t, m)
    if m.kind == PERSONAL and m.gender == NEUTER and m.role == SUBJECT and t.clauses[m.clause].verb >= 0:
        return not is_impersonal(t, t.mentions + t.clauses[m.clause].verb)
    return m.kind < NAME and (m.kind != DESCRIPTION or m.sort != TIME and (m.sort != 0 or namesake >= 0))


cdef bint compatible(Text *t, Mention *m, Mention *other) noexcept nogil:
    """Agreement, mainly. A group or a coordination may be taken up in the plural; a name's number is seldom known."""
    if m.number == SINGULAR and other.number == PLURAL and other.kind != NAME:
        return False
    if m.number == PLURAL and other.number == SINGULAR:
        return other.coordinated != 0 or other.sort == GROUP
    if m.kind == DESCRIPTION:
        return other.kind == NAME or other.kind == COMMON or other.kind == DESCRIPTION
    if m.kind == CLITIC and other.clause == m.clause and other.role == OBLIQUE and other.sentence == m.sentence:
        if not t.forms[t.form[other.preposition]].cues & Cue.marker:
            return False  # `con Juan lo compré`, but `a Juan lo vi`
    if m.gender == NEUTER:
        return t.head_first or not other.gender or other.gender == NEUTER
    if m.gender and other.gender and m.gender != other.gender:
        return False
    return t.head_first or not m.gender or other.kind == NAME or other.sort in (0, PERSON)


cdef inline bint may_describe(Text *t, Mention *m, Mention *other) noexcept nogil:
    """`la compañía` may be a company by any name; `el juez` may be a name, but not `el alcalde`."""
    if t.lemmas[t.lemma[m.head]].lower == t.lemmas[t.lemma[other.head]].lower:
        return True
    if m.sort == PERSON:
        return other.kind == NAME and other.sort == PERSON and m.gender + other.gender != MASCULINE + FEMININE
    return m.sort != 0 and m.sort == other.sort or other.kind == NAME and (m.sort == GROUP and other.sort != PERSON)


cdef int barred_entity(Text *t, Mention *m) noexcept nogil:
    """Binding: the object of a finite verb is not that verb's subject, unless it is reflexive."""
    cdef int verb = t.clauses[m.clause].verb, subject = subject_of(t, m.clause)
    if m.kind > DATIVE or verb < 0 or subject < 0 or t.mentions[subject].role == LATE_SUBJECT:
        return -1
    if subject == t.clauses[m.clause].governor or m.role == SUBJECT:
        return -1
    cdef Mention *group = t.mentions + verb
    if group.first <= m.head < group.head or m.head == group.end and m.kind == PERSONAL:
        return -1 if verb_cues(t, m) & Cue.copula else entity(t, subject)
    return -1


cdef int bind_reflexive(Text *t, int index) noexcept nogil:
    """The nearest subject that agrees, or the noun just before in `the king himself`; -1 for a `se` that is neither."""
    cdef Mention *m = t.mentions + index
    cdef Mention *other
    cdef int subject = subject_of(t, m.clause), at, verb = t.clauses[m.clause].verb
    if cues(t, m.head) & Cue.weak:
        if subject < 0 or verb < 0 or t.mentions[subject].noun < 0 or t.mentions[subject].role == LATE_SUBJECT:
            return -1
        at = t.mentions[verb].end - 1 if m.head < t.mentions[verb].head else m.head - 1
        if tag(t, at + 1) == ADP and cues(t, at + 2) & Cue.reflexive:
            return subject
        if is_verb(t, at) and t.lemmas[t.lemma[at]].cues & Cue.inward:
            return subject if t.mentions[entity(t, subject)].seen_sort in (PERSON, GROUP) else -1
        return -1
    if t.head_first and m.preposition < 0 and not cues(t, m.head) & Cue.oblique:
        return -1  # `sí` as "yes"
    if index and not t.head_first and (m - 1).end == m.head and (m - 1).noun >= 0 and compatible(t, m, m - 1):
        return index - 1
    if subject >= 0 and t.mentions[subject].noun >= 0 and compatible(t, m, t.mentions + subject):
        return subject
    for at in range(index - 1, max(index - LONGEST, -1), -1):
        other = t.mentions + at
        if other.sentence == m.sentence and other.noun >= 0 and role_of(t, other) in (SUBJECT, OBJECT):
            if compatible(t, m, other):
                return at
    return -1


cdef bint abbreviates(Text *t, Mention *m, Mention *full) noexcept nogil:
    """Whether an acronym spells a name's initials, or follows it in brackets and starts like it."""
    cdef const Form *brief = t.forms + t.form[m.head]
    cdef int at, capitals = 0, first = 0, initial
    for at in range(name_start(t, full), full.end):
        initial = t.forms[t.form[at]].initial
        if initial and t.upos[at] != ADP and t.upos[at] != DET and t.upos[at] != CCONJ:
            capitals, first = (capitals * 31 + initial) & 0xFFFFFF, first or initial
    if capitals == brief.acronym:
        return True
    return m.head == full.end + 1 and cues(t, full.end) & Cue.opening != 0 and first == brief.initial


cdef inline int name_start(Text *t, Mention *m) noexcept nogil:
    return t.name_start[m.name]


cdef bint shortens(Text *t, Mention *m, Mention *full) noexcept nogil:
    """Whether a name's words are, in order, some of a person's, or the first of an organisation's."""
    cdef int at = name_start(t, m) if m.name >= 0 else m.head, word, start = name_start(t, full)
    if m.end - at >= full.end - start or full.label == LOC or m.gender and full.gender and m.gender != full.gender:
        return False
    if full.label != PER and (m.label == LOC or t.forms[t.form[at]].lower != t.forms[t.form[start]].lower):
        return False
    if full.label == PER and m.determiner >= 0 and m.label != PER:
        return False
    for word in range(start, full.end):
        at += at < m.end and t.forms[t.form[at]].lower == t.forms[t.form[word]].lower
    return at == m.end


cdef int link_name(Text *t, Memory *memory, int index) noexcept nogil:
    """Joins a name to its earlier mentions. Gives the longer one that it stands for, or -1."""
    cdef Mention *m = t.mentions + index
    cdef Mention *full
    cdef int value = t.name_value[m.name] if m.name >= 0 else t.form[m.head], back, found = -1
    cdef int length = m.end - name_start(t, m) if m.name >= 0 else 1
    if memory.by_value[value] >= memory.base:
        join(t, index, memory.by_value[value] - memory.base)
    memory.by_value[value] = memory.base + index
    for back in range(min(memory.long_count, NAMES_KEPT)):
        full = t.mentions + memory.long_names[(memory.long_count - 1 - back) % NAMES_KEPT]
        if shortens(t, m, full) or length == 1 and t.forms[t.form[m.head]].acronym and abbreviates(t, m, full):
            found = full - t.mentions
            join(t, index, found)
            m.sort = full.sort
            break
    if length > 1:
        memory.long_names[memory.long_count % NAMES_KEPT] = index
        memory.long_count += 1
    return found
