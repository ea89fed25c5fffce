/* The arithmetic under "Numbers" in docs/image.md. */
#ifndef FIXED_H
#define FIXED_H

#include "spikefix_image.h"

/* C leaves both to the compiler. */
typedef char shifts_keep_the_sign[(INT64_C(-3) >> 1) == -2 ? 1 : -1];
typedef char casts_keep_the_bits[(int64_t)UINT64_MAX == -1 ? 1 : -1];

#define WIDE (INT64_C(1) << 40)

/* How the products of one site are rounded in one step. */
typedef struct {
    int shift;
    sfx_rounding mode;
    uint32_t key;
    /* Every mode is a floor after adding less than one unit of the result. These are its fixed parts. */
    int64_t nudge, nudge_if_negative;
    /* Whether they are all that there is to it. */
    bool plain;
} rounder;

static inline uint32_t hash(uint32_t key, uint32_t index) {
    uint32_t h = key + index * 0x9E3779B9u;
    h = (h ^ h >> 16) * 0x85EBCA6Bu;
    h = (h ^ h >> 13) * 0xC2B2AE35u;
    return h ^ h >> 16;
}

static inline int64_t clamp(int64_t n, int64_t least, int64_t most) {
    n = n < least ? least : n;
    return n > most ? most : n;
}

static inline int64_t fit(const sfx_format *x, int64_t n) {
    if (x->wraps) return (int64_t)((uint64_t)n << (64 - x->bits)) >> (64 - x->bits);
    return clamp(n, x->least, x->most);
}

/* `fraction` is that of the exact product. */
static inline rounder rounder_to(const sfx_format *x, int fraction, uint32_t step_key, uint32_t block, uint32_t site) {
    rounder r = {fraction - x->fraction, x->rounding, hash(step_key, block << 16 | site), 0, 0, false};
    int64_t unit = INT64_C(1) << clamp(r.shift, 0, 62);
    if (r.shift <= 0) return r;
    if (r.mode == SFX_TOWARD_ZERO) r.nudge_if_negative = unit - 1;
    if (r.mode == SFX_NEAREST) r.nudge = unit / 2, r.nudge_if_negative = -1;
    if (r.mode == SFX_NEAREST_EVEN) r.nudge = unit / 2 - 1;
    r.plain = r.shift <= 62 && r.mode != SFX_NEAREST_EVEN && r.mode != SFX_STOCHASTIC;
    return r;
}

static inline int64_t shift_left(int64_t p, int by) {
    if (by > 40) by = 40;
    return clamp(p, -(WIDE >> by), WIDE >> by) * (INT64_C(1) << by);
}

static inline int64_t round_product(rounder r, int64_t p, uint32_t index) {
    int s = r.shift;
    if (!r.plain) {
        if (s <= 0) return shift_left(p, -s);
        if (s > 62) {
            int excess = s - 62 > 63 ? 63 : s - 62;
            p = p >> excess | ((uint64_t)p << (64 - excess) != 0);
            s = 62;
        }
        if (r.mode == SFX_NEAREST_EVEN) p += p >> s & 1;
        if (r.mode == SFX_STOCHASTIC) p += (int64_t)((uint64_t)hash(r.key, index) << 32 >> (64 - s));
    }
    return clamp((p + r.nudge + (p >> 63 & r.nudge_if_negative)) >> s, -WIDE, WIDE);
}

#endif
