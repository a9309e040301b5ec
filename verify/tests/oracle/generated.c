/* Seeded problems whose integrals have closed forms. A failure prints the case. */
#include "base/random.h"
#include "support/known.h"
#include "support/suite.h"

#include <stdio.h>

enum {
    LINE_CASES = 100, /* of each kind */
    PLANE_CASES = 20
};

/* Three digits, so that the text and the double are the same number to within rounding. */
static double draw(mis_random *random, double low_power, double high_power)
{
    const double power = low_power + (high_power - low_power) * mis_random_uniform(random);
    const double unit = pow(10, floor(power) - 2);
    return round(pow(10, power) / unit) * unit;
}

static double draw_signed(mis_random *random, double low_power, double high_power)
{
    return draw(random, low_power, high_power) * (mis_random_below(random, 2) == 0 ? -1 : 1);
}

/* For u = N(0, 1) and q = N(shift, sd), with v = 2 sd^2 - 1: sd^2 exp(shift^2/v) / sqrt(v). */
static double normal_second(double shift, double sd)
{
    const double v = 2 * sd * sd - 1;
    return v > 0 ? 2 * log(sd) + shift * shift / v - log(v) / 2 : INFINITY;
}

/* Scales are powers of two and places whole numbers of them, so that the case is held exactly. */
static double normals(mis_random *random, char *text, size_t size)
{
    const double scale = ldexp(1, (int32_t)mis_random_below(random, 41) - 20);
    const double centre = round(draw_signed(random, -1, 6));
    const double shift = round(draw_signed(random, -1, 2));
    const double sd = draw(random, -0.3, 1.5);
    snprintf(text, size,
             "target: exp(%g)*normal(%.17g, %.17g)\n"
             "proposals: [normal(%.17g, %.3g*%.17g), cauchy(%g, %g)]",
             draw_signed(random, 0, 3.5), centre * scale, scale, (centre + shift) * scale, sd,
             scale, draw_signed(random, -2, 4), draw(random, -3, 3));
    return normal_second(shift, sd);
}

/* u^2/q has two equal peaks, far out on either side, and a small one between them. */
static double mirrored(mis_random *random, char *text, size_t size)
{
    const double a = round(draw(random, 0, 1.7));
    const double sd = 0.708 + draw(random, -3, 0);
    snprintf(text, size, "target: normal(-%g, 1) + normal(%g, 1)\nproposals: [normal(0, %.6f)]", a,
             a, sd);
    return mis_log_add(normal_second(a, sd), normal_second(0, sd) - a * a) - M_LN2;
}

/* In long double, since these nearly cancel. */
static long double log_beta(long double a, long double b)
{
    return lgammal(a) + lgammal(b) - lgammal(a + b);
}

static double betas(mis_random *random, char *text, size_t size)
{
    const double a = draw(random, -2, 2);
    const double b = draw(random, -2, 2);
    const double c = draw(random, -2, 1);
    const double d = draw(random, -2, 1);
    snprintf(text, size, "target: beta(%.3g, %.3g)\nproposals: [beta(%.3g, %.3g), uniform(0, 1)]",
             a, b, c, d);
    if (2 * a - c < 1e-9 || 2 * b - d < 1e-9) {
        return INFINITY;
    }
    return (double)(log_beta(2.0L * a - c, 2.0L * b - d) + log_beta(c, d) - 2 * log_beta(a, b));
}

/* The target is a plain formula here. */
static double gammas(mis_random *random, char *text, size_t size)
{
    const double a = draw(random, -2, 1.5);
    const double c = draw(random, -2, 1);
    const double rate = draw(random, -6, 6);
    const double ratio = draw(random, -2, 0.5);
    snprintf(text, size,
             "target: x^(%.3g - 1)*exp(-%.3g*x)*(x > 0)\nproposals: [gamma(%.3g, %.3g*%.3g), "
             "exponential(1)]",
             a, rate, c, ratio, rate);
    if (2 * a - c < 1e-9 || ratio > 2 - 1e-9) {
        return INFINITY;
    }
    return (double)(lgammal(2.0L * a - c) + lgammal(c) - 2 * lgammal(a) - c * logl(ratio) -
                    (2.0L * a - c) * logl(2.0L - ratio));
}

static double paretos(mis_random *random, char *text, size_t size)
{
    const double a = draw(random, -3, 2);
    const double b = a * draw(random, -2, 0.5);
    const double start = draw(random, -8, 8);
    snprintf(text, size,
             "target: pareto(%.3g, %.3g)\nproposals: [pareto(%.3g, %.6g), normal(0, 1)]", start, a,
             start, b);
    return b > (2 - 1e-9) * a ? INFINITY : log(a * a / (b * (2 * a - b)));
}

/* Two independent problems on a line, seen through the map x = (z1 a, z1 b + z2 c). */
static double sheared_normals(mis_random *random, char *text, size_t size)
{
    const double a = ldexp(1, (int32_t)mis_random_below(random, 13) - 6);
    const double c = ldexp(1, (int32_t)mis_random_below(random, 13) - 6);
    const double b = c * round(draw_signed(random, -1, 1.5));
    const double shift[] = {round(draw_signed(random, -1, 1)), round(draw_signed(random, -1, 1))};
    const double v[] = {ceil(16 * draw(random, -0.4, 1)) / 16,
                        ceil(16 * draw(random, -0.4, 1)) / 16};
    snprintf(text, size,
             "target: multi_normal([0, 0], [[%.17g, %.17g], [%.17g, %.17g]])\n"
             "proposals: [multi_normal([%.17g, %.17g], [[%.17g, %.17g], [%.17g, %.17g]])]",
             a * a, a * b, a * b, b * b + c * c, a * shift[0], b * shift[0] + c * shift[1],
             a * a * v[0], a * b * v[0], a * b * v[0], b * b * v[0] + c * c * v[1]);
    return fmin(v[0], v[1]) <= 0.5
               ? INFINITY
               : normal_second(shift[0], sqrt(v[0])) + normal_second(shift[1], sqrt(v[1]));
}

static double (*const KINDS[])(mis_random *, char *, size_t) = {normals, mirrored, betas,
                                                                gammas,  paretos,  sheared_normals};

START_TEST(the_truth_is_within_the_reported_error)
{
    const bool plane = KINDS[_i] == sheared_normals;
    for (uint64_t k = 0; k < (plane ? PLANE_CASES : LINE_CASES); k++) {
        mis_random random;
        mis_random_init(&random, 1, (uint64_t)_i, "survey", k);
        char text[1024];
        const double log_second = KINDS[_i](&random, text, sizeof text);
        /* A logarithm of size L is itself uncertain by some L times the rounding. */
        const double accuracy =
            (plane ? 1e-6 : 1e-8) + 1e-12 * (isinf(log_second) ? 0 : log_second);
        mis_test_known_case(&(mis_known_case){text, 1, log_second}, accuracy);
    }
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_loop_test(tests, the_truth_is_within_the_reported_error, 0, MIS_COUNT(KINDS));
}
