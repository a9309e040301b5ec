#include "engine/heretical.h"
#include "engine/engine.h"
#include "support/problem.h"
#include "support/suite.h"

#include <gsl/gsl_randist.h>

/* Unit normals at 0, 1, ..., N - 1. */
static const mis_problem *row_of_normals(size_t count, size_t subsets, const char *fraction)
{
    return mis_test_problem("target: normal(1, 0.8)\n"
                            "proposals: [{density: 'normal(i - 1, 1)', count: %zu}]\n"
                            "partition: %zu\nheretical_fraction: %s\n",
                            count, subsets, fraction);
}

static uint64_t partition(const mis_problem *problem, double *x, const double *log_weights,
                          uint64_t replicate, size_t *members)
{
    mis_arena arena = {0};
    mis_heretical_search *search = NULL;
    ASSERT_OK(mis_heretical_search_create(&arena, problem, &search, &error));
    mis_random random;
    mis_random_init(&random, 1, 0, "test", replicate);
    mis_points points = {problem->proposal_count, 1, problem->proposal_count, NULL, NULL};
    points.x = x;
    const uint64_t count =
        mis_heretical_search_partition(search, &points, log_weights, &random, members);
    mis_arena_clear(&arena);
    return count;
}

/* Sample 4 is heaviest and lies at proposal 1. Sample 0 is next and lies at 1 too, so it joins
 * them. Sample 2 lies at 1 as well, but that subset is now full, and the nearest left is 3. */
START_TEST(a_worked_example)
{
    double x[] = {1.1, 1, 0.9, 3, 1.2, 5};
    const double log_weights[] = {5, 0, 4, 1, 6, 2};
    size_t members[6];
    const uint64_t evaluations = partition(row_of_normals(6, 2, "1"), x, log_weights, 0, members);
    const size_t expected[] = {4, 1, 0, 2, 3, 5};
    for (size_t k = 0; k < 6; k++) {
        ck_assert_uint_eq(members[k], expected[k]);
    }
    ck_assert_uint_eq(evaluations, 5 + 5 + 2 + 2);
}
END_TEST

/* Each sample lies at the mirror image of its proposal, far enough down to need several tables. */
START_TEST(many_proposals_find_their_partners)
{
    enum {
        COUNT = 200
    };
    double x[COUNT];
    double log_weights[COUNT];
    size_t members[COUNT];
    for (size_t n = 0; n < COUNT; n++) {
        x[n] = (double)(COUNT - 1 - n);
        log_weights[n] = (double)(n * 37 % COUNT);
    }
    partition(row_of_normals(COUNT, COUNT / 2, "1"), x, log_weights, 0, members);
    for (size_t k = 0; k < COUNT; k += 2) {
        ck_assert_uint_eq(members[k] + members[k + 1], COUNT - 1);
    }
}
END_TEST

/* With alpha = 0 the three pairings of four proposals are as likely, whatever the samples say. */
START_TEST(with_no_fraction_it_is_pdm)
{
    const mis_problem *problem = row_of_normals(4, 2, "0");
    double x[] = {3, 1, 2, 3};
    const double log_weights[] = {9, 0, 0, 0};
    double partners[4] = {0};
    const uint64_t replicates = 30000;
    for (uint64_t r = 0; r < replicates; r++) {
        size_t members[4];
        ck_assert_uint_eq(partition(problem, x, log_weights, r, members), 0);
        for (size_t k = 0; k < 4; k++) {
            partners[members[k ^ 1U]] += members[k] == 0 ? 1 : 0;
        }
    }
    for (size_t j = 1; j < 4; j++) {
        ASSERT_CLOSE(partners[j] / (double)replicates, 1.0 / 3, 5 * sqrt(2 / (double)replicates));
    }
}
END_TEST

/* Subsets of one give N1's weights, and one subset gives N3's, at the same cost. */
START_TEST(at_the_two_ends_it_is_n1_and_n3)
{
    const size_t count = 5;
    const bool alone = _i == 0;
    const mis_engine_options options = {
        .scheme = MIS_HDM, .estimator = MIS_ESTIMATOR_Z, .keep_samples = true};
    mis_engine *engine = NULL;
    mis_draws draws;
    ASSERT_OK(mis_engine_create(row_of_normals(count, alone ? count : 1, "1"), &options, &engine,
                                &error));
    ASSERT_OK(mis_engine_draw(engine, 0, 10, &draws, &error));
    for (size_t n = 0; n < 10 * count; n++) {
        const double x = draws.points.x[n];
        double mean = 0;
        for (size_t j = 0; j < count; j++) {
            mean += gsl_ran_gaussian_pdf(x - (double)j, 1) / (double)count;
        }
        const double own = gsl_ran_gaussian_pdf(x - (double)draws.proposal[n], 1);
        ASSERT_CLOSE(exp(draws.log_weights[n]),
                     gsl_ran_gaussian_pdf(x - 1, 0.8) / (alone ? own : mean), 1e-11);
    }
    ck_assert_uint_eq(draws.proposal_evaluations, 10 * count * (alone ? 1 : count));
    mis_engine_free(engine);
}
END_TEST

START_TEST(the_result_is_always_a_partition)
{
    enum {
        COUNT = 25
    };
    const mis_problem *problem = row_of_normals(COUNT, 2 + (size_t)_i * 5, _i % 2 ? "0.28" : "1");
    mis_random random;
    mis_random_init(&random, 2, 0, "test", (uint64_t)_i);
    for (uint64_t r = 0; r < 200; r++) {
        double x[COUNT];
        double log_weights[COUNT];
        size_t members[COUNT];
        size_t seen[COUNT] = {0};
        for (size_t n = 0; n < COUNT; n++) {
            x[n] = COUNT * mis_random_uniform(&random);
            log_weights[n] = n % 3 == 0 ? -INFINITY : mis_random_normal(&random);
        }
        partition(problem, x, log_weights, r, members);
        for (size_t k = 0; k < COUNT; k++) {
            ck_assert_uint_eq(seen[members[k]]++, 0);
        }
    }
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_test(tests, a_worked_example);
    tcase_add_test(tests, many_proposals_find_their_partners);
    tcase_add_test(tests, with_no_fraction_it_is_pdm);
    tcase_add_loop_test(tests, at_the_two_ends_it_is_n1_and_n3, 0, 2);
    tcase_add_loop_test(tests, the_result_is_always_a_partition, 0, 5);
}
