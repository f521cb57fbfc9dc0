# The mentions of a text, and the role that its neighbours give to each.

cdef enum:  # kinds of mention; those before NAME are resolved by the network
    PERSONAL, CLITIC, DATIVE, POSSESSIVE, DEMONSTRATIVE, FINITE, DESCRIPTION, NAME, COMMON, REFLEXIVE, OTHER, KINDS

cdef enum:  # roles; a noun just after a verb that lacks a subject is its LATE_SUBJECT unless the verb is resolved
    LOOSE, SUBJECT, LATE_SUBJECT, OBJECT, OBLIQUE, MODIFIER, POSSESSOR, CONJUNCT, ROLES

cdef enum:  # how a clause is attached
    MAIN, SUBORDINATE, RELATIVE, COORDINATE, JUXTAPOSED, RESUMED, ATTACHMENTS

cdef enum:
    DEEPEST = 8  # clauses inside one another
    LONGEST = 12  # words that any look ahead or back may cover

cdef struct Mention:
    int first, head, end  # words; a finite verb's head is the verb, and its `end` follows its main verb
    int kind, role, gender, number, sort, label, name
    int preposition, determiner  # words, or -1
    int sentence, clause, ordinal, commas, verbs  # the last two are running counts
    int top, nesting  # the mention that this one hangs from through prepositions, and how many they are
    int quoted, bracketed, coordinated, apposed, local
    int link, noun  # a mention of the same entity, and the word that this one stands for or -1
    # Of the whole entity, kept at the mention that `link` leads to.
    int count, subjects, latest, latest_subject, seen_gender, seen_sort, speaks

cdef struct Clause:
    int verb, subject, late, governor, waiting  # mentions, or -1
    int outer, previous  # the clause that this one depends on or follows; the last sentence's main one
    int opener, attachment, depth, objects, commas

cdef struct Text:
    const int *form
    const int *lemma
    const int *name_at  # the name that starts at each word, or -1
    const int *name_start
    const int *name_end
    const int *name_label
    const int *name_value
    const unsigned char *upos
    const unsigned char *marks
    const unsigned long long *feats
    const Form *forms
    const Lemma *lemmas
    bint head_first, drops_subjects
    Mention *mentions
    Clause *clauses
    int size, clause_count, length  # of the mentions, the clauses and the words
    int start, stop  # the sentence being read
    int speaker  # the latest subject of a verb of speech

cdef struct Scan:
    int stack[DEEPEST]
    int depth, sentence, commas, verbs, quoted, bracketed, main, previous
    int opening, boundary, last, cut  # the first mention of the sentence and of the stretch; the last phrase; a word


cdef inline int cues(Text *t, int at) noexcept nogil:
    return t.forms[t.form[at]].cues if t.start <= at < t.stop else 0


cdef inline int tag(Text *t, int at) noexcept nogil:
    return t.upos[at] if t.start <= at < t.stop else EDGE


cdef inline bint is_noun(Text *t, int at) noexcept nogil:
    return tag(t, at) == NOUN or tag(t, at) == PROPN


cdef inline bint is_verb(Text *t, int at) noexcept nogil:
    return tag(t, at) == VERB or tag(t, at) == AUX


cdef inline bint is_finite(Text *t, int at) noexcept nogil:
    return is_verb(t, at) and t.feats[at] & FIN != 0 and t.name_at[at] < 0


cdef inline bint is_clitic(Text *t, int at) noexcept nogil:
    return tag(t, at) == PRON and cues(t, at) & (Cue.clitic | Cue.dative | Cue.weak) != 0


cdef inline bint is_acronym(Text *t, int at) noexcept nogil:
    """Capitals after an article that is not in capitals: `the WHO`, whatever its tag."""
    return t.forms[t.form[at]].acronym != 0 and tag(t, at - 1) == DET and not t.forms[t.form[at - 1]].acronym


cdef inline int pick(bint first, bint second) noexcept nogil:
    return 0 if first == second else 1 if first else 2


cdef inline int gender_of(int found) noexcept nogil:
    return NEUTER if found & Cue.neuter else pick(found & Cue.masculine != 0, found & Cue.feminine != 0)


cdef inline int sort_of(int found) noexcept nogil:
    if found & Cue.time:
        return TIME
    return PERSON if found & Cue.person else GROUP if found & Cue.group else PLACE if found & Cue.place else 0


cdef inline bint agrees(Mention *noun, Mention *verb) noexcept nogil:
    return not noun.number or not verb.number or noun.number == verb.number or noun.coordinated == 1


cdef int open_clause(Text *t, Scan *s, int attachment, int opener, int outer) noexcept nogil:
    t.clauses[t.clause_count] = Clause(-1, -1, -1, -1, -1, outer, s.previous, opener, attachment, s.depth, 0, s.commas)
    s.stack[s.depth] = t.clause_count
    t.clause_count += 1
    return t.clause_count - 1


cdef Mention *add(Text *t, Scan *s, int kind, int first, int head, int end) noexcept nogil:
    cdef Mention *m = t.mentions + t.size
    memset(m, 0, sizeof(Mention))
    m.first, m.head, m.end, m.kind, m.clause = first, head, end, kind, s.stack[s.depth]
    m.sentence, m.commas, m.verbs, m.quoted, m.bracketed = s.sentence, s.commas, s.verbs, s.quoted, s.bracketed > 0
    m.preposition = m.determiner = m.noun = m.name = m.local = m.latest = m.latest_subject = -1
    m.top = m.link = t.size
    m.ordinal = t.size - s.opening
    m.gender = pick(t.feats[head] & MASC != 0, t.feats[head] & FEM != 0)
    m.number = pick(t.feats[head] & SING != 0, t.feats[head] & PLUR != 0)
    t.size += 1
    return m


cdef int add_name(Text *t, Scan *s, int at) noexcept nogil:
    """A person's name is headed by its last word; any other, like a noun phrase."""
    cdef int name = t.name_at[at], end = min(t.name_end[name], t.stop), label = t.name_label[name], head = -1, word
    for word in range(at, end):
        if is_noun(t, word):
            head = word
            if t.head_first and label != PER:
                break
        elif tag(t, word) == ADP and head >= 0 and label != PER:
            break
    cdef Mention *m = add(t, s, NAME, at, head if head >= 0 else end - 1, end)
    m.name, m.label, m.noun = name, label, m.head
    m.sort = PERSON if label == PER else GROUP if label == ORG else PLACE if label == LOC else 0
    if label == PER:
        m.gender, m.number = gender_of(cues(t, at)), SINGULAR
        if cues(t, at - 1) & Cue.person and gender_of(cues(t, at - 1)):
            m.gender = gender_of(cues(t, at - 1))
    return end


cdef int add_noun(Text *t, Scan *s, int at) noexcept nogil:
    cdef int end = at + 1
    while end < at + LONGEST and is_noun(t, end) and t.name_at[end] < 0:
        if t.head_first and tag(t, end) != tag(t, at):
            break
        end += 1
    cdef int head = at if t.head_first else end - 1
    cdef int found = t.lemmas[t.lemma[head]].cues | cues(t, head)
    cdef Mention *m = add(t, s, NAME if tag(t, head) == PROPN or is_acronym(t, head) else COMMON, at, head, end)
    m.noun, m.sort = head, TIME if t.marks[head] & Mark.in_date else sort_of(found)
    if not m.gender and (m.sort == PERSON or m.kind == NAME):
        m.gender = gender_of(found if m.sort == PERSON else cues(t, at))
    return end


cdef void add_pronoun(Text *t, Scan *s, int at) noexcept nogil:
    cdef int found = cues(t, at), kind = OTHER
    if found & Cue.possessive and (not found & Cue.personal or t.feats[at] & POSS):
        kind = POSSESSIVE
    elif found & Cue.personal:
        kind = PERSONAL
    elif found & Cue.reflexive:
        kind = DATIVE if found & Cue.weak and is_clitic(t, at + 1) and cues(t, at + 1) & Cue.clitic else REFLEXIVE
    elif found & Cue.dative:
        kind = DATIVE
    elif found & Cue.clitic and (is_verb(t, at + 1) or is_verb(t, at - 1) or is_clitic(t, at - 1)):
        kind = OTHER if cues(t, at + 1) & Cue.relative else CLITIC
    elif found & Cue.demonstrative and tag(t, at) == PRON:
        kind = DEMONSTRATIVE
    cdef Mention *m = add(t, s, kind, at, at, at + 1)
    if kind != OTHER:
        m.gender, m.number = gender_of(found), pick(found & Cue.singular != 0, found & Cue.plural != 0)
    if kind == POSSESSIVE:
        m.role = POSSESSOR
    elif is_clitic(t, at) and (kind != OTHER or not found & Cue.clitic):
        m.role = OBJECT
    else:
        assign_role(t, s, m)


cdef void reach_back(Text *t, Scan *s, Mention *m) noexcept nogil:
    """Extends a phrase over its determiners and adjectives, and notes its preposition."""
    cdef int at = m.first - 1, before
    cdef int floor = max(m.first - LONGEST, t.mentions[s.last].end if s.last >= 0 else t.start)
    while at >= floor and (m.noun >= 0 or tag(t, m.head) != PRON):
        before = tag(t, at)
        if before == DET or cues(t, at) & Cue.possessive and t.feats[at] & POSS:
            m.determiner = at if m.determiner < 0 or cues(t, at) & Cue.definite else m.determiner
        elif not (cues(t, at) & Cue.quote or m.determiner < 0 and (before == ADJ or before == NUM or (
            at > floor and (tag(t, at - 1) == DET or tag(t, at - 1) == ADP) and not is_finite(t, at)
            and (before == ADV or before == VERB and not t.head_first)
        ))):
            break
        at -= 1
    m.first = at + 1
    if tag(t, at) == ADP:
        m.preposition = at
    if m.determiner >= 0:
        if t.head_first and (m.kind == NAME or not m.gender):
            m.gender = pick(t.feats[m.determiner] & MASC != 0, t.feats[m.determiner] & FEM != 0) or m.gender
        if m.kind == NAME or not m.number:
            m.number = pick(t.feats[m.determiner] & SING != 0, t.feats[m.determiner] & PLUR != 0) or m.number
        if m.kind == COMMON and cues(t, m.determiner) & (Cue.definite | Cue.pointing):
            m.kind = DESCRIPTION


cdef void assign_role(Text *t, Scan *s, Mention *m) noexcept nogil:
    """Gives a phrase its role from what precedes it. Subjects are chosen later, when their verb comes."""
    reach_back(t, s, m)
    cdef int index = t.size - 1, gap = -1
    cdef Mention *last = t.mentions + s.last if s.last >= 0 else NULL
    cdef Clause *clause = t.clauses + m.clause
    if last:  # the first word after the last phrase and its adjectives
        gap = last.end
        while gap < min(m.first, last.end + LONGEST) and (
            tag(t, gap) == ADJ or tag(t, gap) == NUM or cues(t, gap) & Cue.quote
        ):
            gap += 1
    if last != NULL and gap + 1 == m.first and cues(t, gap) & Cue.genitive:
        take_over(t, s, m, last)
        m.kind, m.determiner = COMMON if m.kind == DESCRIPTION else m.kind, gap
    elif last != NULL and gap == m.first and m.determiner < 0 and last.noun >= 0 and m.noun >= 0:
        if m.kind == NAME and last.kind != NAME and (m.label == PER or last.sort != PERSON):
            appose(t, m, last)
        elif t.head_first:
            m.role, m.top, m.nesting = MODIFIER, last.top, last.nesting + 1
        else:
            take_over(t, s, m, last)
    elif m.preposition >= 0:
        m.role = OBLIQUE
        if last != NULL and gap == m.preposition:
            m.role, m.top, m.nesting = MODIFIER, last.top, last.nesting + 1
    elif last != NULL and gap + 1 == m.first and tag(t, gap) == CCONJ:
        m.coordinated, m.local = 2, s.last
        last.coordinated = last.coordinated or 1
        if clause.verb < 0 or not verb_follows(t, m.end):
            m.role, m.top, m.nesting = CONJUNCT, last.top, last.nesting
    elif last != NULL and gap + 1 == m.first and cues(t, gap) & (Cue.comma | Cue.opening) and is_apposition(t, m, last):
        appose(t, m, last if last.sort == PERSON and m.kind != NAME else t.mentions + last.top)
    elif clause.verb >= 0 and s.cut < t.mentions[clause.verb].head:
        m.role = OBJECT
        clause.objects += 1
        if clause.objects == 1 and clause.subject < 0 and m.first <= t.mentions[clause.verb].end + 6:
            if agrees(m, t.mentions + clause.verb) and not is_verb(t, m.first - 1) or (
                m.first == t.mentions[clause.verb].end and agrees(m, t.mentions + clause.verb)
            ):
                m.role, clause.late = LATE_SUBJECT, index
    if m.role == LOOSE and clause.verb < 0 and not m.bracketed and not m.apposed and m.sort != TIME:
        clause.waiting = index if clause.waiting < 0 else clause.waiting
    s.last = index


cdef bint verb_follows(Text *t, int at) noexcept nogil:
    cdef int word
    for word in range(at, at + 4):
        if is_finite(t, word):
            return True
        if not (tag(t, word) == ADV or tag(t, word) == ADJ or is_clitic(t, word)):
            break
    return False


cdef bint is_apposition(Text *t, Mention *m, Mention *last) noexcept nogil:
    """`el ministro de Defensa, Luis Gil,` and `Luis Gil, ministro de Defensa`."""
    cdef Mention *top = t.mentions + last.top
    if m.label == PER:
        return top.kind != NAME and top.noun >= 0 and top.number != PLURAL and (
            (top.sort == PERSON or top.role == LOOSE and not top.sort) and tag(t, m.end) in (PUNCT, EDGE)
        )
    return last.label == PER and m.kind != NAME and m.sort == PERSON and m.number != PLURAL and (
        last.role != OBLIQUE and not verb_follows(t, m.end)
    )


cdef void appose(Text *t, Mention *m, Mention *other) noexcept nogil:
    m.apposed, m.local, m.role, m.top, m.nesting = 1, other - t.mentions, other.role, other.top, other.nesting
    m.preposition, m.gender = other.preposition, m.gender or other.gender
    if m.kind == DESCRIPTION:
        m.kind = COMMON


cdef void take_over(Text *t, Scan *s, Mention *m, Mention *last) noexcept nogil:
    """In `the king's son` and `the Boeing plant` the second noun has the role that the first seemed to have."""
    cdef Clause *clause = t.clauses + m.clause
    m.role, m.preposition, m.determiner, m.nesting = last.role, last.preposition, last.determiner, last.nesting
    last.role = POSSESSOR if cues(t, last.end) & Cue.genitive else MODIFIER
    if last.top != s.last:
        m.top = last.top
    last.top = m.top
    if last.apposed:
        t.mentions[last.local].role = last.role
    if clause.waiting == s.last or last.apposed and clause.waiting == last.local:
        clause.waiting = -1
    if clause.late == s.last:
        clause.late = t.size - 1
