/* What every command makes of a scheme that is only a line of the registry, and of claims and
 * values that cannot be trusted. */
#include "base/arena.h"
#include "support/shell.h"
#include "support/suite.h"

/* Over psi = (1/2, 1/2) a term is 2 in the first cell and 0 in the second, so each has the variance
 * 3/4, and N3 = 3/8. */
static void write_steps(const char *more)
{
    mis_test_write("steps.yaml",
                   "integrand: between(0, 1)\nproposals:\n"
                   "- piecewise([0, 1, 2], [1, 3])\n- piecewise([0, 1, 2], [3, 1])\n");
    ASSERT_EXIT(mis_test_shell("echo '%s' >> steps.yaml", more), 0);
}

static const char *const COMMANDS[][2] = {
    {"mislab exact steps.yaml --scheme balance --csv", ",3/8,0,4,,exact"},
    {"mislab verify steps.yaml --scheme balance --no-report --csv",
     "balance == 3/8,expect,,I,pass"},
    {"mislab sweep steps.yaml --vary a=1,2 --compare balance/N3 --csv --no-report",
     "balance/N3,1,"},
    {"mislab probe 'balance >= R3' -N 2 --effort quick --expect refuted --no-report", "exact"},
    {"mislab run steps.yaml --scheme balance --replicates 20000 --samples s.csv && "
     "mislab check steps.yaml s.csv --scheme balance --no-report --csv",
     "terms,,balance,I,pass"},
};

START_TEST(a_later_scheme_serves_in_every_command)
{
    write_steps("params: {a: 1}\nexpect: [balance == 3/8]");
    const mis_test_result result = mis_test_shell("%s", COMMANDS[_i][0]);
    ASSERT_EXIT(result, 0);
    ASSERT_CONTAINS(result.out, COMMANDS[_i][1]);
}
END_TEST

START_TEST(a_parameter_may_still_have_its_name)
{
    write_steps("params: {balance: 7}\nexpect: [balance == 7]");
    const mis_test_result result = mis_test_shell("mislab verify steps.yaml --no-report --csv");
    ASSERT_CONTAINS(result.out, "balance == 7,expect,,I,pass");
}
END_TEST

START_TEST(a_ratio_of_zero_variances_is_undecided)
{
    static const char *const targets[] = {"uniform(0, 1)", "normal(0, 1)"};
    const mis_test_result result =
        mis_test_shell("printf 'target: %s\\nproposals: [%s]\\nexpect: [R3/N3 < 0.5]' > zero.yaml; "
                       "mislab verify zero.yaml --no-report --csv",
                       targets[_i], targets[_i]);
    ASSERT_CONTAINS(result.out, "R3/N3 < 0.5,expect,,I,undecided");
    ASSERT_CONTAINS(result.out, "R3/N3 has no value");
}
END_TEST

void mis_test_add(TCase *tests)
{
    mis_test_use_scratch(tests);
    tcase_add_loop_test(tests, a_later_scheme_serves_in_every_command, 0, MIS_COUNT(COMMANDS));
    tcase_add_test(tests, a_parameter_may_still_have_its_name);
    tcase_add_loop_test(tests, a_ratio_of_zero_variances_is_undecided, 0, 2);
}
