/* The kernels for AVX-512. */
#define WIDTH 8
#include "base/kernel/lanes.h"

#include <immintrin.h>

#define KERNEL                  mis_kernel_avx512
#define KERNEL_NAME             "avx512"
#define ELEMENTARY(function, x) DETERMINISTIC(function##d8_u10avx512f)(x)

INLINE lanes fused(lanes a, lanes b, lanes c)
{
    return _mm512_fmadd_pd(a, b, c);
}

INLINE lanes larger(lanes a, lanes b)
{
    return _mm512_max_pd(a, b);
}

INLINE lanes root(lanes x)
{
    return _mm512_sqrt_pd(x);
}

INLINE bool any(words mask)
{
    return _mm512_test_epi64_mask((__m512i)mask, (__m512i)mask) != 0;
}

INLINE bool all_within(lanes x, double lowest, double highest)
{
    const __mmask8 above = _mm512_cmp_pd_mask(x, all(lowest), _CMP_GE_OQ);
    return _mm512_mask_cmp_pd_mask(above, x, all(highest), _CMP_LE_OQ) == 0xff;
}

INLINE uint64_t greatest(words x)
{
    return _mm512_reduce_max_epu64((__m512i)x);
}

INLINE void store_signs(int8_t *sign, lanes x)
{
    const __m128i bytes = _mm512_cvtepi64_epi8(_mm512_srai_epi64((__m512i)x, 63) | 1);
    memcpy(sign, &bytes, WIDTH);
}

INLINE words gather(const void *table, words index)
{
    return (words)_mm512_i64gather_epi64((__m512i)index, table, 8);
}

INLINE words pick_of_eight(const void *table, words index)
{
    return (words)_mm512_permutexvar_epi64((__m512i)index, _mm512_loadu_si512(table));
}

INLINE words pick(const void *table, size_t size, words index)
{
    if (size > 16) {
        return gather(table, index);
    }
    const uint32_t present = (UINT32_C(1) << size) - 1;
    const __m512i low = _mm512_maskz_loadu_epi64((__mmask8)present, table);
    const __m512i high = _mm512_maskz_loadu_epi64((__mmask8)(present >> 8),
                                                  (const uint64_t *)table + (size > 8 ? 8 : 0));
    return (words)_mm512_permutex2var_epi64(low, (__m512i)index, high);
}

INLINE words multiply_low(words a, words b)
{
    return (words)_mm512_mul_epu32((__m512i)a, (__m512i)b);
}

INLINE void interleave(words a, words b, words result[2])
{
    const words order = {0, 8, 1, 9, 2, 10, 3, 11};
    result[0] = (words)_mm512_permutex2var_epi64((__m512i)a, (__m512i)order, (__m512i)b);
    result[1] = (words)_mm512_permutex2var_epi64((__m512i)a, (__m512i)(order + 4), (__m512i)b);
}

INLINE void sin_cos_pi(lanes x, lanes *sine, lanes *cosine)
{
    const Sleef___m512d_2 both = Sleef_sincospid8_u35avx512f(x);
    *sine = both.x;
    *cosine = both.y;
}

#include "base/kernel/table.h"
