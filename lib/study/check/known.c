#include "study/check/known.h"

#include "formula/symbolic.h"
#include "study/check/rule.h"

#include <math.h>

enum {
    MOST_NODES = 100000,
    MOST_TECHNIQUES = 16 /* that are tried one by one */
};

/* By its form alone, wherever the target is positive. */
static bool is_nonnegative(const mis_expression *node, const mis_density *target)
{
    switch (node->operation) {
    case MIS_OP_CONSTANT:
        return mis_expression_value(node, NULL).mantissa >= 0;
    case MIS_OP_VARIABLE:
        return target != NULL && mis_density_support(target, node->first_axis).lower >= 0;
    case MIS_OP_ADD:
    case MIS_OP_MULTIPLY:
    case MIS_OP_DIVIDE:
        return (node->operation != MIS_OP_ADD && node->a->key == node->b->key) ||
               (is_nonnegative(node->a, target) && is_nonnegative(node->b, target));
    case MIS_OP_MAX:
        return is_nonnegative(node->a, target) || is_nonnegative(node->b, target);
    case MIS_OP_POWER:
        return fabs(fmod(mis_expression_power(node), 2)) != 1 || is_nonnegative(node->a, target);
    case MIS_OP_ABS:
    case MIS_OP_EXP:
    case MIS_OP_ERFC:
    case MIS_OP_SOFTPLUS:
    case MIS_OP_POSITIVE:
    case MIS_OP_NOT_NEGATIVE:
        return true;
    default:
        return false;
    }
}

static bool has_nonnegative_g(const mis_problem *problem, size_t g)
{
    const mis_density *function = problem->g[g].function;
    if (function->normalised || function->operations->evaluate == NULL) {
        return true;
    }
    mis_arena arena = {0};
    mis_builder builder = {.arena = &arena};
    const mis_expression *root = mis_density_expression(&builder, function);
    const bool result =
        root != NULL && root->size <= MOST_NODES && is_nonnegative(root, problem->target);
    mis_arena_clear(&arena);
    return result;
}

/* A self-normalised estimate is a weighted mean of g, at points where the target is positive. */
static double largest_of(const mis_problem *problem, size_t g, const mis_trial *trial)
{
    mis_interval box[MIS_MAX_DIMENSION];
    if (trial->design.estimator != MIS_ESTIMATOR_SELF || problem->target == NULL) {
        return INFINITY;
    }
    for (size_t axis = 0; axis < problem->dimension; axis++) {
        box[axis] = mis_density_support(problem->target, axis);
    }
    return exp(mis_density_bounds(problem->g[g].function, box).upper - trial->design.unit.log_abs);
}

/* Infinite unless the variance is known and N1 is unbiased, as the theorems assume. */
static mis_status bound_by_n1(mis_oracle *oracle, const mis_law *law, double *bound,
                              mis_error *error)
{
    mis_exact exact;
    MIS_TRY(mis_oracle_solve(oracle, MIS_N1, &exact, error));
    const bool known = exact.variance.status == MIS_FINITE && exact.bias.status == MIS_FINITE &&
                       exact.bias.number.sign == 0;
    *bound = known ? mis_number_ratio(mis_number_add(exact.variance.number, exact.variance.error),
                                      mis_number_power(law->frame.unit, 2))
                   : INFINITY;
    return MIS_OK;
}

/* The mixture is at least n_k q_k/N, so R3's terms have a mean square of at most N/n_k times that
 * of technique k alone. This is what a defensive proposal is for (Hesterberg 1995). */
static mis_status bound_by_technique(const mis_problem *problem, size_t g, const mis_trial *trial,
                                     size_t first, double *bound, mis_error *error)
{
    size_t samples = 0;
    for (size_t k = first; k < problem->proposal_count; k++) {
        samples += problem->technique_of[k] == problem->technique_of[first];
    }
    mis_problem alone = *problem;
    alone.proposals += first;
    alone.proposal_count = alone.technique_count = alone.blocks = 1;
    alone.partition = (mis_partition){0};
    alone.own_scheme_count = 0;
    const mis_law *law = &trial->laws[MIS_STATISTIC_PLAIN];
    mis_oracle *oracle = NULL;
    mis_status status = mis_oracle_create(&alone, g, trial->design.estimator, &oracle, error);
    double variance = INFINITY;
    status = status == MIS_OK ? bound_by_n1(oracle, law, &variance, error) : status;
    mis_oracle_free(oracle);
    const double square = pow(fabs(law->mean) + law->mean_error, 2);
    const double ratio = (double)problem->proposal_count / (double)samples;
    *bound =
        fmin(*bound, (ratio * variance + (ratio - 1) * square) / (double)trial->design.term_count);
    return status;
}

/* N1 bounds R1, R2, R3, N2, N3 and pDM: see the theorems that `verify` checks. */
mis_status mis_known_law_find(mis_oracle *oracle, const mis_problem *problem, size_t g,
                              const mis_trial *trial, mis_known_law *known, mis_error *error)
{
    const mis_trial_design *design = &trial->design;
    const mis_law *law = &trial->laws[MIS_STATISTIC_PLAIN];
    const mis_scheme scheme = design->scheme;
    *known = (mis_known_law){
        law->variance + law->variance_error,
        !mis_problem_describe(problem, scheme)->control_variates &&
            (design->estimator == MIS_ESTIMATOR_Z || has_nonnegative_g(problem, g)), largest_of(problem, g, trial)};
    const mis_scheme_rule rule = mis_scheme_rule_of(problem, scheme);
    if (law->exact_variance.status != MIS_UNDECIDED || law->exact_mean.status != MIS_FINITE ||
        design->estimator == MIS_ESTIMATOR_SELF || (scheme > MIS_N3 && !rule.in_subsets)) {
        return MIS_OK;
    }
    MIS_TRY(bound_by_n1(oracle, law, &known->variance, error));
    known->variance *= (double)(problem->blocks * rule.draws) / (double)design->term_count;
    for (size_t k = 0; (scheme == MIS_R3 || scheme == MIS_N3) && k < problem->proposal_count &&
                       problem->technique_count > 1 && problem->technique_of[k] < MOST_TECHNIQUES;
         k++) {
        if (k == 0 || problem->technique_of[k] != problem->technique_of[k - 1]) {
            MIS_TRY(bound_by_technique(problem, g, trial, k, &known->variance, error));
        }
    }
    return MIS_OK;
}
