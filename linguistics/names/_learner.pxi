# The training half of _crf.pyx.

cdef float SMALL = 0.03


cdef class Learner(Field):
    """Scoring a stretch also takes a gradient step. `allowed` gives the right labels, and may leave several open."""

    cdef uint32_t[::1] filled
    cdef float[:, ::1] weights, steps, step_squares, odds, forward, gradient, factors, flow
    cdef uint32_t[:, ::1] codes
    cdef float[::1] squares
    cdef uint64_t random
    cdef float rate, dropout
    cdef bint grow

    def __init__(self, templates, keys, weights, moves, float rate, float dropout, bint grow):
        super().__init__(templates, keys, None, moves, 1)
        self.filled, self.weights, self.steps = keys, weights, moves
        self.squares, self.step_squares = np.ones(len(weights), np.float32), np.ones_like(moves)
        self.factors, self.flow = np.zeros_like(moves), np.zeros_like(moves)
        self.rate, self.dropout, self.grow, self.random = rate, dropout, grow, 1

    def learn(self, Batch batch, const int32_t[::1] order):
        cdef int i
        self.odds, self.forward, self.gradient = np.empty((3, batch.longest + 1, LABELS), np.float32)
        self.codes = np.empty((batch.longest, MOST_TEMPLATES), np.uint32)
        with nogil:
            for i in range(order.shape[0]):
                self.read(batch, order[i])

    cdef inline float chance(self) noexcept nogil:
        self.random = self.random * 6364136223846793005ULL + 1442695040888963407ULL
        return <int>(self.random >> 40) / 16777216.0

    cdef void score(self, Batch batch, int first, int end, int start) noexcept nogil:
        cdef int i, t, x, y
        cdef int slots[MOST_TEMPLATES]
        cdef float total[ROW]
        cdef float top
        cdef float* row
        for i in range(first, end):
            self.features(batch, i, &self.codes[i, 0])
            memset(&batch.scores[i, 0], 0, LABELS * sizeof(float))
            memset(&self.gradient[i, 0], 0, LABELS * sizeof(float))
            for t in range(self.count):
                if self.chance() < self.dropout:
                    self.codes[i, t] = 0
                slots[t] = self.slot(self.codes[i, t]) if self.codes[i, t] else 0
            memset(total, 0, sizeof(total))
            for t in range(self.count):
                row = &self.weights[slots[t], 0]
                for y in range(ROW):
                    total[y] += row[y]
            memcpy(&batch.scores[i, 1], total, sizeof(total))
            top = 0
            for y in range(LABELS):
                top = max(top, batch.scores[i, y])
            for y in range(LABELS):
                self.odds[i, y] = expf(max(batch.scores[i, y] - top, -20))
        for x in range(LABELS):
            for y in range(LABELS):
                self.factors[x, y], self.flow[x, y] = expf(self.steps[x, y]) if self.steps[x, y] > -99 else 0, 0
        if self.expect(batch, first, end, start, 1) and self.expect(batch, first, end, start, -1):
            self.update(first, end)

    cdef bint expect(self, Batch batch, int first, int end, int start, float sign) noexcept nogil:
        """Adds `sign` times the expected counts: over the right paths if it is positive, otherwise over all."""
        cdef float after[LABELS]
        cdef float carried[LABELS]
        cdef float total, share
        cdef int i, x, y
        cdef float* now
        for y in range(LABELS):
            self.forward[first, y] = after[y] = y == 0
        for i in range(first, end):
            now, total = &self.forward[i + 1, 0], 0
            memset(now, 0, LABELS * sizeof(float))
            for x in range(LABELS):
                share = self.forward[i, x]
                for y in range(LABELS if share else 0):
                    now[y] += share * self.factors[x, y]
            for y in range(LABELS):
                now[y] *= self.odds[i, y] if sign < 0 or batch.allowed[start + i] >> y & 1u else 0
                total += now[y]
            if not total > 0:
                return False
            for y in range(LABELS):
                now[y] = now[y] / total if now[y] > 1e-16 * total else 0
        for i in range(end, first - 1, -1):  # `after` weighs the labels of word i; the one past the end is outside
            total = 0
            for x in range(LABELS):
                carried[x] = 0
                for y in range(LABELS if self.forward[i, x] else 0):
                    carried[x] += self.factors[x, y] * after[y]
                total += carried[x] * self.forward[i, x]
            if not total > 1e-30:
                return False
            for x in range(LABELS):
                share = sign * self.forward[i, x] / total
                if fabsf(share * carried[x]) > 1e-4:
                    for y in range(LABELS):
                        self.flow[x, y] += share * self.factors[x, y] * after[y]
            for x in range(LABELS if i > first else 0):
                self.gradient[i - 1, x] += sign * self.forward[i, x] * carried[x] / total
                after[x] = carried[x] / total * self.odds[i - 1, x] if self.forward[i, x] else 0
        return True

    cdef void update(self, int first, int end) noexcept nogil:
        cdef int i, t, x, y, at
        cdef float size, boost, step
        cdef float change[ROW]
        cdef float* row
        for i in range(first, end):
            size = 0
            for y in range(ROW):
                size += fabsf(self.gradient[i, y + 1])
            if size <= SMALL * self.chance():  # most steps are tiny: take a few of those, enlarged to make up
                continue
            boost, size = max(SMALL / size, 1), 0
            for y in range(ROW):
                change[y] = boost * self.gradient[i, y + 1]
                size += change[y] * change[y]
            for t in range(self.count):
                at = self.slot(self.codes[i, t]) if self.codes[i, t] else 0
                if not at and self.grow and size > 0.02 and self.codes[i, t]:
                    at = self.add(self.codes[i, t])
                if at:
                    self.squares[at] += size
                    step, row = self.rate / sqrtf(self.squares[at]), &self.weights[at, 0]
                    for y in range(ROW):
                        row[y] += step * change[y]
        for x in range(LABELS):
            for y in range(LABELS):
                if self.flow[x, y]:
                    self.step_squares[x, y] += self.flow[x, y] * self.flow[x, y]
                    self.steps[x, y] += self.rate * self.flow[x, y] / sqrtf(self.step_squares[x, y])

    cdef int add(self, uint32_t code) noexcept nogil:
        cdef int at
        for at in range(max(self.bucket(code), 1), self.bucket(code) + WAYS):
            if not self.filled[at]:
                self.filled[at] = code
                return at
        return 0
