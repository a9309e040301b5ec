#include "oracle/fractions/fractions.h"

#include <math.h>

/* What an operation on the smallest fractions costs. */
static const double OVERHEAD = 100;

static double words(mpq_srcptr x)
{
    return (double)(mpz_size(mpq_numref(x)) + mpz_size(mpq_denref(x)));
}

/* Keeping fractions in lowest terms takes greatest common divisors, which dominate. */
static double cost(double a, double b)
{
    return fmax(a, b) * (2 + 4 * sqrt(fmin(a, b)));
}

void mis_meter_add_product(mis_meter *meter, mpq_ptr sum, mpq_srcptr x, mpq_srcptr y)
{
    if (meter->exceeded || mpq_sgn(x) == 0 || mpq_sgn(y) == 0) {
        return;
    }
    mpq_mul(meter->scratch, x, y);
    meter->work += OVERHEAD + cost(words(x), words(y)) + cost(words(sum), words(meter->scratch));
    mpq_add(sum, sum, meter->scratch);
    meter->exceeded =
        meter->work > MIS_FRACTION_MOST_WORK || words(sum) * GMP_NUMB_BITS > MIS_FRACTION_MOST_BITS;
}

bool mis_meter_affords(double operations)
{
    return operations * OVERHEAD <= MIS_FRACTION_MOST_WORK;
}

void mis_grid_mix(const mis_grid *grid, const mis_pool *pool, mis_meter *meter, mpq_ptr mixture)
{
    mpq_t proportion;
    mpq_init(proportion);
    for (size_t c = 0; c < grid->cell_count; c++) {
        mpq_set_ui(mixture + c, 0, 1);
    }
    for (size_t m = 0; m < pool->count; m++) {
        mpq_srcptr q = grid->q + pool->groups[m] * grid->cell_count;
        mpq_set_ui(proportion, pool->copies[m], pool->total);
        mpq_canonicalize(proportion);
        for (size_t c = 0; c < grid->cell_count; c++) {
            mis_meter_add_product(meter, mixture + c, proportion, q + c);
        }
    }
    mpq_clear(proportion);
}
