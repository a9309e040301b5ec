/* The true moments of the self-normalised estimate, against its definition and closed forms. */
#include "support/inquiry.h"
#include "support/suite.h"

#include "base/random.h"
#include "oracle/self_normalised/self_normalised.h"

enum {
    CELLS = 3,
    MOST = 3 /* proposals */
};

typedef struct {
    size_t count;
    size_t blocks;
    double target[CELLS];
    double g[CELLS];
    double q[MOST][CELLS];
} step_problem;

static mis_self_normalised solve(const mis_inquiry *inquiry, mis_scheme scheme)
{
    mis_self_normalised self;
    ASSERT_OK(mis_oracle_self_normalised(inquiry->oracle, scheme, &self, &error));
    return self;
}

/* The chance of a block's indices. */
static double chance_of(const step_problem *p, mis_scheme scheme, const size_t *indices)
{
    double chance = 1;
    for (size_t n = 0; n < p->count; n++) {
        bool fresh = true;
        for (size_t m = 0; m < n; m++) {
            fresh &= indices[m] != indices[n];
        }
        chance *= scheme <= MIS_R3   ? 1 / (double)p->count
                  : scheme == MIS_N2 ? fresh / (double)(p->count - n)
                                     : indices[n] == n;
    }
    return chance;
}

static double weight_of(const step_problem *p, mis_scheme scheme, const size_t *indices, size_t n,
                        size_t cell)
{
    const bool own = scheme == MIS_R1 || scheme == MIS_N1;
    const bool drawn = own || scheme == MIS_R2 || scheme == MIS_N2;
    const size_t first = own || scheme == MIS_N2 ? n : 0;
    const size_t end = own ? n + 1 : p->count;
    double sum = 0;
    for (size_t m = first; m < end; m++) {
        sum += pow(p->q[drawn ? indices[m] : m][cell], scheme == MIS_POWER ? 2 : 1);
    }
    return p->target[cell] / sum *
           (scheme == MIS_POWER ? p->q[indices[n]][cell] : (double)(end - first));
}

/* Adds the powers of A/B over every outcome of the blocks that are left. */
static void enumerate(const step_problem *p, mis_scheme scheme, size_t blocks, double chance,
                      double a, double b, double *sums)
{
    for (size_t k = 0; blocks == 0 && b > 0 && k <= 4; k++) {
        sums[k] += chance * pow(a / b, (double)k);
    }
    const size_t outcomes = (size_t)pow((double)(p->count * CELLS), (double)p->count);
    for (size_t outcome = 0; blocks > 0 && outcome < outcomes; outcome++) {
        size_t indices[MOST] = {0};
        size_t cells[MOST] = {0};
        for (size_t n = 0, rest = outcome; n < p->count; n++, rest /= p->count * CELLS) {
            indices[n] = rest % p->count;
            cells[n] = rest / p->count % CELLS;
        }
        double own = chance_of(p, scheme, indices);
        double added[2] = {0, 0};
        for (size_t n = 0; n < p->count && (own *= p->q[indices[n]][cells[n]]) > 0; n++) {
            added[0] += weight_of(p, scheme, indices, n, cells[n]) * p->g[cells[n]];
            added[1] += weight_of(p, scheme, indices, n, cells[n]);
        }
        if (own > 0) {
            enumerate(p, scheme, blocks - 1, chance * own, a + added[0], b + added[1], sums);
        }
    }
}

/* The first cell is never empty, and the others sometimes are. */
static const char *draw_steps(mis_arena *arena, mis_random *random, double *heights)
{
    double sum = 0;
    for (size_t c = 0; c < CELLS; c++) {
        sum += heights[c] = (double)(mis_random_below(random, 5) + (c == 0));
    }
    const char *text = mis_arena_format(arena, "'piecewise([0, 1, 2, 3], [%g, %g, %g])'",
                                        heights[0], heights[1], heights[2]);
    for (size_t c = 0; c < CELLS; c++) {
        heights[c] /= sum;
    }
    return text;
}

START_TEST(fractions_and_tables_agree_with_the_definition)
{
    static const mis_scheme schemes[] = {MIS_R1, MIS_R2, MIS_R3, MIS_N1, MIS_N2, MIS_N3, MIS_POWER};
    mis_arena arena = {0};
    mis_random random;
    mis_random_init(&random, 1, 0, "steps", (uint64_t)_i);
    step_problem p = {.count = _i % 2 == 0 ? 2 : 3, .blocks = _i % 2 == 0 ? 2 : 1, .g = {-1, 0, 2}};
    const char *text = mis_arena_format(
        &arena, "blocks: %zu\ng: (x >= 1) + 2*(x >= 2) - 1\ntarget: %s\nproposals:\n", p.blocks,
        draw_steps(&arena, &random, p.target));
    for (size_t k = 0; k < p.count; k++) {
        text = mis_arena_format(&arena, "%s- %s\n", text, draw_steps(&arena, &random, p.q[k]));
    }
    const double integral = 2 * p.target[2] - p.target[0];
    for (size_t method = 0; method < 2; method++) {
        mis_inquiry inquiry = mis_inquiry_open(text, MIS_ESTIMATOR_SELF);
        mis_oracle_force(inquiry.oracle,
                         method == 0 ? MIS_METHOD_AUTOMATIC : MIS_METHOD_ENUMERATION);
        for (size_t k = 0; k < MIS_COUNT(schemes); k++) {
            double s[5] = {0};
            enumerate(&p, schemes[k], p.blocks, 1, 0, 0, s);
            const double mean = s[1] / s[0];
            const double variance = s[2] / s[0] - mean * mean;
            const mis_self_normalised self = solve(&inquiry, schemes[k]);
            ck_assert_msg((self.variance.rational != NULL) == (method == 0), "%s", text);
            ck_assert_double_eq_tol(mis_number_to_double(self.bias.number), mean - integral, 1e-10);
            ck_assert_double_eq_tol(mis_number_to_double(self.variance.number), variance, 1e-10);
            ck_assert_double_eq_tol(self.empty, 1 - s[0], 1e-10);
            mis_moments moments;
            ASSERT_OK(mis_oracle_self_moments(inquiry.oracle, schemes[k], &moments, &error));
            ck_assert_double_eq_tol(
                mis_number_to_double(moments.fourth.number),
                (s[4] - 4 * mean * s[3] + 6 * mean * mean * s[2]) / s[0] - 3 * pow(mean, 4), 1e-8);
        }
        mis_inquiry_close(&inquiry);
    }
    mis_arena_clear(&arena);
}
END_TEST

/* The first three come from separate quadrature. One sample gives g itself, whatever its weight. */
static const struct {
    const char *text;
    mis_scheme scheme;
    double bias;
    double variance;
    double limit;
} known[] = {
#define TWO_NORMALS                                                                                \
    "{target: 'normal(1, 1)', g: x, blocks: 5, proposals: ['normal(-1, 2)', 'normal(2, 1.5)']}"
    {TWO_NORMALS, MIS_N1, -0.00983711666864, 0.15826942999, 1},
    {TWO_NORMALS, MIS_N3, 0.0166355597899, 0.0976635512811, 1},
    {TWO_NORMALS, MIS_R3, 0.00638450512939, 0.117079482796, 1},
    {"{target: 'normal(8, 1)', g: x, proposals: ['normal(0, 2)']}", MIS_N3, -8, 4, 8},
    {"{target: 'exponential(1)', g: x, proposals: ['uniform(-1, 1)']}", MIS_N1, -0.5, 1.0 / 12,
     (M_E - 2) / (M_E - 1)},
    {"{target: 'exp(-x1^2/2 - (x2 - x1^2/3)^2/2)', g: x2, proposals: ['iid(normal(1, 2), 2)']}",
     MIS_R3, 2.0 / 3, 4, 1.0 / 3},
    {"{target: 'poisson(3)', g: x, proposals: ['poisson(5)']}", MIS_N3, 2, 5, 3},
    /* Much of I lies where the logarithm of the proposal has no digits. */
    {"{target: 'student_t(3, 0, 1)', g: x^2, proposals: ['normal(0, 1)']}", MIS_N1, -2, 2, 3},
    {"{target: 'student_t(2.2, 0, 1)', g: x^2, proposals: ['laplace(0, 1)']}", MIS_N3, -9, 20, 11},
    {"{target: 'lognormal(0, 2)', g: x, proposals: ['exponential(1)']}", MIS_R3, 1 - M_E *M_E, 1,
     M_E *M_E},
};

START_TEST(known_values_are_met)
{
    mis_inquiry inquiry = mis_inquiry_open(known[_i].text, MIS_ESTIMATOR_I);
    const mis_self_normalised self = solve(&inquiry, known[_i].scheme);
    const double accuracy = inquiry.problem->dimension == 1 ? 1e-6 : 1e-4;
    mis_inquiry_expect(&inquiry, "the bias", self.bias, known[_i].bias, accuracy);
    mis_inquiry_expect(&inquiry, "the variance", self.variance, known[_i].variance, accuracy);
    mis_inquiry_expect(&inquiry, "the limit", self.limit, known[_i].limit, accuracy);
    mis_inquiry_close(&inquiry);
}
END_TEST

/* For n samples the bias tends to -E[w^2 (g - I)]/n, and the variance to E[w^2 (g - I)^2]/n. With
 * unit normals at 0 and 1, w^2 q is e times the unit normal at -1. */
START_TEST(many_blocks_give_the_expansion)
{
    mis_inquiry inquiry =
        mis_inquiry_open("{target: 'normal(0, 1)', g: x, blocks: 1e8, proposals: ['normal(1, 1)']}",
                         MIS_ESTIMATOR_SELF);
    const mis_self_normalised self = solve(&inquiry, MIS_N3);
    ASSERT_CLOSE(mis_number_to_double(self.bias.number), M_E / 1e8, 1e-5);
    ASSERT_CLOSE(mis_number_to_double(self.variance.number), 2 * M_E / 1e8, 1e-5);
    mis_inquiry_close(&inquiry);
}
END_TEST

/* With n Cauchy samples and a normal target, the estimate is beyond x with a chance of the order
 * of x^-n. Under an exponential target the other samples may all weigh nothing. The last variance
 * is exp(200), which comes from x = 20, where no table reaches. */
static const struct {
    const char *target;
    const char *rest;
    mis_finiteness status;
} tails[] = {
    {"normal(0, 1)", "g: x, blocks: 2, proposals: ['cauchy(0, 1)']", MIS_INFINITE},
    {"normal(0, 1)", "g: x, blocks: 8, proposals: ['cauchy(0, 1)']", MIS_FINITE},
    {"normal(0, 1)", "g: x^4, blocks: 8, proposals: ['cauchy(0, 1)']", MIS_INFINITE},
    {"normal(0, 1)", "g: x, proposals: ['cauchy(0, 1)', 'normal(0, 2)']", MIS_FINITE},
    {"exponential(1)", "g: x, blocks: 8, proposals: ['cauchy(0, 1)']", MIS_INFINITE},
    {"normal(0, 2)", "g: x, blocks: 4, proposals: ['normal(0, 1)']", MIS_FINITE},
    {"normal(0, 0.5)", "g: exp(10*x), proposals: ['normal(0, 1)']", MIS_UNDECIDED},
};

START_TEST(finiteness_depends_on_the_number_of_samples)
{
    mis_arena arena = {0};
    mis_inquiry inquiry = mis_inquiry_open(
        mis_arena_format(&arena, "{target: '%s', %s}", tails[_i].target, tails[_i].rest),
        MIS_ESTIMATOR_SELF);
    ck_assert_int_eq(solve(&inquiry, MIS_N3).variance.status, tails[_i].status);
    mis_inquiry_close(&inquiry);
    mis_arena_clear(&arena);
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_loop_test(tests, fractions_and_tables_agree_with_the_definition, 0, 16);
    tcase_add_loop_test(tests, known_values_are_met, 0, MIS_COUNT(known));
    tcase_add_test(tests, many_blocks_give_the_expansion);
    tcase_add_loop_test(tests, finiteness_depends_on_the_number_of_samples, 0, MIS_COUNT(tails));
}
