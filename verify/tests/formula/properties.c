/* Generated formulas, held against the same trees computed in long doubles. */
#include "base/random.h"
#include "support/formula.h"

enum {
    FORMULAS = 400,
    POINTS = 48
};

enum {
    SUM,
    DIFFERENCE,
    PRODUCT,
    QUOTIENT,
    MAX,
    LESS,
    BELL,
    LOG,
    ABS,
    SIN,
    TANH,
    ERFC,
    CUBE,
    ROOT
};

static const char *const patterns[][3] = {
    {"(", " + ", ")"},      {"(", " - ", ")"},         {"(", "*", ")"},
    {"(", "/", ")"},        {"max(", ", ", ")"},       {"(", " < ", ")"},
    {"exp(-", NULL, "^2)"}, {"log(1 + ", NULL, "^2)"}, {"abs(", NULL, ")"},
    {"sin(", NULL, ")"},    {"tanh(", NULL, ")"},      {"erfc(", NULL, ")"},
    {"(", NULL, "^3)"},     {"(abs(", NULL, ")^0.3)"}};

typedef struct node {
    size_t pattern;
    const struct node *a; /* null for a leaf, which is x + shift, or the shift alone */
    const struct node *b;
    bool varies;
    double shift;
    const char *text;
} node;

static const node *grow(mis_random *random, size_t depth)
{
    mis_arena *arena = mis_test_formula_arena();
    node *tree = MIS_NEW(arena, node, 1);
    ck_assert_ptr_nonnull(tree);
    if (depth == 0) {
        tree->varies = mis_random_below(random, 4) > 0;
        tree->shift = ((double)mis_random_below(random, 16) - 7.5) / 4;
        tree->text = mis_arena_format(arena, "(%s%g)", tree->varies ? "x + " : "", tree->shift);
        return tree;
    }
    tree->pattern = mis_random_below(random, MIS_COUNT(patterns));
    const char *const *pattern = patterns[tree->pattern];
    tree->a = grow(random, depth - 1);
    tree->b = pattern[1] != NULL ? grow(random, mis_random_below(random, depth)) : NULL;
    tree->text = mis_arena_format(arena, "%s%s%s%s%s", pattern[0], tree->a->text,
                                  tree->b != NULL ? pattern[1] : "",
                                  tree->b != NULL ? tree->b->text : "", pattern[2]);
    return tree;
}

/* `branches` gets a digest of which way each comparison, max and abs went. */
static long double compute(const node *tree, long double x, uint64_t *branches)
{
    if (tree->a == NULL) {
        return tree->varies ? x + tree->shift : tree->shift;
    }
    const long double a = compute(tree->a, x, branches);
    const long double b = tree->b != NULL ? compute(tree->b, x, branches) : 0;
    const long double values[] = {a + b,
                                  a - b,
                                  a == 0 || b == 0 ? 0 : a * b,
                                  a == 0 ? 0 : a / b,
                                  a > b ? a : b,
                                  a < b,
                                  expl(-a * a),
                                  log1pl(a * a),
                                  fabsl(a),
                                  sinl(a),
                                  tanhl(a),
                                  erfcl(a),
                                  a * a * a,
                                  powl(fabsl(a), 0.3L)};
    if (tree->pattern == MAX || tree->pattern == LESS || tree->pattern == ABS) {
        *branches = 2 * *branches + (a < b);
    }
    return values[tree->pattern];
}

/* Whether the tree is well conditioned at x, so that the reference itself can be trusted. */
static bool is_tame(const node *tree, double x)
{
    uint64_t branches = 0;
    const long double value = compute(tree, x, &branches);
    const bool may_vanish =
        tree->pattern != BELL && tree->pattern != ERFC; /* exp and erfc underflow */
    if (!(fabsl(value) < 1e4L) || (fabsl(value) < 1e-4L && !(value == 0 && may_vanish))) {
        return false;
    }
    if (tree->b != NULL && tree->pattern != PRODUCT && tree->pattern != QUOTIENT &&
        fabsl(fabsl(compute(tree->a, x, &branches)) - fabsl(compute(tree->b, x, &branches))) <
            1e-4L) {
        return false;
    }
    return (tree->a == NULL || is_tame(tree->a, x)) && (tree->b == NULL || is_tame(tree->b, x));
}

static bool has_break(const mis_landmarks *list, double lower, double upper)
{
    bool found = list->incomplete != NULL;
    for (size_t k = 0; k < list->count; k++) {
        found = found || (list->items[k].kind != MIS_LANDMARK_PEAK && list->items[k].at >= lower &&
                          list->items[k].at <= upper);
    }
    return found;
}

static void check_point(const node *tree, const mis_density *density, double x, mis_interval cell)
{
    uint64_t branches = 0;
    const double truth = (double)compute(tree, x, &branches);
    const double value = mis_test_value(density, &x);
    ck_assert_msg(fabs(value - truth) <= 1e-7 * fabs(truth), "%s at %.17g is %.17g, not %.17g",
                  tree->text, x, value, truth);

    mis_anchored anchored = {x - 1e-3 * x, mis_number_from_double(1e-3 * x)};
    double log_abs = 0;
    int8_t sign = 0;
    mis_density_evaluate(density, &(mis_points){1, 1, 1, &x, &anchored}, &log_abs, &sign);
    ck_assert_msg(fabs(sign * exp(log_abs) - truth) <= 1e-7 * fabs(truth),
                  "%s, anchored near %.17g", tree->text, x);

    const mis_interval bounds = mis_density_bounds(density, &cell);
    const mis_interval support = mis_density_support(density, 0);
    ck_assert_msg(log(fabs(truth)) >= bounds.lower - 1e-7 &&
                      log(fabs(truth)) <= bounds.upper + 1e-7,
                  "%s at %.17g leaves its bounds", tree->text, x);
    ck_assert_msg(truth == 0 || (x >= support.lower && x <= support.upper),
                  "%s at %.17g leaves its support", tree->text, x);
}

START_TEST(values_bounds_support_and_breaks_are_right)
{
    size_t checked = 0;
    size_t switches = 0;
    for (uint64_t k = 0; k < FORMULAS; k++) {
        mis_random random;
        mis_random_init(&random, 1, 0, "formulas", k);
        const node *tree = grow(&random, 2 + k % 3);
        const mis_density *density = NULL;
        if (mis_test_bind(tree->text, NULL, MIS_ROLE_SIGNED, &density, NULL) != MIS_OK) {
            continue; /* a constant that is NaN */
        }
        mis_landmarks list = {.arena = mis_test_formula_arena()};
        mis_density_landmarks_within(density, 0, &(mis_interval){-4, 4}, &list);
        double last = NAN;
        uint64_t before = 0;
        long double value_before = 0;
        for (size_t n = 0; n < POINTS; n++) {
            const double x = -4 + 8 * ((double)n + mis_random_uniform(&random)) / POINTS;
            uint64_t branches = 0;
            const long double value = compute(tree, x, &branches);
            if (!is_tame(tree, x)) {
                continue;
            }
            check_point(tree, density, x, (mis_interval){x - 0.3, x + 0.1});
            const bool switched =
                !isnan(last) && branches != before && value != 0 && value_before != 0;
            ck_assert_msg(!switched || has_break(&list, last, x), "%s lacks a break from %g to %g",
                          tree->text, last, x);
            checked++;
            switches += switched;
            last = x;
            before = branches;
            value_before = value;
        }
        mis_arena_clear(mis_test_formula_arena());
    }
    ck_assert(checked > FORMULAS * POINTS / 2 && switches > FORMULAS / 8);
}
END_TEST

static double exponent_at(const mis_exponent *exponent, double log_t)
{
    double sum = 0;
    for (size_t k = 0; k < exponent->count; k++) {
        const mis_pace pace = exponent->terms[k].pace;
        const double rate = pace.rate != 0 ? pace.rate * exp(pace.rate_power * log_t) : 0;
        sum += exponent->terms[k].coefficient * exp(rate + pace.power * log_t) *
               pow(log_t, pace.log_power) * pow(log(log_t), pace.log_log_power);
    }
    return sum;
}

/* Where the asymptote is claimed to be exact, log |f| less it must level off. */
static bool check_asymptote(const char *text, const mis_density *density, mis_approach end)
{
    const mis_asymptote f = mis_density_asymptote(density, end);
    if (f.kind != MIS_ASYMPTOTE_KNOWN || !f.has_lower || !f.attained) {
        return false;
    }
    double excess[2];
    double log_abs = 0;
    for (size_t k = 0; k < 2; k++) {
        const double log_t = k == 0 ? 200 : 400;
        const bool far = isinf(end.at);
        mis_anchored point = {far ? 0 : end.at, {far ? log_t : -log_t, far ? -end.side : end.side}};
        double x = point.anchor + mis_number_to_double(point.offset);
        mis_density_evaluate(density, &(mis_points){1, 1, 1, &x, &point}, &log_abs, NULL);
        excess[k] = log_abs - exponent_at(&f.upper, log_t);
    }
    /* So far out, neither a phase nor the ratio of two bells has any digits left. */
    const bool comparable =
        isfinite(exponent_at(&f.upper, 400)) &&
        (isfinite(end.at) || (strstr(text, "sin") == NULL && strstr(text, "erfc") == NULL));
    ck_assert_msg(!comparable || fabs(excess[1] - excess[0]) < 0.2 + 1e-10 * fabs(log_abs),
                  "%s at %.17g, side %d: %g, then %g", text, end.at, end.side, excess[0],
                  excess[1]);
    return comparable;
}

START_TEST(asymptotes_agree_with_evaluation)
{
    size_t checked = 0;
    for (uint64_t k = 0; k < FORMULAS; k++) {
        mis_random random;
        mis_random_init(&random, 1, 0, "tails", k);
        const char *text = grow(&random, 2 + k % 2)->text;
        const mis_density *density = mis_test_function(text);
        mis_landmarks list = {.arena = mis_test_formula_arena()};
        mis_density_landmarks_within(density, 0, &(mis_interval){-4, 4}, &list);
        checked += check_asymptote(text, density, (mis_approach){-INFINITY, 1});
        checked += check_asymptote(text, density, (mis_approach){INFINITY, -1});
        for (size_t n = 0; n < list.count && n < 8; n++) {
            checked += check_asymptote(text, density,
                                       (mis_approach){list.items[n].at, n % 2 == 0 ? 1 : -1});
        }
        mis_arena_clear(mis_test_formula_arena());
    }
    ck_assert(checked > 2 * (size_t)FORMULAS);
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_test(tests, values_bounds_support_and_breaks_are_right);
    tcase_add_test(tests, asymptotes_agree_with_evaluation);
}
