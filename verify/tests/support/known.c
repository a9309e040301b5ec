#include "support/known.h"

#include "support/suite.h"

#include <stdio.h>

/* What an expected value may be off by, as a share of itself or of its logarithm. */
static const double ROUNDING = 2e-14;

/* The comma or bracket that ends the list's entry. */
static const char *entry_end(const char *at)
{
    for (int32_t depth = 0; depth > 0 || (*at != ',' && *at != ']'); at++) {
        ck_assert(*at != '\0');
        depth += (*at == '(' || *at == '[') - (*at == ')' || *at == ']');
    }
    return at;
}

bool mis_test_one_proposal(const char *text, size_t proposal, mis_buffer *alone)
{
    static const char key[] = "proposals: [";
    const char *list = strstr(text, key);
    ck_assert_ptr_nonnull(list);
    list += strlen(key);
    const char *start = list;
    if (proposal == 1) {
        start = entry_end(start);
        if (*start++ == ']') {
            return false;
        }
    }
    mis_buffer_format(alone, "%.*s%.*s]", (int)(list - text), text, (int)(entry_end(start) - start),
                      start);
    return true;
}

mis_test_solution mis_test_solve(const char *text, mis_scheme scheme)
{
    mis_inquiry inquiry = mis_inquiry_open(text, MIS_ESTIMATOR_I);
    const mis_exact exact = mis_inquiry_solve(&inquiry, scheme);
    mis_test_solution solution = {
        .variance = {exact.variance.status, exact.variance.number, exact.variance.error},
        .bias = {exact.bias.status, exact.bias.number, exact.bias.error},
        .unbiased = exact.bias.rational != NULL && strcmp(exact.bias.rational, "0") == 0};
    snprintf(solution.reason, sizeof solution.reason, "%s",
             exact.variance.reason != NULL ? exact.variance.reason : "");
    mis_inquiry_close(&inquiry);
    return solution;
}

static void expect_integral(const mis_known_case *known, double accuracy)
{
    mis_inquiry inquiry = mis_inquiry_open(known->text, MIS_ESTIMATOR_I);
    mis_value integral;
    ASSERT_OK(mis_oracle_integral(inquiry.oracle, &integral, &error));
    ck_assert_msg(integral.status == MIS_FINITE, "%s: %s", known->text, integral.reason);
    const double size = known->integral != 0 ? fabs(known->integral) : 1;
    const double off = fabs(mis_number_to_double(integral.number) - known->integral) / size;
    const double claimed = mis_number_to_double(integral.error) / size;
    ck_assert_msg(off <= claimed + ROUNDING && claimed <= accuracy,
                  "%s: I is off by %g, and claims %g", known->text, off, claimed);
    mis_inquiry_close(&inquiry);
}

/* `sum` is the variance of the first proposal alone plus `other`, which has an error of its own. */
static void expect_second(const mis_known_case *known, const mis_test_solution *sum, double factor,
                          mis_value other, double accuracy)
{
    if (isinf(known->log_second) || other.status == MIS_INFINITE) {
        ck_assert_msg(sum->variance.status == MIS_INFINITE && sum->reason[0] != '\0',
                      "%s: the variance should be infinite: %s", known->text, sum->reason);
        return;
    }
    ck_assert_msg(sum->variance.status == MIS_FINITE, "%s: %s", known->text, sum->reason);
    const mis_number square = mis_number_power(mis_number_from_double(known->integral), 2);
    const mis_number found = mis_number_add(mis_number_scale(sum->variance.number, factor), square);
    const mis_number truth = mis_number_add(mis_number_from_log(known->log_second), other.number);
    const double off = fabs(found.log_abs - truth.log_abs);
    const double claimed = factor * mis_number_ratio(sum->variance.error, truth);
    const double slack = mis_number_ratio(other.error, truth);
    ck_assert_msg(off <= claimed + slack + ROUNDING * (1 + fabs(truth.log_abs)) &&
                      claimed <= accuracy + 4 * slack,
                  "%s: the integral of u^2/q is off by %g, and claims %g", known->text, off,
                  claimed);
}

/* With two proposals that leave no gap, N1 is a quarter of the sum of their variances alone. */
void mis_test_known_case(const mis_known_case *known, double accuracy)
{
    expect_integral(known, accuracy);
    mis_buffer first = {0};
    mis_buffer second = {0};
    mis_test_one_proposal(known->text, 0, &first);
    const mis_test_solution alone = mis_test_solve(mis_buffer_text(&first), MIS_N1);
    expect_second(known, &alone, 1, (mis_value){.status = MIS_FINITE}, accuracy);
    if (mis_test_one_proposal(known->text, 1, &second)) {
        const mis_value other = mis_test_solve(mis_buffer_text(&second), MIS_N1).variance;
        const mis_test_solution both = mis_test_solve(known->text, MIS_N1);
        if (other.status != MIS_UNDECIDED) {
            expect_second(known, &both, 4, other, accuracy);
        }
        const mis_test_solution mixed = mis_test_solve(known->text, MIS_N3);
        ck_assert_msg(isinf(known->log_second) || mixed.variance.status == MIS_FINITE, "%s: %s",
                      known->text, mixed.reason);
    }
    mis_buffer_clear(&first);
    mis_buffer_clear(&second);
}
