/* What the oracle's values do not show: the place of a divergence, and the size of a table. */
#include "oracle/survey.h"
#include "support/inquiry.h"
#include "support/problem.h"
#include "support/suite.h"

static mis_survey *open_survey(const char *text)
{
    mis_survey *survey = NULL;
    ASSERT_OK(mis_survey_create(mis_test_problem("%s", text), 0, MIS_ESTIMATOR_I, &survey, &error));
    return survey;
}

static const char *const PLACES[][2] = {
    {"target: pareto(1, 0.1)\nproposals: [pareto(1, 0.2)]", "towards x = inf"},
    {"target: uniform(0, 1)\nproposals: [beta(1, 2)]", "just below x = 1"},
    {"target: normal(0, 1)\nproposals: [(x - 2)^2*exp(-x^2/4)]", "just above x = 2"},
    {"integrand: abs(x - 0.25)^(-0.5)*between(0, 1)\nproposals: [uniform(0, 1)]", "x = 0.25"},
};

START_TEST(names_the_end_that_diverges)
{
    mis_inquiry inquiry = mis_inquiry_open(PLACES[_i][0], MIS_ESTIMATOR_I);
    const mis_value variance = mis_inquiry_solve(&inquiry, MIS_N1).variance;
    ck_assert_int_eq(variance.status, MIS_INFINITE);
    ASSERT_CONTAINS(variance.reason, PLACES[_i][1]);
    ASSERT_CONTAINS(variance.reason, "proposal 1");
    mis_inquiry_close(&inquiry);
}
END_TEST

START_TEST(many_proposals_share_few_nodes)
{
    mis_survey *survey = open_survey(
        "target: normal(0, 1)\nproposals:\n- density: student_t(4, i/200 - 5, 1.5)\n  count: 2000");
    const mis_table *table = NULL;
    const char *reason = NULL;
    ASSERT_OK(mis_survey_table(survey, (mis_table_request){.power = 2}, &table, &reason, &error));
    ck_assert(table != NULL && table->node_count <= 300);
    mis_survey_free(survey);
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_loop_test(tests, names_the_end_that_diverges, 0, MIS_COUNT(PLACES));
    tcase_add_test(tests, many_proposals_share_few_nodes);
}
