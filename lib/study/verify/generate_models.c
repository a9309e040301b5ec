/* Random cases of the kinds that users bring. */
#include "study/verify/draft.h"

#include "base/arena.h"

#include <math.h>

enum {
    MOST_NUMBERS = 8,
    MOST_ROWS = 60
};

/* One of the patterns, with each number drawn between the two ends. */
static void put_any(mis_draft *self, const char *const *patterns, size_t count, double low,
                    double high)
{
    const char *pattern = patterns[mis_draft_below(self, count)];
    double numbers[MOST_NUMBERS];
    for (size_t k = 0; k < MOST_NUMBERS; k++) {
        numbers[k] = mis_draft_log_uniform(self, low, high);
    }
    mis_draft_fill(self, pattern, numbers);
}

#define PUT_ANY(self, low, high, ...)                                                              \
    do {                                                                                           \
        static const char *const patterns[] = {__VA_ARGS__};                                       \
        put_any(self, patterns, MIS_COUNT(patterns), low, high);                                   \
    } while (false)

static void counts_target(mis_draft *self)
{
    mis_draft_put(self, "integer: [x]\ndomain: [0, inf]\ntarget: ");
    PUT_ANY(self, 1, 8, "poisson(#)", "binomial(12, #/9)", "poisson(#) + poisson(3*#)/#",
            "exp(-x/#)");
    mis_draft_put(self, "\ng: ");
    PUT_ANY(self, 1, 8, "1", "x", "x > #", "x == 2", "1/(# + x)");
}

static void counts_proposal(mis_draft *self)
{
    PUT_ANY(self, 1, 8, "poisson(#)", "poisson(2*#)", "binomial(15, #/9)", "exp(-x/(2*#))",
            "(1 + x)^(-1.5 - #/4)");
}

static void actions_proposal(mis_draft *self)
{
    const size_t first = mis_draft_below(self, 10);
    const size_t second = 1 + mis_draft_below(self, 10);
    mis_buffer_format(self->text, "categorical([%zu/20, %zu/20, %zu/20])", first, second,
                      20 - first - second);
}

static void actions_target(mis_draft *self)
{
    mis_draft_put(self, "target: ");
    actions_proposal(self);
    PUT_ANY(self, 0.1, 2, "\ng: #*(x == 1) + #*(x == 2) - #*(x == 3)", "\ng: x^2");
}

static void mixed_target(mis_draft *self)
{
    PUT_ANY(self, 0.5, 1.5, "target: bernoulli(x1 | #/2)*normal(x2 | #*x1, #)\ng: x2",
            "target: product(binomial(3, #/2), laplace(#, #))\ng: x1 + (x2 > #)");
}

static void mixed_proposal(mis_draft *self)
{
    PUT_ANY(self, 0.5, 1.5, "product(binomial(3, #/2), student_t(4, #, 2*#))",
            "binomial(x1 | 3, #/2)*logistic(x2 | #*x1, 2*#)");
}

/* `c` is the cosine of the angle to the light. */
static void direction_target(mis_draft *self)
{
    self->gaps = mis_draft_one_in(self, 2);
    mis_draft_put(self, self->gaps ? "domain: hemisphere\n" : "domain: sphere\n");
    const double angle = mis_draft_uniform(self, 0.2, 1.2);
    const double azimuth = mis_draft_uniform(self, -M_PI, M_PI);
    mis_draft_fill(self, "define: {c: #*x1 + (#)*x2 + #*x3}\n",
                   (double[]){sin(angle) * cos(azimuth), sin(angle) * sin(azimuth), cos(angle)});
    PUT_ANY(self, 1, 6, "target: exp(#*c)\ng: x3", "integrand: abs(x3)*(1 + #*(c > 0.9))",
            "integrand: x3^2*exp(#*(c - 1))");
}

static void direction_proposal(mis_draft *self)
{
    PUT_ANY(self, 1, 6, "1", "abs(x3) + 1/#", "20*exp(#*c)", "c > 0.9", "1/(1.2 - x3)^2");
}

static void failing_target(mis_draft *self)
{
    PUT_ANY(self, 0.5, 3, "domain: [0, 1]\nintegrand: x^#",
            "domain: [0, 1]\ntarget: beta(2, #)\ng: x",
            "domain: [0, 1]\nintegrand: 1 + #*(x > 1/4)");
}

static void failing_proposal(mis_draft *self)
{
    PUT_ANY(self, 0.3, 1, "#", "normal(x | #, #)", "#*beta(1, #)", "uniform(0, 1)");
}

static void regression_target(mis_draft *self)
{
    const size_t rows = 3 + mis_draft_below(self, MOST_ROWS);
    mis_draft_put(self, "data:\n  obs:\n    a: [");
    for (size_t n = 0; n < rows; n++) {
        const double a = mis_draft_uniform(self, -2, 2);
        mis_draft_fill(self, n > 0 ? ", #" : "#", &a);
    }
    for (size_t n = 0; n < rows; n++) {
        mis_buffer_format(self->text, "%s%zu", n > 0 ? ", " : "]\n    y: [",
                          mis_draft_below(self, 2));
    }
    self->width = 2 / sqrt((double)rows);
    mis_draft_put(self, "]\ng: x\ntarget: normal(0, 2)*prod(obs, ");
    PUT_ANY(self, 0.7, 2, "bernoulli(y | inv_logit(a*x)))", "normal(y | a*x, #))",
            "student_t(y | 4, a*x, #))", "poisson(y | exp(a*x/2)))");
}

static void regression_proposal(mis_draft *self)
{
    const double width = self->width * mis_draft_log_uniform(self, 0.7, 3);
    const double centre = width * mis_draft_uniform(self, -1, 1);
    mis_draft_fill(self, "student_t(4, #, #)", (double[]){centre, width});
}

static void coupled_target(mis_draft *self)
{
    PUT_ANY(self, 0.7, 1.4, "domain: [0, 1]\nintegrand: x1*x2 + #*(x1 + x2 < #)",
            "domain: [0, 1]\ntarget: exp(-#*(x1 - x2)^2)\ng: x1");
}

static void coupled_proposal(mis_draft *self)
{
    PUT_ANY(self, 0.7, 3, "2 + #*x1*x2", "9*exp(-#*(x1 - x2)^2)", "2 + #*(x1 > x2)");
}

static void rare_target(mis_draft *self)
{
    PUT_ANY(self, 0.7, 1.4,
            "define: {far: #*x1 + x2 - #*x5 > 3*#}\ntarget: iid(normal(0, 1), 6)\ng: far");
}

static void rare_proposal(mis_draft *self)
{
    PUT_ANY(self, 0.7, 1.4, "iid(normal(0, 1), 6)*far", "iid(normal(0, 1), 6)*(x1 + #*x2 > #)");
}

static void axes_target(mis_draft *self)
{
    PUT_ANY(self, 0.8, 1.2,
            "target: product(normal(0, #), logistic(0, #/2), normal(#, 1), normal(0, #))\n"
            "g: x1^2 + x3");
}

static void axes_proposal(mis_draft *self)
{
    PUT_ANY(self, 1, 1.5, "iid(student_t(5, 0, #), 4)",
            "product(normal(0, 1.3*#), laplace(0, #), normal(#, 1.5), logistic(0, #))");
}

const mis_draft_kind mis_model_kinds[] = {
    {25, 5, counts_target, counts_proposal, false},
    {15, 6, actions_target, actions_proposal, false},
    {10, 3, mixed_target, mixed_proposal, false},
    {10, 3, direction_target, direction_proposal, false},
    {15, 5, failing_target, failing_proposal, true},
    {15, 4, regression_target, regression_proposal, false},
    {4, 2, coupled_target, coupled_proposal, false},
    {4, 2, rare_target, rare_proposal, false},
    {2, 2, axes_target, axes_proposal, false},
};
