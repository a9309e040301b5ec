#include "cubature/lattice/sum.h"

#include "base/context.h"
#include "base/vector.h"
#include "cubature/lattice/enclosure.h"
#include "cubature/lattice/support.h"

#include <float.h>
#include <string.h>

/* The share of a sum that may be left out. Terms fall so fast that it costs little to ask much. */
static const double NEGLIGIBLE = 1e-18;

/* Two rules on a smooth box must agree within this share of the sum. */
static const double AGREEMENT = 1e-13;

/* A box is taken up in a round if its bound is within exp(this) of the largest. */
static const double ROUND_SPAN = 8;

/* A box with fewer points is never given Gauss's rule. */
static const double MANY_POINTS = 4096;

/* A sum whose logarithm is above this has no digits, and is given up. */
static const double GREATEST_LOG = 1e10;

static const double MOST_NODES = 4e6;
static const double MOST_WORK = 4e7; /* operations on models, and tenths of those on numbers */

enum {
    COARSE_ORDER = 12,
    FINE_ORDER = 20,
    ORDER_STEP = 6 /* from one level to the next */
};

typedef struct pending_box pending_box;
struct pending_box {
    pending_box *next;
    mis_lattice_box box;
    mis_lattice_bound *bounds; /* by integrand */
};

/* What the cells so far give for one integrand. */
typedef struct {
    mis_number value;
    double log_mass;
    double log_error;
    double log_rounding;
    double log_outermost; /* of the mass in the last octave before the reach */
} tally;

typedef struct {
    mis_arena scratch;
    mis_arena *arena;
    size_t count;
    mis_monitor monitor;
    mis_lattice_enclosure enclosure;
    mis_lattice_rule rule;
    double *log_abs;
    int8_t *sign;
    tally *totals;
    tally *trials; /* of one box, under two rules */
    double *thresholds;
    double *log_least; /* the greatest lower bound that any term has had */
    size_t pending_count;
    pending_box *pending;
    size_t cell_count;
    mis_lattice_cell *cells;
    double nodes;
    double work;
} summation;

static const tally EMPTY = {{0, 0}, -INFINITY, -INFINITY, -INFINITY, -INFINITY};

static void add_pending(summation *work, mis_lattice_box box)
{
    mis_lattice_bound *bounds = MIS_NEW(&work->scratch, mis_lattice_bound, work->count);
    pending_box *pending = MIS_NEW(&work->scratch, pending_box, 1);
    if (bounds == NULL || pending == NULL) {
        return;
    }
    mis_lattice_enclose(&work->enclosure, &box);
    for (size_t c = 0; c < work->count; c++) {
        bounds[c] = mis_lattice_bound_of(&work->enclosure, &work->monitor.integrands[c]);
        work->log_least[c] = fmax(work->log_least[c], bounds[c].log_least);
    }
    work->work += (double)(work->enclosure.program->count + 4 * work->monitor.cost);
    *pending = (pending_box){work->pending, box, bounds};
    work->pending = pending;
    work->pending_count++;
}

/* A pole has no width to hide in, as it has on a continuous axis. Adds up the rounding too. */
static mis_status check_function(const mis_integrand_set *set, const mis_density *function,
                                 const mis_points *points, bool *zero, double *rounding,
                                 mis_error *error)
{
    double log_abs[MIS_MESH_BATCH];
    mis_density_evaluate(function, points, log_abs, NULL);
    mis_density_add_rounding(function, points, rounding);
    for (size_t n = 0; n < points->count; n++) {
        zero[n] = zero[n] || log_abs[n] == -INFINITY;
        if (!zero[n] && !(log_abs[n] < INFINITY)) {
            double x[MIS_LATTICE_AXES];
            for (size_t axis = 0; axis < points->dimension; axis++) {
                x[axis] = points->x[axis * points->stride + n];
            }
            return mis_integrand_set_fail_undefined(set, function == set->target, x, error);
        }
    }
    return MIS_OK;
}

static mis_status evaluate(summation *work, const mis_points *points, double *rounding,
                           mis_error *error)
{
    const mis_integrand_set *set = work->monitor.set;
    bool zero[MIS_MESH_BATCH] = {false};
    if (set->target != NULL) {
        MIS_TRY(check_function(set, set->target, points, zero, rounding, error));
    }
    if (set->g != NULL) {
        MIS_TRY(check_function(set, set->g, points, zero, rounding, error));
    }
    for (size_t m = 0; m < work->monitor.direct_count; m++) {
        mis_density_add_rounding(set->groups.densities[work->monitor.direct[m]], points, rounding);
    }
    work->work += (double)(points->count * work->monitor.cost) / 10;
    return mis_monitor_evaluate(&work->monitor, points, work->log_abs, work->sign, error);
}

static bool is_outermost(const mis_points *points, size_t n)
{
    bool outermost = false;
    for (size_t axis = 0; axis < points->dimension; axis++) {
        outermost |=
            fabs(points->x[axis * points->stride + n]) > mis_lattice_reach(points->dimension) / 2;
    }
    return outermost;
}

static void add_tally(tally *sum, const tally *term)
{
    *sum =
        (tally){mis_number_add(sum->value, term->value), mis_log_add(sum->log_mass, term->log_mass),
                mis_log_add(sum->log_error, term->log_error),
                mis_log_add(sum->log_rounding, term->log_rounding),
                mis_log_add(sum->log_outermost, term->log_outermost)};
}

static void add_batch(const mis_points *points, const double *log_terms, const int8_t *sign,
                      const double *rounding, tally *sum)
{
    double top = -INFINITY;
    for (size_t n = 0; n < points->count; n++) {
        top = fmax(top, log_terms[n]);
    }
    double value = 0;
    double mass = 0;
    double noise = 0;
    double outermost = 0;
    for (size_t n = 0; n < points->count; n++) {
        const double term = log_terms[n] > -INFINITY ? exp(log_terms[n] - top) : 0;
        value += sign[n] * term;
        mass += term;
        noise += term > 0 ? term * (rounding[n] + DBL_EPSILON * (4 + fabs(log_terms[n]))) : 0;
        outermost += is_outermost(points, n) ? term : 0;
    }
    if (mass > 0) {
        add_tally(sum, &(tally){mis_number_scale(mis_number_from_log(top), value), top + log(mass),
                                -INFINITY, top + log(noise), top + log(outermost)});
    }
}

static mis_status apply_rule(summation *work, const mis_lattice_box *box, uint32_t order,
                             tally *sums, mis_error *error)
{
    mis_lattice_rule_make(box, order, &work->rule);
    for (size_t c = 0; c < work->count; c++) {
        sums[c] = EMPTY;
    }
    for (size_t first = 0; first < work->rule.count; first += MIS_MESH_BATCH) {
        double x[MIS_LATTICE_AXES * MIS_MESH_BATCH];
        double log_weight[MIS_MESH_BATCH];
        double rounding[MIS_MESH_BATCH] = {0};
        const size_t count = mis_min(work->rule.count - first, MIS_MESH_BATCH);
        mis_points points = {count, box->dimension, MIS_MESH_BATCH, x, NULL};
        mis_lattice_rule_nodes(&work->rule, first, &points, log_weight);
        memset(work->sign, 1, work->count * count);
        MIS_TRY(evaluate(work, &points, rounding, error));
        for (size_t c = 0; c < work->count; c++) {
            double *log_terms = work->log_abs + c * count;
            mis_vector_add_multiple(count, log_terms, 1, log_weight, log_terms);
            add_batch(&points, log_terms, work->sign + c * count, rounding, &sums[c]);
        }
    }
    return MIS_OK;
}

static void add_cell(summation *work, const pending_box *pending, bool smooth)
{
    const size_t dimension = pending->box.dimension;
    mis_interval *sides = MIS_NEW(work->arena, mis_interval, dimension);
    mis_lattice_cell *grown =
        MIS_GROW(work->arena, mis_lattice_cell, work->cells, work->cell_count);
    if (sides == NULL || grown == NULL) {
        return;
    }
    for (size_t axis = 0; axis < dimension; axis++) {
        sides[axis] = pending->box.sides[axis];
    }
    grown[work->cell_count++] =
        (mis_lattice_cell){{dimension, sides}, smooth, pending->bounds[0].log_sum};
    work->cells = grown;
    work->nodes += (double)work->rule.count;
    for (size_t c = 0; c < work->count; c++) {
        add_tally(&work->totals[c], &work->trials[c]);
    }
}

/* The rough part of each summand must be negligible, and two rules must agree. */
static mis_status try_gauss(summation *work, const pending_box *pending, bool *taken,
                            mis_error *error)
{
    const double count = mis_lattice_box_count(&pending->box);
    *taken = count > MANY_POINTS && mis_lattice_rule_count(&pending->box, FINE_ORDER) < MOST_NODES;
    for (size_t c = 0; *taken && c < work->count; c++) {
        *taken = pending->bounds[c].log_rough <= work->totals[c].log_mass + log(NEGLIGIBLE);
    }
    if (!*taken) {
        return MIS_OK;
    }
    tally *fine = work->trials;
    tally *coarse = fine + work->count;
    MIS_TRY(apply_rule(work, &pending->box, COARSE_ORDER, coarse, error));
    MIS_TRY(apply_rule(work, &pending->box, FINE_ORDER, fine, error));
    for (size_t c = 0; c < work->count; c++) {
        const double gap = mis_number_log(mis_number_subtract(fine[c].value, coarse[c].value));
        const double scale = mis_log_add(work->totals[c].log_mass, fine[c].log_mass);
        *taken = *taken && gap <= mis_log_add(scale + log(AGREEMENT), fine[c].log_rounding + 1);
        fine[c].log_error = mis_log_add(gap, pending->bounds[c].log_rough);
    }
    if (*taken) {
        add_cell(work, pending, true);
    }
    return MIS_OK;
}

static mis_status take_up(summation *work, const pending_box *pending, mis_error *error)
{
    if (mis_lattice_box_count(&pending->box) <= MIS_LATTICE_FEW) {
        MIS_TRY(apply_rule(work, &pending->box, 0, work->trials, error));
        add_cell(work, pending, false);
        return MIS_OK;
    }
    bool taken = false;
    MIS_TRY(try_gauss(work, pending, &taken, error));
    mis_lattice_box parts[2];
    if (!taken && mis_lattice_box_split(&work->scratch, &pending->box, parts)) {
        add_pending(work, parts[0]);
        add_pending(work, parts[1]);
    }
    return MIS_OK;
}

/* The boxes with the largest bounds go first, so that the sums are soon near their true sizes. */
static void set_thresholds(summation *work)
{
    for (size_t c = 0; c < work->count; c++) {
        double largest = -INFINITY;
        for (const pending_box *pending = work->pending; pending != NULL; pending = pending->next) {
            const double bound = pending->bounds[c].log_sum;
            largest = bound < INFINITY ? fmax(largest, bound) : largest;
        }
        const double span = fmax(ROUND_SPAN, fabs(largest) / 2);
        const double log_size = fmax(work->totals[c].log_mass, work->log_least[c]);
        const double negligible = log_size + log(NEGLIGIBLE / (double)work->pending_count);
        work->thresholds[c] = log_size > GREATEST_LOG ? INFINITY : fmax(largest - span, negligible);
    }
    work->work += (double)(work->count * work->pending_count) / 10;
}

static bool is_due(const summation *work, const pending_box *pending)
{
    for (size_t c = 0; c < work->count; c++) {
        if (pending->bounds[c].log_sum > work->thresholds[c]) {
            return work->work < MOST_WORK && work->nodes < MOST_NODES;
        }
    }
    return false;
}

static mis_status adapt(summation *work, mis_error *error)
{
    for (bool busy = true; busy && !work->scratch.failed && !work->arena->failed;) {
        MIS_TRY(mis_cancel_check(error));
        set_thresholds(work);
        busy = false;
        pending_box *next = work->pending;
        work->pending = NULL;
        while (next != NULL) {
            pending_box *pending = next;
            next = pending->next;
            if (is_due(work, pending)) {
                busy = true;
                work->pending_count--;
                MIS_TRY(take_up(work, pending, error));
            } else {
                pending->next = work->pending;
                work->pending = pending;
            }
        }
    }
    return work->scratch.failed || work->arena->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

/* The terms of 1/(k log^2 k), which barely converges, add up beyond the reach to those of the last
 * octave times the number of octaves. */
static mis_cubature_result result_of(const summation *work, size_t c)
{
    const tally *total = &work->totals[c];
    const double octaves = log2(mis_lattice_reach(work->monitor.set->dimension));
    double log_left_out = total->log_outermost + log(octaves);
    for (const pending_box *pending = work->pending; pending != NULL; pending = pending->next) {
        log_left_out = mis_log_add(log_left_out, pending->bounds[c].log_sum);
    }
    const double log_error = mis_log_add(total->log_error, log_left_out);
    const bool empty = total->log_mass == -INFINITY;
    const double additions = DBL_EPSILON * (1 + fabs(total->log_mass)) * sqrt(work->nodes / 16);
    return (mis_cubature_result){
        .integral = {total->value, total->log_mass, log_error, log_error},
        .left_out = empty ? 0 : exp(log_left_out - total->log_mass),
        .rounding = empty ? 0 : exp(total->log_rounding - total->log_mass) + additions};
}

static const char *evidence_of(const mis_lattice_box *root)
{
    const double reach = mis_lattice_reach(root->dimension);
    for (size_t axis = 0; axis < root->dimension && reach < 0x1p53; axis++) {
        if (root->sides[axis].lower == -reach || root->sides[axis].upper == reach) {
            return "a sum over three axes or more is cut off where its terms are negligible";
        }
    }
    return NULL;
}

static mis_status run(summation *work, const mis_integrand_set *set,
                      const mis_monitored_integrand *integrands, mis_lattice_sums *sums,
                      mis_error *error)
{
    mis_arena *scratch = &work->scratch;
    const size_t count = work->count;
    MIS_TRY(mis_lattice_enclosure_open(scratch, set, &work->enclosure, error));
    MIS_TRY(mis_monitor_open(scratch, set, integrands, count, &work->monitor, error));
    work->log_abs = MIS_NEW(scratch, double, count *MIS_MESH_BATCH);
    work->sign = MIS_NEW(scratch, int8_t, count * MIS_MESH_BATCH);
    work->totals = MIS_NEW(scratch, tally, count);
    work->trials = MIS_NEW(scratch, tally, 2 * count);
    work->log_least = MIS_NEW(scratch, double, count);
    work->thresholds = MIS_NEW(scratch, double, count);
    mis_cubature_result *results = MIS_NEW(work->arena, mis_cubature_result, count);
    const mis_lattice_box root = mis_lattice_support(scratch, set, work->monitor.direct_count > 0,
                                                     mis_lattice_reach(set->dimension));
    if (scratch->failed || results == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t c = 0; c < count; c++) {
        work->totals[c] = EMPTY;
        work->log_least[c] = -INFINITY;
    }
    if (mis_lattice_box_count(&root) > 0) {
        add_pending(work, root);
    }
    MIS_TRY(adapt(work, error));
    for (size_t c = 0; c < count; c++) {
        results[c] = result_of(work, c);
    }
    *sums = (mis_lattice_sums){set->dimension, work->cell_count, work->cells, results,
                               evidence_of(&root)};
    return mis_integrand_set_check_sign(set, &work->monitor.extremes, error);
}

mis_status mis_lattice_sum(mis_arena *arena, const mis_integrand_set *set,
                           const mis_monitored_integrand *integrands, size_t count,
                           mis_lattice_sums *sums, mis_error *error)
{
    summation work = {.arena = arena, .count = count};
    const mis_status status = run(&work, set, integrands, sums, error);
    mis_arena_clear(&work.scratch);
    return status;
}

mis_status mis_lattice_nodes(mis_arena *arena, const mis_lattice_sums *sums, uint32_t level,
                             mis_points *points, double **log_weight, mis_error *error)
{
    const uint32_t order = FINE_ORDER + ORDER_STEP * level;
    double total = 0;
    for (const mis_lattice_cell *cell = sums->cells; cell < sums->cells + sums->cell_count;
         cell++) {
        total += mis_lattice_rule_count(&cell->box, cell->smooth ? order : 0);
    }
    if (total > 2 * MOST_NODES || order > MIS_LATTICE_ORDER) {
        return MIS_FAIL(error, MIS_LIMIT, "the sum would have %.3g terms, which is too many",
                        total);
    }
    const size_t count = (size_t)total;
    *points = (mis_points){count, sums->dimension, count,
                           MIS_NEW(arena, double, count * sums->dimension), NULL};
    *log_weight = MIS_NEW(arena, double, count);
    mis_lattice_rule rule;
    for (size_t k = 0, first = 0; k < sums->cell_count && !arena->failed; k++) {
        mis_lattice_rule_make(&sums->cells[k].box, sums->cells[k].smooth ? order : 0, &rule);
        mis_points own = mis_points_range(points, first, rule.count);
        mis_lattice_rule_nodes(&rule, 0, &own, *log_weight + first);
        first += rule.count;
    }
    return arena->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}
