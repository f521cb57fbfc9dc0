# The preferences: the rows of some features are added up, and their positive parts weighed into one score.

cdef enum:
    WIDTH = 32
    # Where each block of the weights starts. The first two rows weigh the gate's sums and the ranker's.
    GATE_OUTPUT = 0
    RANK_OUTPUT = 1
    PAIR_ROWS = 2
    CANDIDATE_ROWS = 576
    ANAPHOR_ROWS = CANDIDATE_ROWS + 3456
    GATE_ROWS = ANAPHOR_ROWS + 6528
    ROWS = GATE_ROWS + 6528

cdef struct Network:
    float *weights
    float *squares  # while learning: each row's sum of squared gradients
    float rate, dropout
    unsigned long long random


cdef inline void gather(Network *net, Features *f, int offset, float *sums) noexcept nogil:
    cdef float total[WIDTH]
    cdef const float *row
    cdef int k, j
    memcpy(total, sums, sizeof(total))
    for k in range(f.count):
        row = net.weights + (f.rows[k] + offset) * WIDTH
        for j in range(WIDTH):
            total[j] += row[j]
    memcpy(sums, total, sizeof(total))


cdef inline float weigh(Network *net, int output, const float *sums) noexcept nogil:
    cdef const float *row = net.weights + output * WIDTH
    cdef float lanes[WIDTH]
    cdef int j
    for j in range(WIDTH):
        lanes[j] = row[j] * (sums[j] + fabsf(sums[j]))
    for j in range(WIDTH // 2):
        lanes[j] += lanes[j + WIDTH // 2]
    cdef float total = 0
    for j in range(WIDTH // 2):
        total += lanes[j]
    return total / 2


cdef void drop_some(Network *net, Features *f) noexcept nogil:
    """While learning, hides features at random, so that the weights lean on no single one."""
    cdef int k, kept = 0
    if net.squares:
        for k in range(f.count):
            net.random = net.random * 6364136223846793005ULL + 1442695040888963407ULL
            if (net.random >> 40) >= net.dropout * (1 << 24):
                f.rows[kept] = f.rows[k]
                kept += 1
        f.count = kept


cdef void descend(Network *net, const int *rows, int count, int offset, const float *gradient) noexcept nogil:
    """AdaGrad, with one step size a row."""
    cdef float size = 0, step
    cdef float *row
    cdef int k, j
    for j in range(WIDTH):
        size += gradient[j] * gradient[j]
    for k in range(count):
        net.squares[rows[k] + offset] += size / WIDTH
        step = net.rate / sqrtf(net.squares[rows[k] + offset])
        row = net.weights + (rows[k] + offset) * WIDTH
        for j in range(WIDTH):
            row[j] -= step * gradient[j]


cdef void propagate(Network *net, int output, const float *sums, float error, float *gradient) noexcept nogil:
    """Corrects the output row for a score that was `error` too high, and gives the gradient of the sums."""
    cdef float active[WIDTH]
    cdef int j
    for j in range(WIDTH):
        gradient[j] = error * net.weights[output * WIDTH + j] if sums[j] > 0 else 0
        active[j] = error * sums[j] if sums[j] > 0 else 0
    descend(net, &output, 1, 0, active)
