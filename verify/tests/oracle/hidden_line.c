/* Features of known mass are hidden on a line, at random places, widths and heights, and in random
 * spellings. The public oracle may be undecided, rarely, but never wrong.
 * MISLAB_PROPERTY_CASES sets the number of cases, and asks for a tally;
 * MISLAB_PROPERTY_FIRST is the number of the first. */
#include "base/random.h"
#include "support/inquiry.h"
#include "support/suite.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    USUAL_CASES = 64,
    SHAPES = 19
};

typedef struct {
    mis_arena arena;
    mis_random random;
} maker;

#define TEXT(...) mis_arena_format(&m->arena, __VA_ARGS__)

static double uniform(maker *m, double lower, double upper)
{
    return lower + (upper - lower) * mis_random_uniform(&m->random);
}

static size_t pick(maker *m, size_t count)
{
    return (size_t)uniform(m, 0, (double)count);
}

/* A number of four digits, which "%.4g" writes exactly. */
static double short_number(double x)
{
    char text[32];
    snprintf(text, sizeof text, "%.4g", x);
    return strtod(text, NULL);
}

/* A function of z = (x - c)/w, with its integral over z. */
typedef struct {
    const char *text;
    double mass;
} shape;

static const char *spell_square(maker *m, const char *z, double c, double w)
{
    switch (pick(m, 4)) {
    case 0:
        return TEXT("((x^2 - 2*%.4g*x + (%.4g)^2)/%.4g^2)", c, c, w);
    case 1:
        return TEXT("((%s + 1)*(%s - 1) + 1)", z, z);
    case 2:
        return TEXT("((%.4g - x)*(%.4g - x)/%.4g/%.4g)", c, c, w, w);
    default:
        return TEXT("(%s^2)", z);
    }
}

/* (1 + z^2/n)^-n, written out as n factors with constants that cancel in pairs. */
static shape many_factors(maker *m, const char *z)
{
    const size_t pairs = 10 + pick(m, 100);
    const double n = 2 * (double)pairs;
    const char *text = "1";
    for (size_t k = 1; k <= pairs; k++) {
        text = TEXT("%s*%zu/(%zu + %zu*%s^2/%g)/(1 + %s^2/%g)", text, k, k, k, z, n, z, n);
    }
    return (shape){TEXT("(%s)", text), sqrt(n * M_PI) * exp(lgamma(n - 0.5) - lgamma(n))};
}

static shape draw_shape(maker *m, size_t kind, double c, double w)
{
    const char *z =
        pick(m, 2) == 0 ? TEXT("((x - %.4g)/%.4g)", c, w) : TEXT("(x/%.4g - %.4g/%.4g)", w, c, w);
    const char *square = spell_square(m, z, c, w);
    const double root_pi = sqrt(M_PI);
    switch (kind) {
    case 0:
        return (shape){TEXT("exp(-%s)", square), root_pi};
    case 1:
        return (shape){TEXT("exp(-%s^2)", square), 2 * tgamma(1.25)};
    case 2:
        return (shape){TEXT("1/(1 + %s)^3", square), 3 * M_PI / 8};
    case 3:
        return (shape){TEXT("exp(-abs(%s))", z), 2};
    case 4:
        return (shape){TEXT("exp(%s - 2*log(1 + exp(%s)))", z, z), 1};
    case 5:
        return (shape){TEXT("4/(exp(%s) + exp(-%s))^2", z, z), 2};
    case 6:
        return (shape){TEXT("max(0, 1 - %s)", square), 4.0 / 3};
    case 7:
        return (shape){TEXT("(%s < 1)", square), 2};
    case 8: /* the alternating zeta function at 3/2 */
        return (shape){TEXT("log(1 + exp(-%s))", square), root_pi * 0.76514702462540794537};
    case 9:
        return (shape){TEXT("(tanh(%s + 30) - tanh(%s - 30))", z, z), 120};
    case 10:
        return (shape){TEXT("(erf(%s + 2) - erf(%s - 2))", z, z), 8};
    case 11:
        return (shape){TEXT("exp(%s - exp(%s))", z, z), 1};
    case 12:
        return (shape){TEXT("(exp(-exp(%s - 20)) - exp(-exp(%s + 20)))", z, z), 40};
    case 13:
        return (shape){TEXT("exp(-sqrt(abs(%s)))", z), 4};
    case 14:
        return (shape){TEXT("(%s > 0)*exp(-2*log(%s)^2)", z, z), sqrt(M_PI / 2) * exp(0.125)};
    case 15:
        return (shape){TEXT("(%s > 0)*%s^3*exp(-%s)", z, z, z), 6};
    case 16:
        return (shape){TEXT("erfc(abs(%s))", z), 2 / root_pi};
    case 17: /* z (z + 1) exp(-z) */
        return (shape){TEXT("(%s > 0)*exp(lgamma(%s + 2) - lgamma(%s) - %s)", z, z, z, z), 3};
    default:
        return many_factors(m, z);
    }
}

/* A background with mass 1. */
static const char *draw_background(maker *m)
{
    static const char *const texts[] = {"normal(0, 3)", "exp(-x^2/2)/sqrt(2*pi)", "cauchy(1, 2)",
                                        "exp(x - 2*log(1 + exp(x)))", "exp(-abs(x - 1))/2"};
    return texts[pick(m, MIS_COUNT(texts))];
}

static const char *respell(maker *m, const char *background, const char *features)
{
    switch (pick(m, 6)) {
    case 0:
        return TEXT("exp(log(%s + %s))", background, features);
    case 1:
        return TEXT("max(%s + %s, -1)", features, background);
    case 2:
        return TEXT("(%s + %s)*(1 + x^2)/(x*x + 1)", background, features);
    case 3:
        return TEXT("sqrt((%s + %s)^2)", background, features);
    default:
        return TEXT("%s + %s", background, features);
    }
}

typedef struct {
    const char *text;
    double integral;
} planted;

static planted plant_features(maker *m)
{
    const char *features = NULL;
    double integral = 1;
    for (size_t count = 1 + pick(m, 2); count > 0; count--) {
        const double c = short_number(uniform(m, -1, 1) * pow(10, uniform(m, -0.5, 2.5)));
        const double w = short_number(pow(10, uniform(m, -7, -1)));
        const double height = short_number(pow(10, uniform(m, -8, 1)) / w);
        const shape drawn = draw_shape(m, pick(m, SHAPES), c, w);
        features = TEXT("%s%s%.4g*%s", features != NULL ? features : "",
                        features != NULL ? " + " : "", height, drawn.text);
        integral += height * w * drawn.mass;
    }
    const char *background = draw_background(m);
    return (planted){
        TEXT("integrand: %s\nproposals: ['cauchy(0, 1)']", respell(m, background, features)),
        integral};
}

/* cos(k x) > cos(a) holds within a/k of each multiple of 2 pi/k, and the masses are geometric. */
static planted plant_windows(maker *m)
{
    const double k = short_number(uniform(m, 0.3, 3));
    const double rate = short_number(k * pow(10, uniform(m, -2, 0)));
    const double gap = short_number(pow(10, uniform(m, -6, -1)));
    const double half = 2 * asin(sqrt(gap / 2)) / k;
    const char *condition = pick(m, 2) == 0 ? TEXT("cos(%.4g*x) > 1 - %.4g", k, gap)
                                            : TEXT("2*sin(%.4g*x/2)^2 < %.4g", k, gap);
    return (planted){TEXT("target: exponential(%.4g)\ng: %s\nproposals: ['exponential(%.4g)']",
                          rate, condition, rate),
                     -expm1(-rate * half) + 2 * sinh(rate * half) / expm1(2 * M_PI * rate / k)};
}

typedef enum {
    RIGHT,
    UNDECIDED,
    WRONG
} outcome;

static outcome run_case(size_t index, bool verbose)
{
    maker m = {0};
    mis_random_init(&m.random, 12, 0, "hidden on a line", index);
    const planted drawn = index % 16 == 15 ? plant_windows(&m) : plant_features(&m);
    mis_inquiry inquiry = mis_inquiry_open(drawn.text, MIS_ESTIMATOR_I);
    mis_value value;
    ASSERT_OK(mis_oracle_integral(inquiry.oracle, &value, &error));
    const double off = fabs(mis_number_to_double(value.number) / drawn.integral - 1);
    const double claimed = mis_number_to_double(value.error) / drawn.integral;
    const bool holds = value.status == MIS_FINITE && off <= claimed + 2e-14;
    const outcome result = holds ? RIGHT : value.status == MIS_UNDECIDED ? UNDECIDED : WRONG;
    if (result == WRONG || (verbose && result == UNDECIDED)) {
        fprintf(stderr, "case %zu is off by %.1e and claims %.1e (%s): %s\n", index, off, claimed,
                value.reason != NULL ? value.reason : "wrong", drawn.text);
    }
    mis_inquiry_close(&inquiry);
    mis_arena_clear(&m.arena);
    return result;
}

START_TEST(no_mass_is_missed)
{
    const char *asked = getenv("MISLAB_PROPERTY_CASES");
    const size_t count = asked != NULL ? strtoul(asked, NULL, 10) : USUAL_CASES;
    size_t tally[3] = {0};
    const char *replayed = getenv("MISLAB_PROPERTY_FIRST");
    const size_t first = replayed != NULL ? strtoul(replayed, NULL, 10) : 0;
    for (size_t index = first; index < first + count; index++) {
        tally[run_case(index, asked != NULL)]++;
    }
    if (asked != NULL) {
        printf("%zu right, %zu undecided, %zu wrong\n", tally[RIGHT], tally[UNDECIDED],
               tally[WRONG]);
    }
    ck_assert_uint_eq(tally[WRONG], 0);
    ck_assert_uint_le(tally[UNDECIDED], count / 20);
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_test(tests, no_mass_is_missed);
}
