#include "study/reproduce/setup.h"

#include "adaptive/denominator.h"
#include "study/run/run.h"

#include <math.h>

enum {
    SAMPLE_COST = 60,   /* of drawing a sample and its target, in evaluations of a proposal */
    BINDING_COST = 3000 /* of making a proposal from its formula, likewise */
};

/* The spread of a squared error is a fourth power of Z, and is kept in a plain double. */
static const double largest_log_z = 50 * M_LN10;

static mis_status bind(mis_arena *arena, const mis_part *part, size_t value, mis_effort effort,
                       mis_problem **problem, mis_error *error)
{
    mis_setting *settings = MIS_NEW(arena, mis_setting, part->set.count + part->quick.count + 1);
    if (settings == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    size_t count = 0;
    for (size_t k = 0; k < part->set.count; k++) {
        settings[count++] = part->set.items[k];
    }
    for (size_t k = 0; effort == MIS_EFFORT_QUICK && k < part->quick.count; k++) {
        settings[count++] = part->quick.items[k];
    }
    if (part->vary != NULL && !part->merges) {
        settings[count++] = (mis_setting){part->vary, part->values[value]};
    }
    return mis_case_bind(part->source, settings, count, problem, error);
}

static mis_status find_truth(const mis_problem *problem, size_t g, mis_estimator estimator,
                             mis_run_facts *facts, mis_error *error)
{
    MIS_TRY(mis_run_prepare(problem, g, estimator, facts, error));
    if (!facts->has_truth) {
        return MIS_FAIL(error, MIS_UNSUPPORTED, "%s: %s; state %s", problem->name,
                        facts->truth_reason,
                        estimator == MIS_ESTIMATOR_Z ? "`Z` in the case" : "`mean` in the part");
    }
    return MIS_OK;
}

static mis_status find_truths(mis_arena *arena, const mis_part *part, mis_setup *setup,
                              mis_error *error)
{
    const mis_problem *problem = setup->problem;
    const bool axes = part->mean_count > 0;
    setup->functions = axes ? MIS_OF_AXES : MIS_OF_G;
    const size_t count = axes ? problem->dimension : problem->g_count;
    if (part->mean_count > 1 && part->mean_count != count) {
        return MIS_FAIL(error, MIS_INVALID, "%s has %zu dimensions, but `mean` has %zu entries",
                        problem->name, count, part->mean_count);
    }
    setup->truths = MIS_NEW(arena, double, count);
    if (setup->truths == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    mis_run_facts facts;
    for (size_t k = 0; k < count; k++) {
        if (axes) {
            setup->truths[k] = part->mean[part->mean_count > 1 ? k : 0];
        } else {
            MIS_TRY(find_truth(problem, k, MIS_ESTIMATOR_I, &facts, error));
            setup->truths[k] = mis_number_to_double(facts.truth);
        }
    }
    MIS_TRY(find_truth(problem, 0, MIS_ESTIMATOR_Z, &facts, error));
    setup->normaliser = facts.truth;
    setup->from_oracle = facts.from_oracle;
    if (fabs(setup->normaliser.log_abs) > largest_log_z) {
        return MIS_FAIL(error, MIS_LIMIT, "%s: scale the target so that Z is within 1e-50 and 1e50",
                        problem->name);
    }
    return MIS_OK;
}

/* Merging in pairs passes through N, ceil(N/2), ceil(N/4), ..., 1. */
static mis_status check_subsets(const mis_part *part, const mis_problem *problem, mis_error *error)
{
    size_t subsets = problem->proposal_count;
    for (size_t value = 0; value < part->value_count; value++) {
        while (subsets > 1 && (double)subsets > part->numbers[value]) {
            subsets = (subsets + 1) / 2;
        }
        if ((double)subsets != part->numbers[value]) {
            return MIS_FAIL(error, MIS_INVALID,
                            "%s: `subsets` must fall from N = %zu by halves, which %s does not",
                            problem->name, problem->proposal_count, part->values[value]);
        }
    }
    return MIS_OK;
}

mis_status mis_setup_create(mis_arena *arena, const mis_part *part, size_t value, mis_effort effort,
                            mis_setup *setup, mis_error *error)
{
    *setup = (mis_setup){0};
    MIS_TRY(bind(arena, part, value, effort, &setup->problem, error));
    const mis_problem *problem = setup->problem;
    if (problem->target == NULL) {
        return MIS_FAIL(error, MIS_UNSUPPORTED, "%s: an experiment needs a `target`",
                        problem->name);
    }
    if (part->merges && problem->adaptive_count > 0) {
        return MIS_FAIL(error, MIS_UNSUPPORTED, "%s: `subsets` needs a case that is not adaptive",
                        problem->name);
    }
    if (part->merges) {
        MIS_TRY(check_subsets(part, problem, error));
    }
    if (problem->adaptive_count > 0) {
        MIS_TRY(mis_adaptive_read(problem, &setup->settings, error));
        if (setup->settings.denominator->pooled) {
            return MIS_FAIL(error, MIS_UNSUPPORTED,
                            "%s: an experiment runs its schemes as the denominator, in place of "
                            "%s; write `denominator: spatial`",
                            problem->name, setup->settings.denominator->name);
        }
    }
    return find_truths(arena, part, setup, error);
}

double mis_setup_cost(const mis_part *part, const mis_setup *setup)
{
    const mis_problem *problem = setup->problem;
    const double count = (double)problem->proposal_count;
    const double blocks = problem->adaptive_count > 0
                              ? (double)setup->settings.iterations * (double)setup->settings.samples
                              : (double)problem->blocks;
    const double one = blocks * count * (count + SAMPLE_COST);
    const double binding = problem->redraw ? count * BINDING_COST : 0;
    return (double)problem->dimension * ((double)part->schemes.count * one + binding);
}
