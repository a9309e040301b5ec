/* Formulas of several variables as proposals. Each example has a statistic whose law is known in
 * closed form, and a value of its density. */
#include "support/sampling.h"
#include "support/suite.h"

#include "proposal/coupled.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_sf_erf.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    SAMPLES = 20000,
    AXES = 10
};

/* Each gives two statistics of a point, which are uniform on [0, 1]. */
static double angle(double a, double b)
{
    return atan2(b, a) / (2 * M_PI) + 0.5;
}

static void disc(const double *x, double *u)
{
    u[0] = (pow(x[0] - 3, 2) + pow(x[1] + 1, 2)) / 1e-6;
    u[1] = angle(x[0] - 3, x[1] + 1);
}

static void heavy_tail(const double *x, double *u)
{
    u[0] = pow(1 + x[0] * x[0] + x[1] * x[1], -0.1);
    u[1] = angle(x[0], x[1]);
}

static void point_pole(const double *x, double *u)
{
    u[0] = sqrt(hypot(x[0], x[1]));
    u[1] = angle(x[0], x[1]);
}

static void dirichlet(const double *x, double *u)
{
    u[0] = gsl_cdf_beta_P(1 - x[0] - x[1], 0.5, 2.5);
    u[1] = gsl_cdf_beta_P(x[0] / (x[0] + x[1]), 0.5, 2);
}

static void banana(const double *x, double *u)
{
    u[0] = gsl_cdf_ugaussian_P(x[0]);
    u[1] = gsl_cdf_gaussian_P(x[1] - x[0] * x[0], 0.1);
}

static void thin_kink(const double *x, double *u)
{
    u[0] = gsl_cdf_laplace_P(x[0] - x[1], 1e-4);
    u[1] = gsl_cdf_laplace_P(x[0] + x[1], 1);
}

/* The cone about (0.6, 0, 0.8), with x1 as its cosine and x2 as its azimuth. */
static void cone(const double *x, double *u)
{
    const double a = sqrt(1 - x[0] * x[0]) * cos(x[1]);
    u[0] = (0.6 * a + 0.8 * x[0] - 0.95) / 0.05;
    u[1] = angle(0.8 * a - 0.6 * x[0], sqrt(1 - x[0] * x[0]) * sin(x[1]));
}

/* Half of the mass is in a small light, so the first statistic is uniform in each half. */
static void small_light(const double *x, double *u)
{
    const double lit = (pow(x[0] - 0.3, 2) + pow(x[1] - 0.7, 2)) / 1e-10;
    u[0] = lit < 1 ? lit / 2 : (1 + x[0]) / 2;
    u[1] = lit < 1 ? angle(x[0] - 0.3, x[1] - 0.7) : x[1];
}

static void ball(const double *x, double *u)
{
    const double r = sqrt(x[0] * x[0] + x[1] * x[1] + x[2] * x[2]);
    u[0] = r * r * r;
    u[1] = (x[2] / r + 1) / 2;
}

static void far_half_space(const double *x, double *u)
{
    const double y = (x[0] + 2 * x[4] - 2 * x[9]) / 3;
    u[0] = exp(gsl_sf_log_erfc(y / M_SQRT2) - gsl_sf_log_erfc(40 / M_SQRT2));
    u[1] = gsl_cdf_gaussian_P(2 * x[0] - x[4] + x[2], sqrt(6));
}

/* x1 + x2 has the mean 3 and the variance 7, and 4 x1 - 3 x2 is independent of it. */
static void correlated(const double *x, double *u)
{
    u[0] = gsl_cdf_gaussian_P(x[0] + x[1] - 3, sqrt(7)) / gsl_cdf_gaussian_P(-5, sqrt(7));
    u[1] = gsl_cdf_gaussian_P(4 * x[0] - 3 * x[1] + 2, sqrt(35));
}

static void wedge(const double *x, double *u)
{
    u[0] = gsl_cdf_ugaussian_Q((x[0] + x[1]) / M_SQRT2) / gsl_cdf_ugaussian_Q(M_SQRT2);
    u[1] = gsl_cdf_ugaussian_Q((x[0] - x[1]) / M_SQRT2) / 0.5;
}

static const struct {
    const char *text;
    void (*statistics)(const double *x, double *u);
    double x[AXES];
    double density; /* at x; 0 if another test holds it */
} examples[] = {
    {"(x1 - 3)^2 + (x2 + 1)^2 < 1e-6", disc, {3, -1}, 1e6 / M_PI},
    {"(1 + x1^2 + x2^2)^-1.1", heavy_tail, {0}, 0.1 / M_PI},
    {"(x1^2 + x2^2)^-0.75*(x1^2 + x2^2 < 1)", point_pole, {0.25}, 2 / M_PI},
    {"(x1 > 0)*(x2 > 0)*(x1 + x2 < 1)*x2/sqrt(x1*(1 - x1 - x2))", dirichlet, {0.25, 0.5}, 4 / M_PI},
    {"exp(-x1^2/2 - 50*(x2 - x1^2)^2)", banana, {0}, 5 / M_PI},
    {"exp(-1e4*abs(x1 - x2) - abs(x1 + x2))", thin_kink, {0}, 5000},
    {"between(x1, -1, 1)*between(x2, -pi, pi)*(0.6*sqrt(1 - x1^2)*cos(x2) + 0.8*x1 > 0.95)",
     cone,
     {0.8},
     10 / M_PI},
    {"between(x1, 0, 1)*between(x2, 0, 1)*(1 + 1e10/pi*((x1 - 0.3)^2 + (x2 - 0.7)^2 < 1e-10))",
     small_light,
     {0.5, 0.5},
     0.5},
    {"x1^2 + x2^2 + x3^2 < 1", ball, {0}, 0.75 / M_PI},
    {"iid(normal(0, 1), 10)*(x1 + 2*x5 - 2*x10 > 120)", far_half_space, {0}, 0},
    {"multi_normal([1, 2], [[2, 1], [1, 3]])*(x1 + x2 < -2)", correlated, {0}, 0},
    {"iid(normal(0, 1), 5)*(x1 + x2 > 2)*(x1 > x2)", wedge, {0}, 0},
};

static double log_density_at(const mis_density *density, const double *at)
{
    double x[AXES];
    double value = 0;
    memcpy(x, at, sizeof x);
    mis_density_evaluate(density, &(mis_points){1, density->dimension, 1, x, NULL}, &value, NULL);
    return value;
}

START_TEST(samples_follow_the_formula)
{
    mis_arena arena = {0};
    const mis_density *density = mis_test_proposal(&arena, examples[_i].text);
    if (examples[_i].density > 0) {
        ASSERT_CLOSE(exp(log_density_at(density, examples[_i].x)), examples[_i].density, 1e-7);
    }
    const char *wanted = getenv("MISLAB_SAMPLES");
    const size_t count = wanted != NULL ? strtoul(wanted, NULL, 10) : SAMPLES;
    const mis_points points = mis_test_draw(&arena, density, count);
    double *values = MIS_NEW(&arena, double, 2 * count);
    for (size_t n = 0; n < count; n++) {
        double x[AXES];
        double u[2];
        for (size_t axis = 0; axis < points.dimension; axis++) {
            x[axis] = points.x[axis * points.stride + n];
        }
        examples[_i].statistics(x, u);
        values[n] = u[0];
        values[count + n] = u[1];
    }
    mis_test_assert_uniform(examples[_i].text, count, values);
    mis_test_assert_uniform(examples[_i].text, count, values + count);
    mis_arena_clear(&arena);
}
END_TEST

START_TEST(a_half_space_has_the_mass_of_a_normal_tail)
{
    static const double levels[] = {-3, 0, 2, 10, 40, 1000};
    mis_arena arena = {0};
    const double level = levels[_i];
    const mis_density *density = mis_test_proposal(
        &arena, mis_arena_format(&arena, "iid(normal(0, 1), 10)*(0.6*x2 + 0.8*x7 > %g)", level));
    const double y = level + 1;
    const double log_normal = -y * y / 2 - 5 * log(2 * M_PI);
    const double log_tail = gsl_sf_log_erfc(level / M_SQRT2) - M_LN2;
    ck_assert_double_eq_tol(
        log_density_at(density, (const double[AXES]){[1] = 0.6 * y, [6] = 0.8 * y}),
        log_normal - log_tail, 1e-12 + 1e-14 * y * y);
    mis_arena_clear(&arena);
}
END_TEST

/* A fortieth of this mass lies within a rounding of the edge. */
START_TEST(a_pole_that_doubles_cannot_hold_is_not_sampled)
{
    mis_arena arena = {0};
    const mis_density *density =
        mis_test_proposal(&arena, "(x1 > 0)*(x2 > 0)*(x1 + x2 < 1)*(1 - x1 - x2)^-0.9");
    ck_assert(!density->can_sample);
    ASSERT_CLOSE(exp(log_density_at(density, (const double[AXES]){0.25, 0.25})),
                 0.11 * pow(0.5, -0.9), 1e-8);
    mis_arena_clear(&arena);
}
END_TEST

START_TEST(a_box_has_its_share_of_the_mass)
{
    mis_arena arena = {0};
    const mis_density *density = mis_test_proposal(&arena, "x1^2 + x2^2 < 1");
    const mis_interval box[] = {{0.5, INFINITY}, {-INFINITY, 0}};
    double mass = 0;
    ASSERT_OK(mis_coupled_mass_within(density, box, 1e-8, &mass, &error));
    ASSERT_CLOSE(mass, (M_PI / 3 - sqrt(3) / 4) / (2 * M_PI), 1e-8);
    mis_arena_clear(&arena);
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_loop_test(tests, samples_follow_the_formula, 0, MIS_COUNT(examples));
    tcase_add_loop_test(tests, a_half_space_has_the_mass_of_a_normal_tail, 0, 6);
    tcase_add_test(tests, a_pole_that_doubles_cannot_hold_is_not_sampled);
    tcase_add_test(tests, a_box_has_its_share_of_the_mass);
}
