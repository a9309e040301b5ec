#include "support/adaptation.h"

#include "support/suite.h"

mis_adaptation *mis_test_adaptation(const mis_problem *problem, uint64_t replicate)
{
    mis_adaptive_settings settings;
    ASSERT_OK(mis_adaptive_read(problem, &settings, &error));
    const mis_replicate which = {.seed = 1, .number = replicate, .keep_all = true};
    mis_adaptation *run = NULL;
    ASSERT_OK(mis_adaptation_create(problem, &settings, &which, &run, &error));
    return run;
}

void mis_test_advance(mis_adaptation *run, size_t steps)
{
    for (; steps > 0 && run->iteration < run->settings.iterations; steps--) {
        mis_error error = {0};
        if (mis_adaptation_step(run, &error) != MIS_OK) {
            ck_abort_msg("iteration %zu: %s", run->iteration + 1, error.message);
        }
    }
    ASSERT_OK(mis_adaptation_total(run, &error));
}

double mis_test_estimate(const mis_weighted_sums *sums, mis_estimator estimator)
{
    mis_number estimate;
    const bool defined =
        mis_weighted_sums_estimate(sums, estimator, 0, mis_number_from_double(1), &estimate);
    return defined ? mis_number_to_double(estimate) : NAN;
}
