/* The kernels for AVX2 with FMA. */
#define WIDTH 4
#include "base/kernel/lanes.h"

#include <immintrin.h>

#define KERNEL                  mis_kernel_avx2
#define KERNEL_NAME             "avx2"
#define ELEMENTARY(function, x) DETERMINISTIC(function##d4_u10avx2)(x)

INLINE lanes fused(lanes a, lanes b, lanes c)
{
    return _mm256_fmadd_pd(a, b, c);
}

INLINE lanes larger(lanes a, lanes b)
{
    return _mm256_max_pd(a, b);
}

INLINE lanes root(lanes x)
{
    return _mm256_sqrt_pd(x);
}

INLINE bool any(words mask)
{
    return _mm256_movemask_pd((lanes)mask) != 0;
}

INLINE bool all_within(lanes x, double lowest, double highest)
{
    return _mm256_movemask_pd((lanes)((x >= lowest) & (x <= highest))) == 0xf;
}

INLINE uint64_t greatest(words x)
{
    const uint64_t low = x[0] > x[1] ? x[0] : x[1];
    const uint64_t high = x[2] > x[3] ? x[2] : x[3];
    return low > high ? low : high;
}

/* The first product moves bit k of the mask to byte k. */
INLINE void store_signs(int8_t *sign, lanes x)
{
    const uint32_t negative = (uint32_t)_mm256_movemask_pd(x) * 0x00204081U & 0x01010101U;
    const uint32_t bytes = negative * 0xff | 0x01010101U;
    memcpy(sign, &bytes, WIDTH);
}

INLINE words gather(const void *table, words index)
{
    return (words)_mm256_i64gather_pd(table, (__m256i)index, 8);
}

/* The only variable permutation across a register is of 32-bit halves. */
INLINE words pick_of_eight(const void *table, words index)
{
    const __m256i halves = (__m256i)((index << 1 | index << 33) + (UINT64_C(1) << 32));
    const __m256i low = _mm256_permutevar8x32_epi32(_mm256_loadu_si256(table), halves);
    const __m256i high =
        _mm256_permutevar8x32_epi32(_mm256_loadu_si256((const __m256i *)table + 1), halves);
    return (words)_mm256_blendv_pd((lanes)low, (lanes)high, (lanes)(index << 61));
}

INLINE words pick(const void *table, size_t size, words index)
{
    (void)size;
    return gather(table, index);
}

INLINE words multiply_low(words a, words b)
{
    return (words)_mm256_mul_epu32((__m256i)a, (__m256i)b);
}

INLINE void interleave(words a, words b, words result[2])
{
    const __m256i even = _mm256_unpacklo_epi64((__m256i)a, (__m256i)b);
    const __m256i odd = _mm256_unpackhi_epi64((__m256i)a, (__m256i)b);
    result[0] = (words)_mm256_permute2x128_si256(even, odd, 0x20);
    result[1] = (words)_mm256_permute2x128_si256(even, odd, 0x31);
}

INLINE void sin_cos_pi(lanes x, lanes *sine, lanes *cosine)
{
    const Sleef___m256d_2 both = Sleef_sincospid4_u35avx2(x);
    *sine = both.x;
    *cosine = both.y;
}

#include "base/kernel/table.h"
