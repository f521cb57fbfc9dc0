# Finds the mentions of a text, left to right, and the clause and role of each.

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
