/*
 * What this processor can do with the wave model's three hot loops, bare and each on its own, and what a second
 * thread can gain at best:  cc -O2 -march=native bench/limits.c -pthread -o limits && ./limits
 */
#define _POSIX_C_SOURCE 200809L
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

/* The compiler splits wider vectors than the processor has through memory, which would understate it. */
#ifdef __AVX512F__
enum { LANES = 16 };
#else
enum { LANES = 8 };
#endif
enum { SIDE = 80, LARGE = 256 * 256, PATTERN = 696, REACH = 14 };
/* The counts of the noiseless 60 trials on generic-16. */
enum { STEPS = 32400, SPIKES = 178000, COLUMNS = 115000, SENDER_ROWS = 13, SENDERS_IN_ROW = 11 };

/* As in Java's arrays, vectors do not start on a cache line. */
typedef int ints __attribute__((vector_size(4 * LANES), aligned(4), may_alias));
typedef short shorts __attribute__((vector_size(2 * LANES), aligned(2), may_alias));

int v[LARGE + 2 * LANES], sums[LARGE + 2 * LANES], head[2 * LANES];
short weights[SIDE * SIDE * PATTERN + LANES];
static int entries[2 * SIDE], targets[2 * SIDE], lengths[2 * SIDE], runs;
static atomic_int waiting;

static double now(void) {
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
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

static void *second_half(void *unused) {
    for (int step = 0; step < STEPS; step++) {
        while (!waiting) continue;
        leak(LARGE / 2, LARGE);
        waiting = 0;
    }
    return unused;
}

static double gain_of_two_threads(void) {
    double start = now();
    for (int step = 0; step < STEPS; step++) leak(0, LARGE);
    double alone = now() - start;
    pthread_t helper;
    pthread_create(&helper, NULL, second_half, NULL);
    for (int step = 0; step < STEPS; step++) {
        waiting = 1;
        leak(0, LARGE / 2);
        while (waiting) continue;
    }
    pthread_join(helper, NULL);
    return alone / (now() - start - alone);
}

int main(void) {
    cut_stencil();
    memset(head, -1, sizeof head / 2);
    memset(weights, 1, sizeof weights);
    for (int round = 0; round < 5; round++) {
        double start = now();
        for (int step = 0; step < STEPS; step++) leak(0, SIDE * SIDE);
        double leaked = now();
        for (int spike = 0; spike < SPIKES; spike++) deliver(front(spike), spike & 1);
        double delivered = now();
        for (int spike = 0; spike < COLUMNS; spike++) potentiate(front(spike), spike & 1);
        printf("leak %.0f ms, delivery %.0f ms, potentiation %.0f ms; ", 1e3 * (leaked - start),
               1e3 * (delivered - leaked), 1e3 * (now() - delivered));
        memset(sums, 0, sizeof sums);
        printf("two threads gain %.2f on a bare leak\n", gain_of_two_threads());
    }
}
