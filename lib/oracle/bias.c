/* The bias that gaps cause, and that of N2_fixed and of formulas.
 *
 * A term that is drawn from its own denominator phi has, on average, the mean of u over phi > 0. So
 * the bias is minus the integral of u times the chance that a term's phi vanishes there, which
 * depends only on how many proposals do. This takes linear time, and nothing cancels. */

#include "cubature/treecode/sum.h"
#include "oracle/numeric/ratio_table.h"
#include "oracle/state.h"

#include <float.h>

/* The share of |u| in the far tails that a table may leave out, and that a gap there may hold. */
static const double OMITTED_ON_A_LINE = 1e-26;
static const double OMITTED_IN_SPACE = 1e-11;

/* Operations for a density at a node, and the most on one table. */
static const double ROW_WORK = 10;
static const double MOST_WORK = 2e10;

/* The chance that `size` proposals, drawn without replacement, are all among those absent. */
static double all_absent(size_t absent, size_t total, size_t size)
{
    return exp(mis_log_choose(absent, size) - mis_log_choose(total, size));
}

/* For N2 it is the mean of all_absent over the sizes from 1 to `total`, summed in closed form. */
static double miss_chance(mis_pattern pattern, size_t absent, size_t total)
{
    const double share = (double)absent / (double)total;
    switch (pattern.divisor) {
    case MIS_OVER_OWN:
        return share;
    case MIS_OVER_DRAWN:
        return pow(share, (double)total);
    case MIS_OVER_UNUSED:
        return share / (double)(total - absent + 1);
    default:
        return absent == total ? 1 : 0;
    }
}

/* A dealt subset holds a hypergeometric number of the absent proposals. */
static double dealt_miss_chance(const mis_subset *part, size_t absent, size_t total)
{
    const size_t size = part->pool.total;
    if (mis_subset_is_full(part)) {
        return all_absent(absent, total, size);
    }
    double chance = 0;
    for (size_t held = 1; held <= size && held <= absent; held++) {
        chance += miss_chance(part->pattern, held, size) *
                  exp(mis_log_choose(absent, held) + mis_log_choose(total - absent, size - held) -
                      mis_log_choose(total, size));
    }
    return chance;
}

typedef struct {
    double *row;
    size_t *absent;
    double *top; /* for N2_fixed: the largest log q so far, and the sum of the q over it */
    double *sum;
    double *missed;               /* the expected number of a block's terms that miss each node */
    const mis_power_sum *present; /* null, or how many of all the proposals are positive */
} tallies;

/* The sum of q^0 counts the proposals that are not zero. */
static mis_status count_by_treecode(const mis_table *table, const mis_pool *all, mis_arena *arena,
                                    tallies *at, mis_error *error)
{
    double *log_copies = MIS_NEW(arena, double, all->count);
    if (log_copies == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t group = 0; group < all->count; group++) {
        log_copies[group] = log((double)all->copies[group]);
    }
    return mis_power_sum_create(arena, table->treecode, 0, log_copies, &at->present, error);
}

static void count_absent(const mis_table *table, const mis_pool *pool, const tallies *at)
{
    if (at->present != NULL) {
        mis_power_sum_evaluate(at->present, mis_table_points(table), at->row);
        for (size_t n = 0; n < table->node_count; n++) {
            at->absent[n] = pool->total - (size_t)round(exp(at->row[n]));
        }
        return;
    }
    for (size_t n = 0; n < table->node_count; n++) {
        at->absent[n] = 0;
    }
    for (size_t m = 0; m < pool->count; m++) {
        const double *log_q = mis_table_row(table, pool->groups[m], at->row);
        for (size_t n = 0; n < table->node_count; n++) {
            at->absent[n] += log_q[n] == -INFINITY ? pool->copies[m] : 0;
        }
    }
}

static void count_missed(const mis_table *table, const mis_design *design, const tallies *at)
{
    const bool dealt = design->kind == MIS_DESIGN_DEALT;
    for (size_t p = 0, run = 0; p < design->part_count; p += run) {
        const mis_subset *part = &design->parts[p];
        run = dealt ? mis_design_run(design, p) : 1;
        count_absent(table, dealt ? &design->all : &part->pool, at);
        double chance = 0;
        for (size_t n = 0; n < table->node_count; n++) {
            if (n == 0 || at->absent[n] != at->absent[n - 1]) {
                chance = dealt ? dealt_miss_chance(part, at->absent[n], design->all.total)
                               : miss_chance(part->pattern, at->absent[n], part->pool.total);
            }
            at->missed[n] += (double)(run * part->pool.total) * chance;
        }
    }
}

/* N2_fixed counts a node q_n/xi_n times in term n, where an unbiased term would count it once. The
 * sums are kept apart from their largest logarithm, which may be too large to hold any digits. */
static void count_in_order(const mis_table *table, const mis_design *design, const tallies *at)
{
    for (size_t n = 0; n < table->node_count; n++) {
        at->top[n] = -INFINITY;
    }
    for (size_t unused = 1; unused <= design->all.total; unused++) {
        const size_t group = design->group_of[design->all.total - unused];
        const double *log_q = mis_table_row(table, group, at->row);
        for (size_t n = 0; n < table->node_count; n++) {
            at->missed[n] += 1;
            if (log_q[n] > at->top[n]) {
                at->sum[n] *= exp(at->top[n] - log_q[n]);
                at->top[n] = log_q[n];
            }
            if (log_q[n] > -INFINITY) {
                const double q = exp(log_q[n] - at->top[n]);
                at->sum[n] += q;
                at->missed[n] -= (double)unused * q / at->sum[n];
            }
        }
    }
}

typedef struct {
    mis_algebra base;
    mis_ratio_table ratios;
    double *missed;
} formula_tally;

/* A term with the denominator phi counts a node q/phi times. */
static void count_weighing(mis_algebra *algebra, const mis_weighing *weighing)
{
    formula_tally *tally = (formula_tally *)algebra;
    mis_ratio_table *ratios = &tally->ratios;
    mis_ratio_table_weigh(ratios, weighing);
    for (size_t n = 0; n < ratios->node_count; n++) {
        if (ratios->log_term[n] > -INFINITY) {
            tally->missed[ratios->nodes[n]] -=
                exp(weighing->log_terms + (ratios->log_drawn[n] - ratios->log_mass[n]) +
                    (ratios->log_term[n] - ratios->log_f[n]));
        }
    }
}

static mis_status count_by_formula(const mis_table *table, const mis_design *design,
                                   const tallies *at, mis_error *error)
{
    formula_tally tally = {.base = {count_weighing, NULL, false}, .missed = at->missed};
    for (size_t n = 0; n < table->node_count; n++) {
        at->missed[n] = (double)design->draws;
    }
    mis_status status =
        mis_ratio_table_create(table, design, &(mis_ratio_table_options){0}, &tally.ratios, error);
    status = status == MIS_OK ? mis_walk(design, true, &tally.base, error) : status;
    if (status == MIS_OK && tally.ratios.fault.status != MIS_OK) {
        status = MIS_FAIL(error, tally.ratios.fault.status, "%s", tally.ratios.fault.message);
    }
    mis_ratio_table_clear(&tally.ratios);
    return status;
}

static mis_status read_bias(const mis_functional *functional, const mis_table *table,
                            mis_estimates *estimates, mis_error *error)
{
    const mis_design *design = functional->design;
    const bool by_formula =
        design->kind == MIS_DESIGN_FORMULA && !mis_weights_are_like_balance(design);
    const double count = (double)(by_formula ? design->draws : design->all.total);
    mis_arena arena = {0};
    tallies at = {0};
    at.row = MIS_NEW(&arena, double, table->node_count);
    at.absent = MIS_NEW(&arena, size_t, table->node_count);
    at.top = MIS_NEW(&arena, double, table->node_count);
    at.sum = MIS_NEW(&arena, double, table->node_count);
    at.missed = MIS_NEW(&arena, double, table->node_count);
    const bool in_order = design->kind == MIS_DESIGN_IN_ORDER;
    const bool of_all = design->kind == MIS_DESIGN_DEALT || design->part_count == 1;
    mis_status status = arena.failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
    if (status == MIS_OK && table->treecode != NULL && of_all && !in_order && !by_formula) {
        status = count_by_treecode(table, &design->all, &arena, &at, error);
    }
    const double rows =
        by_formula ? mis_walk_measure(design, true).members : (double)design->all.count;
    const double work = ROW_WORK * rows * (double)table->node_count;
    if (status != MIS_OK || (at.present == NULL && work > functional->most_work)) {
        estimates->refusal =
            mis_refusal(functional->arena, "the bias", work, functional->most_work);
        mis_arena_clear(&arena);
        return status;
    }
    if (by_formula) {
        status = count_by_formula(table, design, &at, error);
    } else {
        (in_order ? count_in_order : count_missed)(table, design, &at);
    }
    mis_estimate *bias = &estimates->items[0];
    mis_number whole = {0};
    for (size_t n = 0; n < table->node_count; n++) {
        const mis_number mass = mis_number_from_log(table->log_weight[n] + table->log_u[n]);
        const mis_number size = mis_number_scale(mass, at.missed[n] / count);
        bias->value =
            mis_number_add(bias->value, table->sign_u[n] < 0 ? size : mis_number_negate(size));
        bias->scale =
            mis_number_add(bias->scale, by_formula ? mis_number_add(mass, mis_number_abs(size))
                                        : in_order ? mass
                                                   : size);
        whole = mis_number_add(whole, mass);
    }
    if (bias->scale.sign != 0) {
        const double steps = sqrt((double)table->node_count) * (1 + fabs(bias->scale.log_abs));
        bias->rounding = mis_number_scale(
            bias->scale, table->noise + DBL_EPSILON * (steps + count * log(count)));
    }
    const double omitted = design->problem->dimension == 1 ? OMITTED_ON_A_LINE : OMITTED_IN_SPACE;
    bias->rounding = mis_number_add(bias->rounding, mis_number_scale(whole, omitted));
    bias->shared_error = mis_number_scale(bias->scale, table->floor);
    mis_arena_clear(&arena);
    return status;
}

mis_status mis_oracle_bias(mis_oracle *oracle, const mis_design *design, mis_value *bias,
                           mis_error *error)
{
    mis_finding has_mean = {.truth = MIS_YES};
    if (design->kind == MIS_DESIGN_FORMULA) {
        MIS_TRY(mis_weights_require(oracle->survey, design, 1, &has_mean, error));
    }
    if (has_mean.truth != MIS_YES) {
        *bias = mis_undecided(has_mean.reason);
        return MIS_OK;
    }
    const mis_functional functional =
        mis_functional_precise(read_bias, design, &oracle->arena, MOST_WORK);
    return mis_refine(oracle->survey, &functional, bias, error);
}
