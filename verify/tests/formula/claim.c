#include "formula/claim.h"

#include "support/formula.h"

static const mis_claim *parse(const char *text)
{
    const mis_parameter mu = {"mu", {3, NULL}};
    const mis_scope scope = {.parameters = &mu, .parameter_count = 1};
    const mis_claim *claim = NULL;
    ASSERT_OK(
        mis_claim_parse(mis_test_formula_arena(), text, (mis_origin){0}, &scope, &claim, &error));
    return claim;
}

static mis_value rounded(double value, double error)
{
    return (mis_value){.status = MIS_FINITE,
                       .number = mis_number_from_double(value),
                       .error = mis_number_from_double(error)};
}

/* The names in the claims below say what they stand for. */
static mis_value value_of(const char *name)
{
    const double log_huge = log(2.9) + 1566 * M_LN10;
    const struct {
        const char *name;
        mis_value value;
    } values[] = {
        {"third", {MIS_FINITE, mis_number_from_double(1.0 / 3), .rational = "1/3"}},
        {"six", {MIS_FINITE, mis_number_from_double(6), .rational = "6"}},
        {"zero", {MIS_FINITE, .rational = "0"}},
        {"five", rounded(5, 1e-12)},
        {"rough", rounded(5, 1e-4)},
        {"vague", rounded(5, 3)},
        {"noise", rounded(1e-17, 1e-14)},
        {"speck", rounded(3e-24, 1e-34)},
        {"huge",
         {MIS_FINITE, mis_number_from_log(log_huge), .error = mis_number_from_log(log_huge - 25)}},
        {"endless", {MIS_INFINITE, .number = {0, 1}}}};
    for (size_t k = 0; k < MIS_COUNT(values); k++) {
        if (strcmp(name, values[k].name) == 0) {
            return values[k].value;
        }
    }
    return (mis_value){.reason = "no table"};
}

static mis_claim_outcome decide(const char *text)
{
    const mis_claim *claim = parse(text);
    mis_value values[4];
    for (size_t k = 0; k < mis_claim_quantity_count(claim); k++) {
        values[k] = value_of(mis_claim_quantity(claim, k).name);
    }
    mis_claim_outcome outcome;
    ASSERT_OK(mis_claim_decide(mis_test_formula_arena(), claim, values, &outcome, &error));
    return outcome;
}

static const struct {
    const char *text;
    mis_truth holds;
    bool exact;
} claims[] = {{"third == 1/3", MIS_YES, true},
              {"third == 0.333333333333333333333", MIS_NO, true},
              {"third > 0.333333333333333333333", MIS_YES, true},
              {"third < 1/3", MIS_NO, true},
              {"2^six*third == 64/3", MIS_YES, true},
              {"third != 1/3", MIS_NO, true},
              {"near(third, 0.333, 1e-3)", MIS_YES, true},
              {"near(third, 0.333, 0.9e-3)", MIS_NO, true},
              {"five == (1 + mu^2)/2", MIS_YES, false},
              {"five == 5.00000004", MIS_YES, false},
              {"five == 5.00000006", MIS_NO, false},
              {"five >= 5.00000004", MIS_YES, false},
              {"five < 5.00000004", MIS_UNKNOWN, false},
              {"five != 5", MIS_UNKNOWN, false},
              {"five < six", MIS_YES, false},
              {"rough == 5.00009", MIS_YES, false},
              {"rough == 5.00011", MIS_NO, false},
              {"rough^2 == 25.0009", MIS_YES, false},
              {"near(five, 5.004, 1e-3)", MIS_YES, false},
              {"near(five, 5.006, 1e-3)", MIS_NO, false},
              {"vague == 5", MIS_UNKNOWN, false},
              {"vague <= six", MIS_UNKNOWN, false},
              {"vague < 9", MIS_YES, false},
              {"near(vague, 5, 1e-3)", MIS_UNKNOWN, false},
              {"vague == 0", MIS_NO, false},
              {"noise == 0", MIS_YES, false},
              {"noise > 0", MIS_UNKNOWN, false},
              {"noise == 2e-17", MIS_UNKNOWN, false},
              {"noise >= 2*noise", MIS_YES, false},
              {"five/noise > 0", MIS_UNKNOWN, false},
              {"speck == 0", MIS_NO, false},
              {"speck == 3e-24", MIS_YES, false},
              {"huge == 2.9e1566", MIS_YES, false},
              {"huge == 2.9000001e1566", MIS_NO, false},
              {"huge == inf", MIS_NO, false},
              {"huge < endless", MIS_YES, false},
              {"endless == inf", MIS_YES, false},
              {"endless >= endless", MIS_YES, false},
              {"endless > endless", MIS_NO, false},
              {"endless == (endless + five)/2", MIS_YES, false},
              {"five/endless == 0", MIS_YES, false},
              {"endless - endless == 0", MIS_UNKNOWN, false},
              {"near(endless, 1e300, 0.5)", MIS_NO, false},
              {"missing <= inf", MIS_UNKNOWN, false},
              {"(rough > 5) == 1", MIS_UNKNOWN, false},
              {"zero/zero < 0.5", MIS_UNKNOWN, false},
              {"zero/noise == 0", MIS_UNKNOWN, false},
              {"noise/noise == 1", MIS_UNKNOWN, false},
              {"noise/zero > 1", MIS_UNKNOWN, false},
              {"(six - 6)/(third - 1/3) == 1/2", MIS_UNKNOWN, false},
              {"(six - 6)/(five - 5) == 0", MIS_UNKNOWN, false},
              {"0/zero == 0", MIS_UNKNOWN, false},
              {"five > (mu - 3)/(mu - 3)", MIS_UNKNOWN, false},
              {"zero*endless == 0", MIS_UNKNOWN, false},
              {"noise*endless > 0", MIS_UNKNOWN, false},
              {"zero*log(zero) == 0", MIS_UNKNOWN, false},
              {"zero*zero^-1 == 0", MIS_UNKNOWN, false},
              {"endless/endless == 1", MIS_UNKNOWN, false},
              {"six/zero/endless == 0", MIS_UNKNOWN, false},
              {"0*(endless - endless) == 0", MIS_UNKNOWN, false},
              {"zero*sqrt(third - six) == 0", MIS_UNKNOWN, false},
              {"(zero/zero)^0 == 1", MIS_UNKNOWN, false},
              {"max(zero/zero, 1) == 1", MIS_UNKNOWN, false},
              {"near(zero/zero, 0, 0.1)", MIS_UNKNOWN, false},
              {"six/(six - 6) > 0", MIS_UNKNOWN, false},
              {"(six - 6)^-1 > 0", MIS_UNKNOWN, false},
              {"six/bias(zero) > 0", MIS_UNKNOWN, false},
              {"1/(five/noise) == 0", MIS_UNKNOWN, false},
              {"six/zero > 1e300", MIS_YES, false},
              {"six/(2*zero + zero) < 2", MIS_NO, false},
              {"zero/six == 0", MIS_YES, true},
              {"zero/five == 0", MIS_YES, true},
              {"zero/endless == 0", MIS_YES, true},
              {"1/(third - 0.333333333333333333333) == 3e21", MIS_YES, true}};

START_TEST(claims_are_decided)
{
    const mis_claim_outcome outcome = decide(claims[_i].text);
    ck_assert_msg(outcome.holds == claims[_i].holds && outcome.exact == claims[_i].exact,
                  "%s gives %d: %s", claims[_i].text, (int)outcome.holds, outcome.reason);
    ck_assert((outcome.reason == NULL) == (outcome.holds == MIS_YES));
}
END_TEST

START_TEST(an_outcome_has_both_sides_and_a_reason)
{
    const mis_claim_outcome outcome = decide("third + six < 2*third");
    ck_assert_str_eq(outcome.left.rational, "19/3");
    ASSERT_CONTAINS(outcome.reason, "19/3 and the right side is 2/3");
    ASSERT_CLOSE(mis_number_to_double(decide("3*rough - five > 0").left.error), 3e-4, 1e-6);
    ASSERT_CONTAINS(decide("six > 1 + zero/zero").reason, "zero/zero has no value");
    ASSERT_CONTAINS(decide("bias(missing) == 0").reason,
                    "the bias of missing is undecided: no table");
}
END_TEST

START_TEST(a_claim_lists_its_quantities_and_sides)
{
    const mis_claim *claim = parse("((N1 + N3))/2 ≥ mu*(bias(N1) − N3)");
    ck_assert(mis_claim_relation(claim) == MIS_GREATER_EQUAL &&
              mis_claim_quantity_count(claim) == 3);
    ck_assert(mis_claim_quantity(claim, 2).kind == MIS_QUANTITY_BIAS &&
              mis_claim_quantity(claim, 0).kind == MIS_QUANTITY_PLAIN);
    ck_assert_str_eq(mis_claim_side_text(claim, 0), "((N1 + N3))/2");
    ck_assert_str_eq(mis_claim_side_text(claim, 1), "mu*(bias(N1) − N3)");
    double left = 0;
    double right = 0;
    mis_claim_sides(claim, (double[]){5, 1, -2}, &left, &right);
    ck_assert(left == 3 && right == -9);
    mis_claim_sides(parse("R3/N3 < N3*R1"), (double[]){0, 0, INFINITY}, &left, &right);
    ck_assert(isnan(left) && isnan(right));
}
END_TEST

START_TEST(what_is_no_claim_is_refused)
{
    static const char *const cases[][2] = {
        {"R2", "must be a comparison"},       {"R2 = R3", "equality is =="},
        {"R1 >= R2 >= R3", "chained"},        {"R2 > x", "depends on x"},
        {"near(R2, 1)", "3 arguments"},       {"near(R2, 1, -1)", "not negative"},
        {"bias(1) == 0", "name of a scheme"}, {"R2 > sqrt(-1)", "NaN"}};
    for (size_t k = 0; k < MIS_COUNT(cases); k++) {
        const mis_claim *claim = NULL;
        ASSERT_FAILS(mis_claim_parse(mis_test_formula_arena(), cases[k][0], (mis_origin){0}, NULL,
                                     &claim, &error),
                     MIS_INVALID, cases[k][1]);
    }
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_loop_test(tests, claims_are_decided, 0, MIS_COUNT(claims));
    tcase_add_test(tests, an_outcome_has_both_sides_and_a_reason);
    tcase_add_test(tests, a_claim_lists_its_quantities_and_sides);
    tcase_add_test(tests, what_is_no_claim_is_refused);
}
