/* Each variance is a weighted sum of terms Var_q(u/phi): one sample from q, divided by phi. The
 * equation numbers are those of Elvira, Martino, Luengo and Bugallo (2019). */
#include "study/probe/form_sum.h"

#include "oracle/patterns/pattern.h"

#include <math.h>
#include <string.h>

/* Adds something for one choice of counts[g] proposals from each group g. */
typedef void (*choice_visitor)(mis_form_sum *sum, const size_t *counts, size_t total,
                               double weight);

/* The mean of the chosen proposals, and its reciprocal. */
static void mix(const mis_form_sum *sum, const size_t *counts, size_t total, double *mixture,
                double *reciprocal)
{
    memset(mixture, 0, sum->node_count * sizeof *mixture);
    for (size_t g = 0; g < sum->source->point->group_count; g++) {
        const double share = (double)counts[g] / (double)total;
        for (size_t n = 0; n < sum->node_count; n++) {
            mixture[n] += share * sum->source->table->q[g][n];
        }
    }
    for (size_t n = 0; n < sum->node_count; n++) {
        reciprocal[n] = 1 / mixture[n];
    }
}

/* One sample from each chosen proposal, all divided by their mean. */
static void add_stratified(mis_form_sum *sum, const size_t *counts, size_t total, double weight)
{
    double mixture[MIS_PROBE_MAX_NODES];
    double reciprocal[MIS_PROBE_MAX_NODES];
    mix(sum, counts, total, mixture, reciprocal);
    for (size_t g = 0; g < sum->source->point->group_count; g++) {
        if (counts[g] > 0) {
            mis_form_sum_add_term(sum, sum->source->table->q[g], reciprocal,
                                  weight * (double)counts[g]);
        }
    }
}

/* One sample from the mean of the chosen proposals, divided by that mean. */
static void add_mixed(mis_form_sum *sum, const size_t *counts, size_t total, double weight)
{
    double mixture[MIS_PROBE_MAX_NODES];
    double reciprocal[MIS_PROBE_MAX_NODES];
    mix(sum, counts, total, mixture, reciprocal);
    mis_form_sum_add_term(sum, mixture, reciprocal, weight);
}

/* A walk over the counts that `total` draws from the proposals can have. */
typedef struct {
    bool replace;
    size_t total;
    choice_visitor visit;
    size_t counts[MIS_PROBE_MAX_GROUPS];
} draws;

static double log_choose(const double *log_factorial, size_t n, size_t k)
{
    return log_factorial[n] - log_factorial[k] - log_factorial[n - k];
}

/* Shares `left` draws among group g and the later ones, which hold `stock` proposals in all. */
static void walk(mis_form_sum *sum, draws *state, size_t g, size_t left, size_t stock,
                 double log_weight)
{
    const mis_probe_source *source = sum->source;
    if (g == source->point->group_count) {
        state->visit(sum, state->counts, state->total, exp(log_weight));
        return;
    }
    const size_t size = source->point->sizes[g];
    const size_t later = stock - size;
    const size_t later_take = state->replace && later > 0 ? left : later;
    const size_t most = state->replace || left < size ? left : size;
    const double log_size = source->log_factorial[size] - source->log_factorial[size - 1];
    for (size_t count = left > later_take ? left - later_take : 0; count <= most; count++) {
        const double log_ways = state->replace ? log_choose(source->log_factorial, left, count) +
                                                     (double)count * log_size
                                               : log_choose(source->log_factorial, size, count);
        state->counts[g] = count;
        walk(sum, state, g + 1, left - count, later, log_weight + log_ways);
    }
}

/* Adds weight * the mean of `visit` over the subsets of this size. */
static void add_subsets(mis_form_sum *sum, size_t size, choice_visitor visit, double weight)
{
    const size_t count = sum->source->space->proposal_count;
    draws state = {.total = size, .visit = visit};
    walk(sum, &state, 0, size, count,
         log(weight) - log_choose(sum->source->log_factorial, count, size));
}

/* The functions below sum N^2 times the variance. */

/* Eqs. 6.1 and 6.4: the sum over k of Var_{q_k}(u/q_k). */
static void sum_own(mis_form_sum *sum)
{
    const mis_probe_point *point = sum->source->point;
    for (size_t g = 0; g < point->group_count; g++) {
        size_t counts[MIS_PROBE_MAX_GROUPS] = {0};
        counts[g] = 1;
        add_stratified(sum, counts, 1, (double)point->sizes[g]);
    }
}

/* Eq. 6.2: the mean, over multinomial counts c, of sum_k c_k Var_{q_k}(u/phi), with phi = c.q/N. */
static void sum_r2(mis_form_sum *sum)
{
    const size_t count = sum->source->space->proposal_count;
    draws state = {.replace = true, .total = count, .visit = add_stratified};
    walk(sum, &state, 0, count, count, -(double)count * log((double)count));
}

/* Eq. 6.3: N Var_psi(u/psi). */
static void sum_r3(mis_form_sum *sum)
{
    const size_t count = sum->source->space->proposal_count;
    add_mixed(sum, sum->source->point->sizes, count, (double)count);
}

/* The note's Theorem 1. The terms of N2 are uncorrelated, and each is drawn from the mean xi of a
 * random subset: the sum over the sizes of the mean of Var_xi(u/xi). */
static void sum_n2(mis_form_sum *sum)
{
    for (size_t size = 1; size <= sum->source->space->proposal_count; size++) {
        add_subsets(sum, size, add_mixed, 1);
    }
}

/* Eq. 6.5: the sum over the sizes of the mean, over a subset and its members k, of Var_{q_k}(u/xi).
 */
static void sum_n2_printed(mis_form_sum *sum)
{
    for (size_t size = 1; size <= sum->source->space->proposal_count; size++) {
        add_subsets(sum, size, add_stratified, 1 / (double)size);
    }
}

/* Eq. 6.6: the sum over k of Var_{q_k}(u/psi). */
static void sum_n3(mis_form_sum *sum)
{
    add_stratified(sum, sum->source->point->sizes, sum->source->space->proposal_count, 1);
}

/* Sample k is divided by the mean of proposals k ... N. */
static void sum_n2_fixed(mis_form_sum *sum)
{
    const size_t count = sum->source->space->proposal_count;
    size_t counts[MIS_PROBE_MAX_GROUPS] = {0};
    for (size_t total = 1; total <= count; total++) {
        const size_t g = sum->source->point->group_of[count - total];
        double mixture[MIS_PROBE_MAX_NODES];
        double reciprocal[MIS_PROBE_MAX_NODES];
        counts[g]++;
        mix(sum, counts, total, mixture, reciprocal);
        mis_form_sum_add_term(sum, sum->source->table->q[g], reciprocal, 1);
        for (size_t i = 0; i < sum->row_count; i++) {
            sum->bias[i] += (sum->mean[i] - 1) / (double)count;
        }
    }
}

/* N3 inside each subset. Random subsets have two sizes at most. */
static void sum_partial(mis_form_sum *sum)
{
    const mis_probe_partition *partition = &sum->source->space->partition;
    const size_t count = sum->source->space->proposal_count;
    if (partition->subset_of == NULL) {
        const size_t size = count / partition->subset_count;
        const size_t larger = count % partition->subset_count;
        add_subsets(sum, size, add_stratified, (double)(partition->subset_count - larger));
        if (larger > 0) {
            add_subsets(sum, size + 1, add_stratified, (double)larger);
        }
        return;
    }
    for (size_t subset = 0; subset < partition->subset_count; subset++) {
        size_t counts[MIS_PROBE_MAX_GROUPS] = {0};
        size_t total = 0;
        for (size_t k = 0; k < count; k++) {
            if (partition->subset_of[k] == subset) {
                counts[sum->source->point->group_of[k]]++;
                total++;
            }
        }
        add_stratified(sum, counts, total, 1);
    }
}

/* N3 of the basis and of the proposals, which `eliminate` then minimises over. One proposal is
 * left out, because adding a multiple of their mean changes nothing. */
static void sum_optimal(mis_form_sum *sum)
{
    for (size_t g = 1; g < sum->source->point->group_count; g++) {
        sum->rows[sum->row_count++] = sum->source->table->q[g];
    }
    memset(sum->squares, 0, sum->row_count * sum->row_count * sizeof *sum->squares);
    sum_n3(sum);
}

typedef void (*summation)(mis_form_sum *sum);

static summation summation_of(const mis_scheme_descriptor *scheme)
{
    if (scheme->partition != MIS_PARTITION_NONE) {
        return sum_partial;
    }
    if (scheme->formula != NULL) {
        return mis_form_sum_formula;
    }
    const mis_pattern pattern = mis_pattern_of(scheme);
    switch (pattern.divisor) {
    case MIS_OVER_OWN:
        return sum_own;
    case MIS_OVER_DRAWN:
        return sum_r2;
    case MIS_OVER_UNUSED:
        if (mis_pattern_is_ordered(scheme)) {
            return sum_n2_fixed;
        }
        return scheme->given_indices ? sum_n2_printed : sum_n2;
    default:
        if (scheme->control_variates) {
            return sum_optimal;
        }
        return pattern.replace ? sum_r3 : sum_n3;
    }
}

bool mis_probe_form_is_biased(const mis_probe_scheme *scheme)
{
    return scheme->design != NULL || mis_pattern_is_ordered(scheme->descriptor);
}

bool mis_probe_form_is_ordered(const mis_probe_space *space, const mis_probe_scheme *scheme)
{
    const mis_scheme_descriptor *descriptor = scheme->descriptor;
    if (scheme->design != NULL) {
        return descriptor->shares != NULL || descriptor->selection == MIS_SELECT_SYSTEMATIC ||
               scheme->design->allocation->weighting.formula_count > 1;
    }
    const summation add = summation_of(descriptor);
    return add == sum_n2_fixed || (add == sum_partial && space->partition.subset_of != NULL);
}

double mis_probe_form_terms(const mis_probe_space *space, const mis_probe_point *point,
                            const mis_probe_scheme *scheme)
{
    const double groups = (double)point->group_count;
    double subsets = 1;
    double multisets = 1;
    for (size_t g = 0; g < point->group_count; g++) {
        subsets *= (double)(point->sizes[g] + 1);
        multisets *= g == 0 ? 1 : (double)(space->proposal_count + g) / (double)g;
    }
    if (scheme->design != NULL && !scheme->poolable) {
        const mis_walk_size size = mis_walk_measure(scheme->design, false);
        return size.members + size.steps;
    }
    if (mis_probe_form_is_ordered(space, scheme)) {
        return (double)space->proposal_count;
    }
    const summation add = summation_of(scheme->descriptor);
    if (add == sum_r2) {
        return multisets * groups;
    }
    if (add == sum_n2 || add == sum_partial) {
        return subsets;
    }
    return add == sum_n2_printed ? subsets * groups : groups;
}

/* Minimises over the rows from `kept` on, by Schur complements. Returns by how much the noise has
 * grown. Proposals that span all `rank` directions leave nothing. Short of that, a pivot that is
 * lost in rounding may or may not be zero, and the minimum jumps with it, so nothing is known. */
static double eliminate(double *matrix, const double *second_moments, size_t size, size_t kept,
                        size_t rank)
{
    double growth = 1;
    for (size_t k = size; k-- > kept && size - k <= rank;) {
        const double pivot = matrix[k * size + k];
        if (pivot <= MIS_PROBE_NOISE * growth * second_moments[k]) {
            return 1 / MIS_PROBE_NOISE;
        }
        growth = fmax(growth, 1e-2 * second_moments[k] / pivot);
        for (size_t i = 0; i < k; i++) {
            for (size_t j = 0; j <= i; j++) {
                matrix[i * size + j] -= matrix[k * size + i] * matrix[k * size + j] / pivot;
            }
        }
    }
    return growth;
}

/* Turns `squares` into the form itself. */
static void finish(mis_form_sum *sum, double *second_moments)
{
    const double count = (double)sum->source->space->proposal_count;
    for (size_t i = 0; i < sum->row_count; i++) {
        for (size_t j = 0; j <= i; j++) {
            double moment = 0;
            for (size_t n = 0; n < sum->node_count; n++) {
                moment += sum->rows[i][n] * sum->second[n] * sum->rows[j][n];
            }
            double *entry = &sum->squares[i * sum->row_count + j];
            *entry = (moment - *entry) / (count * count);
            second_moments[i] = moment / (count * count); /* the last j is i */
        }
    }
}

void mis_probe_form_build(const mis_probe_source *source, const mis_probe_scheme *scheme,
                          mis_probe_form *form)
{
    const size_t cells = source->point->cell_count;

    /* Only the part in use is cleared, which on two cells is a thousandth of it. */
    mis_form_sum sum;
    sum.source = source;
    sum.scheme = scheme;
    sum.node_count = source->table->node_count;
    sum.row_count = cells;
    sum.bias = form->bias;
    memset(sum.second, 0, sum.node_count * sizeof *sum.second);
    memset(sum.squares, 0, cells * cells * sizeof *sum.squares);
    for (size_t i = 0; i < cells; i++) {
        sum.rows[i] = source->table->basis[i];
        form->bias[i] = 0;
    }
    summation_of(scheme->descriptor)(&sum);

    double second_moments[MIS_PROBE_MAX_ROWS] = {0};
    finish(&sum, second_moments);
    const double growth =
        eliminate(sum.squares, second_moments, sum.row_count, cells, sum.node_count - 1);
    for (size_t i = 0; i < cells; i++) {
        form->second_moments[i] = growth * second_moments[i];
        for (size_t j = 0; j <= i; j++) {
            form->matrix[i * cells + j] = form->matrix[j * cells + i] =
                sum.squares[i * sum.row_count + j] +
                (scheme->with_bias ? form->bias[i] * form->bias[j] : 0);
        }
    }
}
