#include "study/check/known.h"

#include "formula/symbolic.h"

#include <math.h>

enum {
    MOST_NODES = 100000,
    MOST_PAIRS = 64 /* of a part of the target and a technique, which are tried one by one */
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

/* N1's variance, or that plus the square of its mean. It is infinite unless it is known and N1 is
 * unbiased, as the theorems assume. */
static mis_status ask_n1(mis_oracle *oracle, mis_number unit, bool about_zero, double *moment,
                         mis_error *error)
{
    mis_exact exact;
    mis_value mean;
    MIS_TRY(mis_oracle_solve(oracle, MIS_N1, &exact, error));
    MIS_TRY(mis_oracle_integral(oracle, &mean, error));
    const bool known = exact.variance.status == MIS_FINITE && exact.bias.status == MIS_FINITE &&
                       exact.bias.number.sign == 0 && mean.status == MIS_FINITE;
    const mis_number variance = mis_number_add(exact.variance.number, exact.variance.error);
    const double size =
        mis_number_ratio(mis_number_add(mis_number_abs(mean.number), mean.error), unit);
    *moment = known ? mis_number_ratio(variance, mis_number_power(unit, 2)) +
                          (about_zero ? size * size : 0)
                    : INFINITY;
    return MIS_OK;
}

/* The least, over the techniques, of the integral of u^2/(n q). */
static mis_status ask_best_technique(const mis_problem *problem, size_t g, mis_estimator estimator,
                                     mis_number unit, double *least, mis_error *error)
{
    *least = INFINITY;
    for (size_t first = 0, end = 0; first < problem->proposal_count; first = end) {
        while (end < problem->proposal_count &&
               problem->technique_of[end] == problem->technique_of[first]) {
            end++;
        }
        mis_problem alone = *problem;
        alone.proposals += first;
        alone.proposal_count = alone.technique_count = alone.blocks = 1;
        alone.partition = (mis_partition){0};
        alone.own_scheme_count = 0;
        mis_oracle *oracle = NULL;
        double square = INFINITY;
        mis_status status = mis_oracle_create(&alone, g, estimator, &oracle, error);
        status = status == MIS_OK ? ask_n1(oracle, unit, true, &square, error) : status;
        mis_oracle_free(oracle);
        MIS_TRY(status);
        *least = fmin(*least, square / (double)(end - first));
    }
    return MIS_OK;
}

static bool is_mixture(const mis_shape *shape)
{
    bool mixture = shape->kind == MIS_SHAPE_SUM;
    for (size_t k = 0; mixture && k < shape->part_count; k++) {
        mixture = shape->parts[k]->normalised;
    }
    return mixture;
}

/* Under the balance heuristic, or a power of at least 1, a block's variance is at most the integral
 * of u^2/(n q) for any one technique. That is what a defensive proposal is for. If u is a mixture
 * of u_j with shares p_j, then u^2 <= sum p_j u_j^2, so each part may take the technique that suits
 * it.
 */
static mis_status bound_by_techniques(mis_oracle *oracle, const mis_problem *problem, size_t g,
                                      const mis_trial *trial, double *bound, mis_error *error)
{
    const mis_estimator estimator = trial->design.estimator;
    const mis_shape shape =
        problem->target != NULL ? mis_density_shape(problem->target) : (mis_shape){0};
    *bound = INFINITY;
    if (!is_mixture(&shape)) {
        return problem->technique_count <= MOST_PAIRS
                   ? ask_best_technique(problem, g, estimator, trial->design.unit, bound, error)
                   : MIS_OK;
    }
    mis_value z;
    MIS_TRY(mis_oracle_normaliser(oracle, &z, error));
    if (shape.part_count * problem->technique_count > MOST_PAIRS || z.status != MIS_FINITE) {
        return MIS_OK;
    }
    double log_total = -INFINITY;
    for (size_t j = 0; j < shape.part_count; j++) {
        log_total = mis_log_add(log_total, shape.log_weights[j]);
    }
    mis_number unit = trial->design.unit;
    unit.log_abs += (estimator == MIS_ESTIMATOR_I ? z.number.log_abs : 0) - log_total;
    *bound = 0;
    for (size_t j = 0; j < shape.part_count && isfinite(*bound); j++) {
        mis_problem part = *problem;
        part.target = shape.parts[j];
        part.z_given = false;
        double square = INFINITY;
        MIS_TRY(ask_best_technique(&part, g, estimator, unit, &square, error));
        *bound += exp(shape.log_weights[j] - log_total) * square;
    }
    return MIS_OK;
}

/* N1 bounds R1, R2, R3, N2, N3 and pDM: see the theorems that `verify` checks. */
mis_status mis_known_law_find(mis_oracle *oracle, const mis_problem *problem, size_t g,
                              const mis_trial *trial, mis_known_law *known, mis_error *error)
{
    const mis_trial_design *design = &trial->design;
    const mis_law *law = &trial->laws[MIS_STATISTIC_PLAIN];
    const mis_scheme scheme = design->scheme;
    const mis_scheme_descriptor *descriptor = mis_problem_describe(problem, scheme);
    *known = (mis_known_law){
        .variance = law->variance + law->variance_error,
        .nonnegative = !descriptor->control_variates &&
                       (design->estimator == MIS_ESTIMATOR_Z || has_nonnegative_g(problem, g)),
        .largest = largest_of(problem, g, trial)};
    if (law->exact_variance.status != MIS_UNDECIDED || law->exact_mean.status != MIS_FINITE ||
        design->estimator == MIS_ESTIMATOR_SELF) {
        return MIS_OK;
    }
    const double blocks = (double)design->term_count / (double)problem->proposal_count;
    double bound = INFINITY;
    if (scheme <= MIS_N3 || descriptor->partition == MIS_PARTITION_OF_CASE) {
        MIS_TRY(ask_n1(oracle, design->unit, false, &bound, error));
        known->variance = bound * (double)problem->blocks / blocks;
    }
    if (scheme == MIS_R3 || scheme == MIS_N3 ||
        (scheme == MIS_POWER && problem->power_exponent >= 1)) {
        MIS_TRY(bound_by_techniques(oracle, problem, g, trial, &bound, error));
        known->variance = fmin(known->variance, bound / blocks);
    }
    return MIS_OK;
}
