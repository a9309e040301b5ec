/* The vector types, for the WIDTH that the including file defines. Arithmetic and comparison use
 * the compiler's own operators; what they lack is declared here and defined by that file. */
#ifndef MIS_BASE_KERNEL_LANES_H
#define MIS_BASE_KERNEL_LANES_H

#include "base/kernel/kernel.h"

#include <math.h>
#include <sleef.h>
#include <string.h>

/* A lane's result must not depend on its neighbours. In SLEEF 3 only the functions named finz_
 * promise that; in SLEEF 4 all do, and those names are gone. */
#if SLEEF_VERSION_MAJOR < 4
#define DETERMINISTIC(name) Sleef_finz_##name
#else
#define DETERMINISTIC(name) Sleef_##name
#endif

#ifdef MIS_SANITIZED /* instrumenting every specialised copy would take the compiler minutes */
#define INLINE static inline
#else
#define INLINE static inline __attribute__((always_inline))
#endif

typedef double lanes __attribute__((vector_size(WIDTH * sizeof(double))));
typedef uint64_t words __attribute__((vector_size(WIDTH * sizeof(uint64_t))));

/* a b + c, rounded once where the processor can. */
INLINE lanes fused(lanes a, lanes b, lanes c);

/* a > b ? a : b, so that a NaN in b comes through. */
INLINE lanes larger(lanes a, lanes b);
INLINE lanes root(lanes x);

/* Whether any lane of a comparison's result is set. */
INLINE bool any(words mask);

/* Whether every lane lies in the closed interval, which NaN does not. */
INLINE bool all_within(lanes x, double lowest, double highest);

INLINE uint64_t greatest(words x);

/* -1 for each lane whose sign bit is set, and 1 for the others, in WIDTH bytes. */
INLINE void store_signs(int8_t *sign, lanes x);

/* table[index] in each lane, for items of 64 bits: of any table, of one with eight items, and of
 * one whose size may allow something quicker than a gather. */
INLINE words gather(const void *table, words index);
INLINE words pick_of_eight(const void *table, words index);
INLINE words pick(const void *table, size_t size, words index);

/* The full products of the low 32 bits. */
INLINE words multiply_low(words a, words b);

/* a0 b0 a1 b1 ..., as two vectors. */
INLINE void interleave(words a, words b, words result[2]);

INLINE void sin_cos_pi(lanes x, lanes *sine, lanes *cosine);

INLINE lanes all(double x)
{
    return x - (lanes){0};
}

INLINE words all_words(uint64_t x)
{
    return x + (words){0};
}

/* 0, 1, 2, ... */
INLINE words lane_numbers(void)
{
    words result = {0};
    for (size_t lane = 0; lane < WIDTH; lane++) {
        result[lane] = lane;
    }
    return result;
}

INLINE lanes choose(words mask, lanes if_set, lanes if_clear)
{
    return (lanes)((mask & (words)if_set) | (~mask & (words)if_clear));
}

/* Exact for integers below 2^52, which are planted in the mantissa of that power. */
INLINE lanes to_lanes(words integer)
{
    return (lanes)(integer | (words)all(0x1p52)) - 0x1p52;
}

#endif
