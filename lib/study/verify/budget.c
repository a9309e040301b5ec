#include "study/verify/budget.h"

#include <math.h>

typedef struct {
    double aim;         /* the relative error that a check should catch, if that is cheap */
    double sampler_aim; /* likewise */
    double cheap;       /* the work that a trial may take for the aim */
    double worthwhile;  /* and to decide one more check */
    double utmost;      /* and to decide its first check of spread */
    double samplers;    /* the work of all a problem's sampler checks */
} budget;

static const budget budgets[] = {
    [MIS_EFFORT_QUICK] = {0.1, 0.1, 2e6, 1e7, 3e8, 5e7},
    [MIS_EFFORT_DEFAULT] = {0.05, 0.03, 1.5e7, 5e7, 5e9, 3e8},
    [MIS_EFFORT_THOROUGH] = {0.01, 0.01, 5e8, 2e9, 4e10, 5e9},
};

/* Where it is cheap, even a trial that is decided at once or never is given this many. */
static const double usual_least = 20000;
static const double very_least = 16;

double mis_budget_cost(const mis_problem *problem, double proposal_evaluations)
{
    const double count = (double)problem->proposal_count;
    const double terms = (double)problem->blocks * count;
    const double dimension = (double)problem->dimension;
    const double evaluations =
        isfinite(proposal_evaluations) ? proposal_evaluations : terms * count;
    return terms * (20 + 15 * dimension) + evaluations * (1.5 + 0.5 * dimension);
}

double mis_budget_most_replicates(mis_effort effort, const mis_problem *problem)
{
    return fmax(very_least, floor(budgets[effort].utmost / mis_budget_cost(problem, 0)));
}

uint64_t mis_budget_trial(mis_effort effort, const mis_problem *problem, const mis_trial *trial)
{
    const budget *limits = &budgets[effort];
    const double cost = mis_budget_cost(problem, trial->proposal_evaluations);
    double aimed = usual_least;
    double deciding = very_least;
    double spread = INFINITY;
    for (mis_statistic statistic = 0; statistic < trial->statistic_count; statistic++) {
        for (mis_moment moment = 0; moment < trial->moment_count; moment++) {
            const double needed = trial->needed[statistic][moment];
            if (needed * cost <= limits->worthwhile) {
                const mis_test test = mis_trial_test(trial, statistic, moment);
                aimed = fmax(aimed, mis_test_replicates(&test, limits->aim));
                deciding = fmax(deciding, needed);
            }
        }
        if (!trial->design.mean_only) {
            spread = fmin(spread, trial->needed[statistic][MIS_MOMENT_VARIANCE]);
        }
    }
    if (spread * cost <= limits->utmost) {
        deciding = fmax(deciding, spread);
    }
    const double cheap = floor(limits->cheap / cost);
    return (uint64_t)fmax(deciding, fmin(aimed, cheap));
}

uint64_t mis_budget_samplers(mis_effort effort, const mis_problem *problem,
                             const mis_samplers *samplers)
{
    const budget *limits = &budgets[effort];
    const double blocks = (double)problem->blocks;
    const double cost = mis_budget_cost(problem, blocks * (double)problem->proposal_count);
    const double aimed = mis_samplers_needed(samplers, limits->sampler_aim) / blocks;
    const double deciding = mis_samplers_needed(samplers, MIS_DECIDING_ERROR) / blocks;
    const double affordable = fmin(aimed, limits->samplers / cost);
    return (uint64_t)ceil(deciding * cost <= limits->utmost ? fmax(affordable, deciding)
                                                            : affordable);
}
