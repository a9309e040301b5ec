#include "support/sampling.h"

#include "formula/formula.h"
#include "proposal/normalise.h"
#include "support/suite.h"

#include <gsl/gsl_sort_double.h>

const mis_density *mis_test_proposal(mis_arena *arena, const char *text)
{
    const mis_scope scope = {0};
    const mis_formula *formula = NULL;
    const mis_density *density = NULL;
    ASSERT_OK(mis_formula_parse(arena, text, (mis_origin){0}, &formula, &error));
    ASSERT_OK(mis_formula_in_role(arena, formula, &scope, MIS_ROLE_PROPOSAL, &density, &error));
    return density;
}

double mis_test_log_density(const mis_density *density, double x)
{
    double result = 0;
    mis_density_evaluate(density, &(mis_points){1, 1, 1, &x, NULL}, &result, NULL);
    return result;
}

double mis_test_log_density_near(const mis_density *density, double anchor, int32_t sign,
                                 double log_offset)
{
    double x = 0;
    mis_anchored anchored = {0};
    mis_points point = {1, 1, 1, &x, &anchored};
    mis_points_place(&point, 0, 0, anchor, (mis_number){log_offset, sign});
    double result = 0;
    mis_density_evaluate(density, &point, &result, NULL);
    return result;
}

mis_points mis_test_draw(mis_arena *arena, const mis_density *density, size_t count)
{
    const size_t size = count * density->dimension;
    mis_points points = {count, density->dimension, count, MIS_NEW(arena, double, size),
                         density->anchors ? MIS_NEW(arena, mis_anchored, size) : NULL};
    ck_assert(density->can_sample && !arena->failed);
    mis_random random;
    mis_random_init(&random, 1, 0, "test", 0);
    mis_density_sample(density, &random, &points);
    return points;
}

/* By the Dvoretzky-Kiefer-Wolfowitz inequality, a distance of d has probability 2 exp(-2 n d^2). */
void mis_test_assert_uniform(const char *what, size_t count, double *values)
{
    size_t outside = 0;
    for (size_t n = 0; n < count; n++) {
        outside += !(values[n] >= -1e-12 && values[n] <= 1 + 1e-12);
    }
    ck_assert_msg(outside == 0, "%s: %zu probabilities are outside [0, 1]", what, outside);
    gsl_sort(values, 1, count);
    double distance = 0;
    for (size_t n = 0; n < count; n++) {
        distance = fmax(distance, fabs(values[n] - ((double)n + 0.5) / (double)count));
    }
    const double bound = sqrt(log(2 / 1e-9) / (2 * (double)count));
    ck_assert_msg(distance < bound, "%s: the Kolmogorov distance is %g, above %g", what, distance,
                  bound);
}
