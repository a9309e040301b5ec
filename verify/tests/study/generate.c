#include "support/problem.h"
#include "support/suite.h"

#include "study/verify/generate.h"

enum {
    CASE_COUNT = 300
};

START_TEST(generated_cases_are_sound_and_varied)
{
    static const char *const features[] = {
        "student_t",     "cauchy",       "gamma",       "lognormal",  "beta",
        "piecewise",     "multi_normal", "integrand:",  "samples:",   "blocks:",
        "partition: [[", "poisson",      "categorical", "hemisphere", "normalise: false",
        "prod(obs",      "*far"};
    size_t with_count[9] = {0};
    mis_buffer all = {0};
    for (uint64_t number = 1; number <= CASE_COUNT; number++) {
        const size_t start = all.size;
        mis_generate_case(7, number, &all);
        const mis_problem *problem = mis_test_problem("%s", mis_buffer_text(&all) + start);
        ck_assert_str_eq(problem->name, mis_generate_name(7, number).text);
        ck_assert_uint_lt(problem->proposal_count, MIS_COUNT(with_count));
        with_count[problem->proposal_count]++;
    }
    for (size_t count = 1; count < MIS_COUNT(with_count); count++) {
        ck_assert_uint_gt(with_count[count], 0);
    }
    for (size_t k = 0; k < MIS_COUNT(features); k++) {
        ASSERT_CONTAINS(mis_buffer_text(&all), features[k]);
    }
    mis_buffer_clear(&all);
}
END_TEST

START_TEST(the_seed_and_the_number_fix_a_case)
{
    mis_buffer texts[3] = {{0}};
    mis_generate_case(1, 5, &texts[0]);
    mis_generate_case(2, 5, &texts[1]);
    mis_generate_case(1, 5, &texts[2]);
    ck_assert_str_eq(mis_buffer_text(&texts[0]), mis_buffer_text(&texts[2]));
    ck_assert_str_ne(strchr(mis_buffer_text(&texts[0]), '\n'),
                     strchr(mis_buffer_text(&texts[1]), '\n'));
    for (size_t k = 0; k < MIS_COUNT(texts); k++) {
        mis_buffer_clear(&texts[k]);
    }
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_test(tests, generated_cases_are_sound_and_varied);
    tcase_add_test(tests, the_seed_and_the_number_fix_a_case);
}
