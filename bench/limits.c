/*
 * What this processor can do with the hot loops of the wave model and of a dense classifier, bare and each on its own,
 * in CPU time:  cc -O2 -march=native bench/limits.c -o limits && ./limits
 */
#define _POSIX_C_SOURCE 200809L
#include <stdio.h>
#include <string.h>
#include <time.h>

/* The compiler splits wider vectors than the processor has through memory, which would understate it. */
#ifdef __AVX512F__
enum { LANES = 16 };
#else
enum { LANES = 8 };
#endif
enum { SIDE = 80, PATTERN = 696, REACH = 14 };
/* The counts of the noiseless 300 trials on generic-16. */
enum { STEPS = 162000, SPIKES = 847000, COLUMNS = 550000, SENDER_ROWS = 13, SENDERS_IN_ROW = 11 };
/* The first layer of the classifier, for 60,000 samples of 25 steps. */
enum { INPUTS = 196, HIDDEN = 128, ARRIVALS = 35, SAMPLE_STEPS = 1500000 };

/* As in Java's arrays, vectors do not start on a cache line. */
typedef int ints __attribute__((vector_size(4 * LANES), aligned(4), may_alias));
typedef short shorts __attribute__((vector_size(2 * LANES), aligned(2), may_alias));

int v[SIDE * SIDE + 2 * LANES], sums[SIDE * SIDE + 2 * LANES], head[2 * LANES];
short weights[SIDE * SIDE * PATTERN + LANES];
static int entries[2 * SIDE], targets[2 * SIDE], lengths[2 * SIDE], runs;
int table[INPUTS * HIDDEN + 2 * LANES];

static double now(void) {
    struct timespec t;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &t);
    return t.tv_sec + 1e-9 * t.tv_nsec;
}

static void cut_stencil(void) {
    for (int dy = -REACH, entry = 0; dy <= REACH; dy++) {
        int half = 0;
        while ((half + 1) * (half + 1) + dy * dy < 225) half++;
        for (int done = 0, left = 2 * half + 1; left > 0; done += LANES, left -= LANES) {
            entries[runs] = entry + done;
            targets[runs] = dy * SIDE - half + done;
            lengths[runs++] = left < LANES ? left : LANES;
        }
        entry += 2 * half + (dy != 0);
    }
}

/* A cell in a front that moves down the sheet. */
static int front(unsigned spike) {
    return (REACH + 1 + spike / 30 % 44 + spike % 15 / 3) * SIDE + 35 + (spike * 2654435761u >> 24) % 10;
}

static __attribute__((noinline)) void leak(int from, int to) {
    for (int i = from + 4; i < to + 4; i += LANES) {
        ints p = *(ints *)&v[i] * 31170;
        *(ints *)&v[i] = ((p + 16384 + (p >> 31)) >> 15) + 671 + *(ints *)&sums[i];
    }
}

static __attribute__((noinline)) void deliver(int cell, int efficacy) {
    for (int r = 0; r < runs; r++) {
        ints p = __builtin_convertvector(*(shorts *)&weights[cell * PATTERN + entries[r]], ints) * efficacy;
        *(ints *)&sums[cell + targets[r]] += (p + 8192 + (p >> 31)) >> 14 & *(ints *)&head[LANES - lengths[r]];
    }
}

static __attribute__((noinline)) void potentiate(int cell, int change) {
    for (int dy = 0; dy < SENDER_ROWS; dy++) {
        for (int dx = 0; dx < SENDERS_IN_ROW; dx++) {
            short *w = &weights[(cell - dy * SIDE - dx + 5) * PATTERN + 340 + 26 * dy + dx];
            *w = *w + change < 30000 ? *w + change : 30000;
        }
    }
}

static __attribute__((noinline)) void classify(unsigned step) {
    for (int at = 4; at < HIDDEN + 4; at += 4 * LANES) {
        ints a = {0}, b = {0}, c = {0}, d = {0};
        for (unsigned k = 0; k < ARRIVALS; k++) {
            ints *row = (ints *)&table[(((step * ARRIVALS + k) * 2654435761u >> 16) * INPUTS >> 16) * HIDDEN + at];
            a += row[0], b += row[1], c += row[2], d += row[3];
        }
        ints *out = (ints *)&sums[at];
        out[0] = a, out[1] = b, out[2] = c, out[3] = d;
    }
    leak(0, HIDDEN);
}

int main(void) {
    cut_stencil();
    memset(head, -1, sizeof head / 2);
    memset(weights, 1, sizeof weights);
    for (int i = 0; i < INPUTS * HIDDEN; i++) table[i] = i % 3 - 1;
    for (int round = 0; round < 5; round++) {
        double start = now();
        for (int step = 0; step < STEPS; step++) leak(0, SIDE * SIDE);
        double leaked = now();
        for (int spike = 0; spike < SPIKES; spike++) deliver(front(spike), spike & 1);
        double delivered = now();
        for (int spike = 0; spike < COLUMNS; spike++) potentiate(front(spike), spike & 1);
        printf("leak %.0f ms, delivery %.0f ms, potentiation %.0f ms; ", 1e3 * (leaked - start),
               1e3 * (delivered - leaked), 1e3 * (now() - delivered));
        start = now();
        for (int step = 0; step < SAMPLE_STEPS; step++) classify(step);
        printf("the classifier's first layer %.0f ms\n", 1e3 * (now() - start));
    }
}
