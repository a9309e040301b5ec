/* Support, landmarks, bounds and steps. */
#include "support/formula.h"

static mis_landmarks landmarks_of(const mis_density *density, size_t axis, const mis_interval *box)
{
    mis_landmarks list = {.arena = mis_test_formula_arena()};
    if (box == NULL) {
        mis_density_landmarks(density, axis, &list);
    } else {
        mis_density_landmarks_within(density, axis, box, &list);
    }
    return list;
}

/* A peak must be placed to a tenth of its width, and have that width to a factor of 3. */
static bool holds(const mis_landmarks *list, mis_landmark wanted)
{
    for (size_t k = 0; k < list->count; k++) {
        const mis_landmark *item = &list->items[k];
        if (item->kind == wanted.kind &&
            fabs(item->at - wanted.at) <= wanted.width / 10 + 4e-16 * fabs(wanted.at) &&
            item->width <= 3 * wanted.width && 3 * item->width >= wanted.width) {
            return true;
        }
    }
    return false;
}

static const struct {
    const char *text;
    mis_landmark landmark;
} expected[] = {{"x > 0.0015", {MIS_LANDMARK_BREAK, 0.0015, 0}},
                {"x^2 > 2", {MIS_LANDMARK_BREAK, -M_SQRT2, 0}},
                {"exp(x) > 10", {MIS_LANDMARK_BREAK, M_LN10, 0}},
                {"x/(1 + abs(x)) > 0.999", {MIS_LANDMARK_BREAK, 999, 0}},
                {"(x^3 - 3*x^2 + 2.999999*x < 0.999999)", {MIS_LANDMARK_BREAK, 1, 0}},
                {"(sin(x) > 0)*between(1, 1000)", {MIS_LANDMARK_BREAK, 301 * M_PI, 0}},
                {"(1/(x + 1.875) > 160*(x + 1.85))*between(-4, 4)",
                 {MIS_LANDMARK_BREAK, -1.9425390529679106, 0}},
                {"min(x^2, 4)", {MIS_LANDMARK_BREAK, -2, 0}},
                {"exp(-abs(x - 5))", {MIS_LANDMARK_BREAK, 5, 0}},
                {"x*between(0, 1) + between(2, 3)", {MIS_LANDMARK_SINGULAR, 0, 0}},
                {"max(0, 1 - x^2)", {MIS_LANDMARK_SINGULAR, -1, 0}},
                {"sin(x)*between(1, pi)", {MIS_LANDMARK_SINGULAR, M_PI, 0}},
                {"tan(x)*between(0, 3)", {MIS_LANDMARK_SINGULAR, M_PI_2, 0}},
                {"x^2 - 0.2*x + 0.01", {MIS_LANDMARK_SINGULAR, 0.1, 0}},
                {"x^4 - 4*x^2 + 4", {MIS_LANDMARK_SINGULAR, M_SQRT2, 0}},
                {"between(-1, 1)/(1 - cos(x))", {MIS_LANDMARK_SINGULAR, 0, 0}},
                {"between(0, 6)/(1 + sin(x))", {MIS_LANDMARK_SINGULAR, 3 * M_PI_2, 0}},
                {"tgamma(x)*between(-2.5, 1)", {MIS_LANDMARK_SINGULAR, -2, 0}},
                {"exp(-x^2/2) + exp(-(x - 1000)^2/2e-8)", {MIS_LANDMARK_PEAK, 1000, 1e-4}},
                {"exp(-x^2/2) + 1/(1e-12 + (x - 3)^2)", {MIS_LANDMARK_PEAK, 3, 1e-6}},
                {"exp(-x^2/2) + exp(-1e20*(x - 7)^4)", {MIS_LANDMARK_PEAK, 7, 1e-5}},
                {"exp(-x^2/2) + exp(-1e9*abs(x - 5))", {MIS_LANDMARK_PEAK, 5, 1e-9}},
                {"exp(-x^2/2 + 2*exp(-1e10*(x - 3)^2))", {MIS_LANDMARK_PEAK, 3, 7e-6}},
                {"1/(x^4 - 2*x^2 + 1 + 4e-8)", {MIS_LANDMARK_PEAK, -1, 1e-4}},
                {"x^400*exp(-x)*(x > 0)", {MIS_LANDMARK_PEAK, 400, 20}},
                {"normal(0, 1)*normal(200, 1)", {MIS_LANDMARK_PEAK, 100, 0.7}},
                {"exp(-5e5*(log(x) - 10)^2)*(x > 0)", {MIS_LANDMARK_PEAK, 22026.5, 22}},
                {"sin(x)^2*exp(-(x - 1e4)^2/2)", {MIS_LANDMARK_PEAK, 1e4, 1}},
                {"exp(1e4*cos(x))*between(1, 10)", {MIS_LANDMARK_PEAK, 2 * M_PI, 0.01}},
                {"tanh(1e6*(x - 3)) - tanh(1e6*(x - 3.001))", {MIS_LANDMARK_PEAK, 3.001, 1e-6}},
                {"exp(-1e6*x)*(x > 0)", {MIS_LANDMARK_PEAK, 0, 1e-6}}};

START_TEST(landmarks_are_found)
{
    const mis_landmarks list = landmarks_of(mis_test_function(expected[_i].text), 0, NULL);
    ck_assert_msg(list.incomplete == NULL, "%s: %s", expected[_i].text, list.incomplete);
    ck_assert_msg(holds(&list, expected[_i].landmark), "%s lacks %g", expected[_i].text,
                  expected[_i].landmark.at);
}
END_TEST

START_TEST(an_endless_list_is_in_doubt_until_it_is_bounded)
{
    const mis_density *density = mis_test_function("sin(x) > 0");
    ck_assert(landmarks_of(density, 0, NULL).incomplete != NULL);
    const mis_landmarks some = landmarks_of(density, 0, &(mis_interval){-1000, 1000});
    ck_assert(some.incomplete == NULL && some.count == 2 * 318 + 1);
    ck_assert(landmarks_of(mis_test_function("cos(x)"), 0, NULL).incomplete == NULL);
}
END_TEST

START_TEST(a_slice_has_the_landmarks_of_coupled_axes)
{
    const mis_density *density =
        mis_test_function("(x1 + x2 > 3)*exp(-x1^2/2 - (x2 - x1^2)^2/2e-6)");
    ck_assert(landmarks_of(density, 1, NULL).incomplete != NULL);
    const mis_landmarks slice =
        landmarks_of(density, 1, (mis_interval[]){{2, 2}, {-INFINITY, INFINITY}});
    ck_assert(slice.incomplete == NULL);
    ck_assert(holds(&slice, (mis_landmark){MIS_LANDMARK_BREAK, 1, 0}));
    ck_assert(holds(&slice, (mis_landmark){MIS_LANDMARK_PEAK, 4, 1e-3}));
}
END_TEST

START_TEST(a_correlated_bell_has_its_marginal_peak)
{
    const mis_density *density =
        mis_test_function("1 + multi_normal([7, -5], [[4e-8, 1.99e-8], [1.99e-8, 1e-8]])");
    const mis_landmarks first = landmarks_of(density, 0, NULL);
    const mis_landmarks second = landmarks_of(density, 1, NULL);
    ck_assert(holds(&first, (mis_landmark){MIS_LANDMARK_PEAK, 7, 2e-4}));
    ck_assert(holds(&second, (mis_landmark){MIS_LANDMARK_PEAK, -5, 1e-4}));
}
END_TEST

START_TEST(what_only_rounds_to_zero_has_no_zeros)
{
    static const char *const texts[] = {"1/(1 + erf(3*x))",  "1/(1 - tanh(x))",
                                        "1 - tanh(x)^2",     "1 - erf(x)",
                                        "1/log(1 + exp(x))", "1/(1 - 1/(1 + exp(-x)))"};
    for (size_t k = 0; k < MIS_COUNT(texts); k++) {
        const mis_landmarks list =
            landmarks_of(mis_test_function(texts[k]), 0, _i == 0 ? NULL : &(mis_interval){-60, 60});
        for (size_t j = 0; j < list.count; j++) {
            ck_assert_msg(list.items[j].kind == MIS_LANDMARK_PEAK, "%s at %g", texts[k],
                          list.items[j].at);
        }
    }
}
END_TEST

/* Intervals never see that x^3 - 1*x^3 is zero, but the normal form does. Neither sees that of
 * sin(x)^2 + cos(x)^2 - 1. */
START_TEST(a_hopeless_search_is_incomplete)
{
    const mis_landmarks flat =
        landmarks_of(mis_test_function("1/(x^3 - 1*x^3 + 0 + 2e-8)"), 0, NULL);
    ck_assert(flat.incomplete == NULL && flat.count == 0);
    static const char *const texts[] = {"1/(sin(x)^2 + cos(x)^2 - 1 + 2e-8)",
                                        "exp(1e601/(sin(x)^2 + cos(x)^2 - 1))"};
    for (size_t k = 0; k < MIS_COUNT(texts); k++) {
        ck_assert(landmarks_of(mis_test_function(texts[k]), 0, NULL).incomplete != NULL);
    }
}
END_TEST

START_TEST(support_is_tight)
{
    static const struct {
        const char *text;
        mis_interval support;
    } cases[] = {{"sqrt(x)*between(0, 1) + between(2, 3)", {0, 3}},
                 {"(3*x > 1)*exp(-x)", {1.0 / 3, INFINITY}},
                 {"max(0, 4 - x^2)^3", {-2, 2}},
                 {"(sin(x) < 0)*between(0, 7)", {M_PI, 2 * M_PI}},
                 {"exp(-exp(x))", {-INFINITY, INFINITY}},
                 {"1/(1 + between(0, 1))", {-INFINITY, INFINITY}},
                 {"x1^2 + x2^2 < 1", {-1, 1}},
                 {"(x1 + x2 < 1)*(x1 > 0)*(x2 > 0)", {0, 1}}};
    for (size_t k = 0; k < MIS_COUNT(cases); k++) {
        const mis_interval support = mis_density_support(mis_test_function(cases[k].text), 0);
        ck_assert_msg(support.lower == cases[k].support.lower &&
                          support.upper == cases[k].support.upper,
                      "%s has [%.17g, %.17g]", cases[k].text, support.lower, support.upper);
    }
}
END_TEST

START_TEST(bounds_are_logarithms)
{
    const mis_interval box[] = {{1, 2}, {-INFINITY, -3}};
    const mis_interval bounds =
        mis_density_bounds(mis_test_function("-exp(-1500 - x1^2 - x2^2)"), box);
    ck_assert(bounds.lower == -INFINITY);
    ASSERT_CLOSE(bounds.upper, -1510, 1e-15);
    ck_assert(mis_density_bounds(mis_test_function("x1 + x2 > 0"), box).upper == -INFINITY);
    ck_assert(mis_density_bounds(mis_test_function("1/(x1 - 1.5)"), box).upper == INFINITY);
}
END_TEST

static const char *const stairs[][2] = {
    {"2/3", "2/3"},
    {"3*x > 1", "0 <1/3> 1"},
    {"x/7 + 0.123456789123456789 < 1", "1 <6135802476135802477/1000000000000000000> 0"},
    {"abs(x - 1/3) < 1/2", "0 <-1/6> 1 <5/6> 0"},
    {"1/10 < 1/2 - abs(x + 1/8)", "0 <-21/40> 1 <11/40> 0"},
    {"x^2 > 4/9", "1 <-2/3> 0 <2/3> 1"},
    {"2*piecewise([0, 1, 2], [1, 3])^2 - (x > 1.5)", "0 <0> 2 <1> 18 <3/2> 17 <2> -1"},
    {"between(0, 2)/uniform(0, 4) + between(2, 3)*4", "0 <0> 4 <3> 0"},
    {"max(between(0, 2), 2*between(1, 3)) > 1", "0 <1> 1 <3> 0"},
    {"x^2 > 2", NULL},
    {"pi*(x > 0)", NULL},
    {"1/x > 2", NULL},
    {"1/between(0, 1)", NULL},
    {"x*between(0, 1)", NULL}};

START_TEST(steps_are_exact)
{
    mis_steps steps;
    const bool found =
        mis_density_steps(mis_test_function(stairs[_i][0]), mis_test_formula_arena(), &steps);
    ck_assert_msg(found == (stairs[_i][1] != NULL), "%s", stairs[_i][0]);
    if (found) {
        char text[200];
        size_t used = (size_t)gmp_snprintf(text, sizeof text, "%Qd", steps.heights);
        for (size_t k = 0; k < steps.edge_count; k++) {
            used += (size_t)gmp_snprintf(text + used, sizeof text - used, " <%Qd> %Qd",
                                         steps.edges + k, steps.heights + k + 1);
        }
        ck_assert_str_eq(text, stairs[_i][1]);
    }
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_loop_test(tests, landmarks_are_found, 0, MIS_COUNT(expected));
    tcase_add_test(tests, an_endless_list_is_in_doubt_until_it_is_bounded);
    tcase_add_test(tests, a_slice_has_the_landmarks_of_coupled_axes);
    tcase_add_test(tests, a_correlated_bell_has_its_marginal_peak);
    tcase_add_loop_test(tests, what_only_rounds_to_zero_has_no_zeros, 0, 2);
    tcase_add_test(tests, a_hopeless_search_is_incomplete);
    tcase_add_test(tests, support_is_tight);
    tcase_add_test(tests, bounds_are_logarithms);
    tcase_add_loop_test(tests, steps_are_exact, 0, MIS_COUNT(stairs));
}
