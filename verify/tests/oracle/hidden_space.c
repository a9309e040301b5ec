/* Features of known mass, hidden at random places, widths and heights in two and three dimensions,
 * and spelled at random. MISLAB_PROPERTY_CASES sets the number of cases, and MISLAB_PROPERTY_FIRST
 * the first.
 *
 * Each feature is a function f of y = A (x - c), or of that with y2 bent by a parabola in y1, which
 * keeps volumes. The integrand is 1 + H f on the unit cube and the proposal is uniform, so with m_p
 * the integral of f^p, I = 1 + H m_1 and the variance is H^2 (m_2 - m_1^2). */
#include "base/buffer.h"
#include "base/random.h"
#include "support/inquiry.h"
#include "support/suite.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    AXES = 3,
    QUICK_CASES = 24,
    HARSH_EVERY = 10 /* in space, where a long, bent or singular feature can take a minute */
};

typedef struct {
    mis_random random;
    mis_arena arena;
    size_t dimension;
    bool harsh;
    double centre[AXES];
    double matrix[AXES][AXES];
    const char *y[AXES];
    const char *squares; /* |y|^2 */
    double scale;        /* the volume of x for each unit of y */
} hiding;

typedef struct {
    const char *text;
    double moments[2]; /* in y; infinite if one diverges */
    bool bounded;      /* by 1 */
} feature;

static double between(hiding *work, double lower, double upper)
{
    return lower + (upper - lower) * mis_random_uniform(&work->random);
}

static size_t one_of(hiding *work, size_t count)
{
    return mis_random_below(&work->random, count);
}

/* A number that "%.6g" writes in full. */
static double short_number(double x)
{
    char text[32];
    snprintf(text, sizeof text, "%.6g", x);
    return strtod(text, NULL);
}

static double ball(const hiding *work)
{
    return work->dimension == 2 ? M_PI : 4 * M_PI / 3;
}

static const char *product_of(hiding *work, const char *before, const char *after)
{
    const char *text = "1";
    for (size_t i = 0; i < work->dimension; i++) {
        text = mis_arena_format(&work->arena, "%s*%s%s%s", text, before, work->y[i], after);
    }
    return text;
}

static feature gaussian(hiding *work)
{
    const char *q = work->squares;
    const char *spellings[] = {mis_arena_format(&work->arena, "exp(-%s)", q),
                               mis_arena_format(&work->arena, "1/exp(%s)", q),
                               mis_arena_format(&work->arena, "sqrt(exp(-2*%s))", q),
                               product_of(work, "exp(-", "^2)")};
    const double half = (double)work->dimension / 2;
    return (feature){spellings[one_of(work, 4)], {pow(M_PI, half), pow(M_PI / 2, half)}, true};
}

static feature ellipsoid(hiding *work)
{
    const char *q = work->squares;
    const char *spellings[] = {mis_arena_format(&work->arena, "(%s < 1)", q),
                               mis_arena_format(&work->arena, "(sqrt(%s) <= 1)", q),
                               mis_arena_format(&work->arena, "(1 - (%s > 1))", q),
                               mis_arena_format(&work->arena, "(exp(-%s) > 1/e)", q)};
    return (feature){spellings[one_of(work, 4)], {ball(work), ball(work)}, true};
}

static feature cap(hiding *work)
{
    const double k = (double)(1 + one_of(work, 4)) / 2;
    const double half = (double)work->dimension / 2;
    const char *text = one_of(work, 2) == 0
                           ? mis_arena_format(&work->arena, "max(0, 1 - %s)^%g", work->squares, k)
                           : mis_arena_format(&work->arena, "(%s < 1)*(1 - %s)^%g", work->squares,
                                              work->squares, k);
    return (feature){text,
                     {pow(M_PI, half) * tgamma(k + 1) / tgamma(half + k + 1),
                      pow(M_PI, half) * tgamma(2 * k + 1) / tgamma(half + 2 * k + 1)},
                     true};
}

static feature parallelepiped(hiding *work)
{
    const double volume = pow(2, (double)work->dimension);
    const char *text = one_of(work, 2) == 0 ? product_of(work, "(abs(", ") < 1)")
                                            : product_of(work, "between(", ", -1, 1)");
    return (feature){text, {volume, volume}, true};
}

static feature simplex(hiding *work)
{
    const double volume = work->dimension == 2 ? 1.0 / 2 : 1.0 / 6;
    return (feature){mis_arena_format(&work->arena, "%s*(%s + %s + %s < 1)",
                                      product_of(work, "(", " > 0)"), work->y[0], work->y[1],
                                      work->dimension == 3 ? work->y[2] : "0"),
                     {volume, volume},
                     true};
}

static feature pyramid(hiding *work)
{
    const double d = (double)work->dimension;
    return (feature){product_of(work, "exp(-8*abs(", "))"), {pow(0.25, d), pow(0.125, d)}, true};
}

/* With s = |y|^2 - 1, the element of volume is pi ds, or 2 pi sqrt(1 + s) ds. */
static feature shell(hiding *work)
{
    const double width = short_number(pow(10, between(work, -5, -2.5)));
    feature made = {mis_arena_format(&work->arena, "exp(-((%s - 1)/%.6g)^2)", work->squares, width),
                    {0, 0},
                    true};
    for (size_t p = 1; p <= 2; p++) {
        const double v = width * width / (2 * (double)p);
        const double element =
            work->dimension == 2 ? M_PI : 2 * M_PI * (1 - v / 8 - 15 * v * v / 128);
        made.moments[p - 1] = element * sqrt(2 * M_PI * v);
    }
    return made;
}

static feature pole(hiding *work)
{
    const double d = (double)work->dimension;
    const double order = d * (double)(1 + one_of(work, 5)) / 8;
    return (feature){
        mis_arena_format(&work->arena, "(%s < 1)*%s^(-%g/2)", work->squares, work->squares, order),
        {d * ball(work) / (d - order), 2 * order < d ? d * ball(work) / (d - 2 * order) : INFINITY},
        false};
}

/* A condition with whole periods along each axis holds on a share acos(c)/pi of the cube. */
static feature stripes(hiding *work)
{
    const double level = short_number(1 - pow(10, between(work, -6, 0)));
    const char *phase = mis_arena_format(&work->arena, "%.6g", between(work, 0, 6));
    for (size_t j = 0; j < work->dimension; j++) {
        const size_t periods = one_of(work, work->dimension == 2 ? 6 : 2) + (j == 0);
        phase = mis_arena_format(&work->arena, "%s + 2*pi*%zu*x%zu", phase, periods, j + 1);
    }
    const double share = acos(level) / M_PI / work->scale;
    return (feature){
        mis_arena_format(&work->arena, "(cos(%s) > %.6g)", phase, level), {share, share}, true};
}

/* Rows of a rotation, each over a width of its own. Seven widths fit around the centre. */
static void choose_matrix(hiding *work)
{
    const size_t d = work->dimension;
    double rotation[AXES][AXES] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    const size_t turns = one_of(work, 4) > 0 ? 2 * d - 3 : 0;
    for (size_t turn = 0; turn < turns; turn++) {
        const double angle = between(work, 0, M_PI);
        for (size_t j = 0; j < d; j++) {
            const double a = rotation[turn % d][j];
            const double b = rotation[(turn + 1) % d][j];
            rotation[turn % d][j] = cos(angle) * a - sin(angle) * b;
            rotation[(turn + 1) % d][j] = sin(angle) * a + cos(angle) * b;
        }
    }
    const double widest = pow(10, between(work, -4.5, -1.8));
    double(*m)[AXES] = work->matrix;
    m[2][2] = 1;
    for (size_t i = 0; i < d; i++) {
        const double width = widest * pow(10, between(work, work->harsh ? -1.5 : -0.3, 0));
        work->centre[i] = short_number(between(work, 0.3, 0.7));
        for (size_t j = 0; j < d; j++) {
            m[i][j] = short_number(rotation[i][j] / width);
        }
    }
    work->scale = 1 / fabs(m[0][0] * (m[1][1] * m[2][2] - m[1][2] * m[2][1]) -
                           m[0][1] * (m[1][0] * m[2][2] - m[1][2] * m[2][0]) +
                           m[0][2] * (m[1][0] * m[2][1] - m[1][1] * m[2][0]));
}

static const char *multiplied_out(hiding *work, size_t i)
{
    const char *text = "0";
    for (size_t j = 0; j < work->dimension * work->dimension; j++) {
        const size_t a = j / work->dimension;
        const size_t b = j % work->dimension;
        text = mis_arena_format(&work->arena,
                                "%s + (%.6g)*(%.6g)*(x%zu*x%zu - 2*%.6g*x%zu + %.6g*%.6g)", text,
                                work->matrix[i][a], work->matrix[i][b], a + 1, b + 1,
                                work->centre[a], b + 1, work->centre[a], work->centre[b]);
    }
    return text;
}

static void spell_coordinates(hiding *work)
{
    const size_t spelling = one_of(work, 5);
    work->squares = "0";
    for (size_t i = 0; i < work->dimension; i++) {
        const char *y = spelling == 0 && i == 1 && work->harsh
                            ? mis_arena_format(&work->arena, "0.1*%s^2", work->y[0])
                            : "0";
        for (size_t j = 0; j < work->dimension; j++) {
            y = mis_arena_format(&work->arena, "%s + (%.6g)*(x%zu - %.6g)", y, work->matrix[i][j],
                                 j + 1, work->centre[j]);
        }
        y = work->y[i] = mis_arena_format(&work->arena, "(%s)", y);
        const char *square =
            spelling == 1   ? multiplied_out(work, i)
            : spelling == 2 ? mis_arena_format(&work->arena, "(%s + x1)^2 - x1*(2*%s + x1)", y, y)
                            : mis_arena_format(&work->arena, "%s^2", y);
        work->squares = mis_arena_format(&work->arena, "%s + %s", work->squares, square);
    }
    work->squares = mis_arena_format(&work->arena, "(%s)", work->squares);
}

typedef struct {
    const char *text;
    double integral;
    double variance;
} hidden_case;

static hidden_case hide(hiding *work)
{
    static feature (*const kinds[])(hiding *) = {
        gaussian, gaussian, ellipsoid, cap, parallelepiped, simplex, pyramid, stripes, shell, pole};
    choose_matrix(work);
    spell_coordinates(work);
    const feature f = kinds[one_of(work, MIS_COUNT(kinds) - (work->harsh ? 0 : 2))](work);
    const double first = f.moments[0] * work->scale;
    const double second = f.moments[1] * work->scale;
    const bool low = f.bounded && one_of(work, 4) == 0;
    const double height =
        short_number(low ? between(work, -0.9, 0.9) : pow(10, between(work, -5, 2)) / first);
    const char *spellings[] = {
        mis_arena_format(&work->arena, "1 + (%.6g)*%s", height, f.text),
        mis_arena_format(&work->arena, "exp(log1p((%.6g)*%s))", height, f.text),
        mis_arena_format(&work->arena, "sqrt((1 + (%.6g)*%s)^2)", height, f.text),
        mis_arena_format(&work->arena, "max(0.01, (x1 + 1 + (%.6g)*%s) - x1)", height, f.text)};
    return (hidden_case){mis_arena_format(&work->arena,
                                          "integrand: %s\ndomain: [0, 1]\nproposals: "
                                          "[\"iid(uniform(0, 1), %zu)\"]\n",
                                          spellings[one_of(work, 2) == 0 ? 0 : one_of(work, 4)],
                                          work->dimension),
                         1 + height * first, height * height * (second - first * first)};
}

typedef enum {
    RIGHT,
    UNDECIDED,
    WRONG
} outcome;

static outcome judge(const mis_value *value, double truth)
{
    static const double ROUNDING = 1e-11; /* of the truth, whose determinant cancels */
    if (value->status != MIS_FINITE) {
        return value->status == MIS_UNDECIDED ? UNDECIDED : isinf(truth) ? RIGHT : WRONG;
    }
    const double off = fabs(mis_number_to_double(value->number) - truth);
    return isfinite(truth) && off <= mis_number_to_double(value->error) + ROUNDING * truth ? RIGHT
                                                                                           : WRONG;
}

static outcome try_case(size_t dimension, uint64_t number, bool verbose)
{
    hiding work = {.dimension = dimension,
                   .harsh = dimension == 2 || (number + 1) % HARSH_EVERY == 0};
    mis_random_init(&work.random, 1, dimension, "hidden features", number);
    const hidden_case hidden = hide(&work);
    mis_inquiry inquiry = mis_inquiry_open(hidden.text, MIS_ESTIMATOR_I);
    mis_value integral;
    ASSERT_OK(mis_oracle_integral(inquiry.oracle, &integral, &error));
    const mis_value variance = mis_inquiry_solve(&inquiry, MIS_N1).variance;
    const outcome of_integral = judge(&integral, hidden.integral);
    const outcome of_variance = judge(&variance, hidden.variance);
    const outcome worse = of_integral > of_variance ? of_integral : of_variance;
    if (worse != RIGHT || verbose) {
        printf(
            "# case %zu, %s: I = %.15g, not %.15g; variance %.12g, not %.12g within %.2g; %s\n%s",
            (size_t)number,
            worse == WRONG   ? "wrong"
            : worse == RIGHT ? "right"
                             : "undecided",
            hidden.integral, mis_number_to_double(integral.number), hidden.variance,
            mis_number_to_double(variance.number), mis_number_to_double(variance.error),
            variance.reason != NULL ? variance.reason : "", hidden.text);
        fflush(stdout);
    }
    mis_inquiry_close(&inquiry);
    mis_arena_clear(&work.arena);
    return worse;
}

START_TEST(misses_no_hidden_mass)
{
    const size_t dimension = (size_t)_i;
    const char *wanted = getenv("MISLAB_PROPERTY_CASES");
    const char *replayed = getenv("MISLAB_PROPERTY_FIRST");
    const uint64_t first = replayed != NULL ? strtoull(replayed, NULL, 10) : 0;
    const uint64_t end =
        first + (wanted != NULL ? strtoull(wanted, NULL, 10) : QUICK_CASES / (3 * dimension - 5));
    size_t tally[3] = {0};
    for (uint64_t number = first; number < end; number++) {
        tally[try_case(dimension, number, first + 1 == end)]++;
    }
    printf("%zu dimensions: %zu right, %zu undecided, %zu wrong\n", dimension, tally[RIGHT],
           tally[UNDECIDED], tally[WRONG]);
    fflush(stdout);
    ck_assert_uint_eq(tally[WRONG], 0);
    ck_assert(wanted != NULL || tally[UNDECIDED] == 0);
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_loop_test(tests, misses_no_hidden_mass, 2, 4);
}
