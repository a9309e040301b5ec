#include "oracle/numeric/ratio_table.h"

#include "base/vector.h"
#include "base/width.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum {
    HELD_ENTRIES = 1 << 23 /* groups times nodes, up to which the ratios are held: 128 MB */
};

/* A sum of ratios below this may have lost members to underflow. */
static const double FAINT = 1e-280;

/* Rounding that the ratio table and the sums over it add to the table's. */
static const double OWN_NOISE = 16 * DBL_EPSILON;

/* What dividing by Z may have cost, for a target's scale of up to exp(1e5). */
static const double NOISE_OF_Z = 1e-10;

/* The logarithm of a ratio q/psi whose square root is still far below rounding. */
static const double LOG_NIL_RATIO = -256;

static bool holds_ratios(const mis_design *design, size_t node_count)
{
    return (double)design->all.count * (double)node_count <= HELD_ENTRIES;
}

double mis_ratio_table_work(const mis_design *design, const mis_walk_size *size, size_t node_count)
{
    const double per_member = holds_ratios(design, node_count) ? 1.5 : 10;
    return (double)node_count * (6 * size->weighings + per_member * size->members) +
           200 * size->steps;
}

static void read_ratios(mis_ratio_table *ratios, size_t group, double *log_ratios)
{
    const double *log_q = mis_table_row(ratios->table, group, ratios->table_row);
    for (size_t n = 0; n < ratios->node_count; n++) {
        const double log_r = log_q[ratios->nodes[n]] - ratios->table->log_psi[ratios->nodes[n]];
        log_ratios[n] =
            log_r > -INFINITY && log_r < ratios->least_log_r ? ratios->least_log_r : log_r;
    }
}

const double *mis_ratio_table_row(mis_ratio_table *ratios, size_t group)
{
    if (ratios->log_r != NULL) {
        return ratios->log_r + group * ratios->node_count;
    }
    read_ratios(ratios, group, ratios->row);
    return ratios->row;
}

static void choose_nodes(mis_ratio_table *ratios, double negligible)
{
    const mis_table *table = ratios->table;
    const double log_size = log((double)ratios->design->all.total);
    const double log_least = negligible > 0 ? log(negligible) - log_size : -INFINITY;
    double top = -INFINITY;
    for (size_t n = 0; n < table->node_count; n++) {
        const double log_mass = table->log_weight[n] + table->log_psi[n];
        if (log_mass > log_least) {
            ratios->log_mass[ratios->node_count] = log_mass;
            ratios->nodes[ratios->node_count++] = n;
            top = fmax(top, table->log_weight[n] + table->log_u[n]);
        } else {
            ratios->left_out += exp(log_mass + log_size);
        }
    }
    if (top == -INFINITY) {
        return;
    }
    for (size_t n = 0; n < ratios->node_count; n++) {
        ratios->row[n] = table->log_weight[ratios->nodes[n]] + table->log_u[ratios->nodes[n]] - top;
    }
    mis_vector_exp(ratios->node_count, ratios->row, ratios->row);
    double sum = 0;
    for (size_t n = 0; n < ratios->node_count; n++) {
        sum += ratios->row[n];
    }
    ratios->log_unit = top + log(fmax(sum, 1)); /* the greatest term is 1 */
}

/* The table's noise is that of the nodes where u has its mass. Under a heavy target those may lie
 * where no proposal ever draws, and a sum that leaves them out does not share their noise.
 */
static double noise_where_drawn(const mis_ratio_table *ratios)
{
    const mis_table *table = ratios->table;
    double size = 0;
    for (size_t n = 0; n < ratios->node_count; n++) {
        const double log_u = table->log_u[ratios->nodes[n]];
        if (log_u > -INFINITY && ratios->log_mass[n] > log(DBL_TRUE_MIN)) {
            size = fmax(size, fabs(log_u) + fabs(table->log_psi[ratios->nodes[n]]));
        }
    }
    return NOISE_OF_Z + 2 * DBL_EPSILON * size;
}

/* f gains the sum of b_k (1 - q_k/psi), which has mean zero over a block. */
static void subtract_controls(mis_ratio_table *ratios, const mis_number *coefficients)
{
    const mis_design *design = ratios->design;
    double *shift = ratios->log_term;
    memset(shift, 0, ratios->node_count * sizeof *shift);
    for (size_t k = 0; k < design->all.total; k++) {
        const double b = mis_number_ratio(coefficients[k], mis_number_from_log(ratios->log_unit));
        mis_vector_exp(ratios->node_count, mis_ratio_table_row(ratios, design->group_of[k]),
                       ratios->row);
        for (size_t n = 0; n < ratios->node_count; n++) {
            shift[n] += b * (1 - ratios->row[n]);
        }
        ratios->cancelled += fabs(b) * sqrt((double)design->all.total);
    }
    for (size_t n = 0; n < ratios->node_count; n++) {
        const mis_number f = {ratios->log_f[n], ratios->sign[n] < 0 ? -1 : 1};
        const mis_number sum = mis_number_add(f, mis_number_from_double(shift[n]));
        ratios->log_f[n] = mis_number_log(sum);
        ratios->sign[n] = sum.sign;
    }
}

static const double *row_for_divisors(mis_log_densities *self, size_t group)
{
    return mis_ratio_table_row((mis_ratio_table *)self, group);
}

static void gather_points(mis_ratio_table *ratios, const mis_points *all)
{
    const size_t count = ratios->node_count;
    const size_t size = count * all->dimension;
    mis_points *points = &ratios->points;
    *points =
        (mis_points){count, all->dimension, count, MIS_NEW(&ratios->arena, double, size),
                     all->anchored != NULL ? MIS_NEW(&ratios->arena, mis_anchored, size) : NULL};
    for (size_t k = 0; k < size && !ratios->arena.failed; k++) {
        const size_t from = k / count * all->stride + ratios->nodes[k % count];
        points->x[k] = all->x[from];
        if (points->anchored != NULL) {
            points->anchored[k] = all->anchored[from];
        }
    }
}

static mis_status open_divisors(mis_ratio_table *ratios, mis_error *error)
{
    const mis_allocation *allocation = ratios->design->allocation;
    const mis_points *points = mis_table_points(ratios->table);
    const bool placed =
        points->x != NULL && points->dimension == ratios->design->problem->dimension;
    if (allocation->weighting.uses_x && !placed) {
        return MIS_FAIL(error, MIS_UNSUPPORTED, "the formula of %s uses x, which this table lacks",
                        ratios->design->name);
    }
    if (allocation->weighting.uses_x) {
        gather_points(ratios, points);
    }
    double *log_psi = MIS_NEW(&ratios->arena, double, ratios->node_count);
    ratios->divisors = mis_divisors_create(&ratios->arena, allocation, ratios->node_count);
    if (ratios->arena.failed) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t n = 0; n < ratios->node_count; n++) {
        log_psi[n] = ratios->table->log_psi[ratios->nodes[n]];
    }
    ratios->densities =
        (mis_log_densities){row_for_divisors, ratios->node_count, log_psi, &ratios->points};
    mis_divisors_start(ratios->divisors, &ratios->densities);
    ratios->noise *= 1 + fmax(fabs(allocation->weighting.degree), 1);
    return MIS_OK;
}

/* Or by something of psi's size, as the power heuristic does wherever a term has any weight. */
static bool divides_by_psi(const mis_design *design)
{
    if (design->kind == MIS_DESIGN_FORMULA) {
        const mis_weighting *weighting = &design->allocation->weighting;
        return mis_weighting_is_power(weighting) && weighting->degree >= 1 &&
               !design->allocation->by_counts &&
               design->allocation->support.count == design->all.count;
    }
    return design->kind == MIS_DESIGN_PARTS && design->part_count == 1 &&
           mis_subset_is_full(design->parts);
}

/* Under the weights q^b, a technique's p-th moment holds q^(1 - p + b p). Where that power is 0, as
 * for the variance under sqrt(q), the technique counts however small its q. A log q of -1e20 would
 * then have to cancel, which it cannot do in doubles, and any tiny ratio serves as well. */
static bool own_density_cancels(const mis_design *design, uint32_t power)
{
    if (design->kind != MIS_DESIGN_FORMULA || power < 2) {
        return false;
    }
    const mis_allocation *allocation = design->allocation;
    const mis_weighting *weighting = &allocation->weighting;
    bool cancels = weighting->scheme->weighting == MIS_WEIGH_HEURISTIC && !allocation->by_counts &&
                   allocation->support.count == design->all.count;
    for (size_t k = 0; k < weighting->formula_count; k++) {
        const mis_technique_formula *formula = &weighting->formulas[k];
        cancels = cancels && formula->monomial && formula->q_power * power == power - 1;
    }
    return cancels;
}

mis_status mis_ratio_table_create(const mis_table *table, const mis_design *design,
                                  const mis_ratio_table_options *options, mis_ratio_table *ratios,
                                  mis_error *error)
{
    const bool by_psi = divides_by_psi(design);
    *ratios = (mis_ratio_table){.table = table,
                                .design = design,
                                .noise = (by_psi ? table->psi_noise : table->noise) + OWN_NOISE,
                                .floor = by_psi ? table->psi_floor : table->floor,
                                .unseen = 4 * (by_psi ? table->psi_left_out : table->left_out)};
    ratios->least_log_r = own_density_cancels(design, options->power) ? LOG_NIL_RATIO : -INFINITY;
    mis_arena *arena = &ratios->arena;
    double **const columns[] = {&ratios->log_mass,  &ratios->log_f,    &ratios->sign,
                                &ratios->log_drawn, &ratios->log_term, &ratios->table_row,
                                &ratios->row,       &ratios->log_phi,  &ratios->inverse_phi,
                                &ratios->shares};
    for (size_t c = 0; c < MIS_COUNT(columns); c++) {
        *columns[c] = MIS_NEW(arena, double, table->node_count + MIS_RATIO_TABLE_PADDING);
    }
    ratios->nodes = MIS_NEW(arena, size_t, table->node_count);
    ratios->faint = MIS_NEW(arena, size_t, table->node_count);
    if (!options->streamed && holds_ratios(design, table->node_count)) {
        ratios->log_r = MIS_NEW(arena, double, design->all.count * table->node_count);
        ratios->r = MIS_NEW(arena, double, design->all.count * table->node_count);
    }
    if (arena->failed) {
        return MIS_FAIL_MEMORY(error);
    }

    choose_nodes(ratios, options->negligible);
    if (options->negligible > 0 || options->bounded) {
        ratios->noise = fmin(ratios->noise, noise_where_drawn(ratios));
    }
    ratios->noise += DBL_EPSILON * fabs(ratios->log_unit);
    for (size_t n = 0; n < ratios->node_count; n++) {
        const size_t node = ratios->nodes[n];
        ratios->log_f[n] = (table->log_u[node] - ratios->log_unit) - table->log_psi[node];
        ratios->sign[n] = table->sign_u[node];
    }
    if (ratios->r != NULL) {
        for (size_t group = 0; group < design->all.count; group++) {
            read_ratios(ratios, group, ratios->log_r + group * ratios->node_count);
        }
        mis_vector_exp(design->all.count * ratios->node_count, ratios->log_r, ratios->r);
    }
    if (options->coefficients != NULL) {
        subtract_controls(ratios, options->coefficients);
    }
    return design->kind == MIS_DESIGN_FORMULA ? open_divisors(ratios, error) : MIS_OK;
}

void mis_ratio_table_clear(mis_ratio_table *ratios)
{
    mis_arena_clear(&ratios->arena);
}

static double mix_faint_node(const mis_ratio_table *ratios, const mis_pool *pool, size_t n)
{
    const double *log_ratios = ratios->log_r + n;
    double top = -INFINITY;
    for (size_t m = 0; m < pool->count; m++) {
        const double log_ratio = log_ratios[pool->groups[m] * ratios->node_count];
        top = log_ratio > top ? log_ratio : top;
    }
    double sum = 0;
    for (size_t m = 0; m < pool->count; m++) {
        const double gap = log_ratios[pool->groups[m] * ratios->node_count] - top;
        sum += gap > -50 ? (double)pool->copies[m] * exp(gap) : 0;
    }
    return top == -INFINITY ? top : top + log(sum / (double)pool->total);
}

/* In plain doubles, which saves an exponential for each member; faint nodes are done again. */
static void mix_held(mis_ratio_table *ratios, const mis_pool *pool)
{
    const size_t count = ratios->node_count;
    double *phi = ratios->inverse_phi;
    memset(phi, 0, count * sizeof *phi);
    for (size_t m = 0; m < pool->count; m++) {
        const double proportion = (double)pool->copies[m] / (double)pool->total;
        const double *r = ratios->r + pool->groups[m] * count;
#pragma omp simd
        for (size_t n = 0; n < count; n++) {
            phi[n] += proportion * r[n];
        }
    }
    size_t left = 0; /* counted first, since mostly there are none */
#pragma omp simd reduction(+ : left)
    for (size_t n = 0; n < count; n++) {
        left += phi[n] < FAINT;
    }
    ratios->faint_count = 0;
    for (size_t n = 0; ratios->faint_count < left; n++) {
        if (phi[n] < FAINT) {
            ratios->faint[ratios->faint_count++] = n;
            phi[n] = 1;
        }
    }
    mis_vector_log(count, phi, ratios->log_phi);
#pragma omp simd
    for (size_t n = 0; n < count; n++) {
        ratios->inverse_phi[n] = 1 / phi[n];
    }
    for (size_t f = 0; f < ratios->faint_count; f++) {
        ratios->log_phi[ratios->faint[f]] = mix_faint_node(ratios, pool, ratios->faint[f]);
    }
}

static void mix_streamed(mis_ratio_table *ratios, const mis_pool *pool)
{
    const bool whole =
        pool->count == ratios->design->all.count && pool->copies == ratios->design->all.copies;
    for (size_t n = 0; n < ratios->node_count; n++) {
        ratios->log_phi[n] = whole ? 0 : -INFINITY;
    }
    for (size_t m = 0; m < pool->count && !whole; m++) {
        const double log_proportion = log((double)pool->copies[m] / (double)pool->total);
        const double *log_ratios = mis_ratio_table_row(ratios, pool->groups[m]);
        for (size_t n = 0; n < ratios->node_count; n++) {
            ratios->row[n] = log_ratios[n] + log_proportion;
        }
        mis_vector_log_add(ratios->node_count, ratios->log_phi, ratios->row, ratios->log_phi);
    }
}

/* Where u is zero, so is the term, whatever the formula gives. */
static void divide_by_formula(mis_ratio_table *ratios, const mis_weighing *weighing)
{
    double *log_phi = ratios->log_phi;
    mis_divisors_find(ratios->divisors, weighing, log_phi);
    for (size_t n = 0; n < ratios->node_count; n++) {
        if (isnan(log_phi[n]) && ratios->log_f[n] > -INFINITY && ratios->fault.status == MIS_OK) {
            const mis_points *all = mis_table_points(ratios->table);
            const mis_points at =
                all->x != NULL ? mis_points_range(all, ratios->nodes[n], 1) : (mis_points){0};
            mis_divisors_refuse(ratios->divisors, n, &at, &ratios->fault);
        }
        log_phi[n] = isnan(log_phi[n]) ? INFINITY : log_phi[n];
    }
}

MIS_EACH_WIDTH void mis_ratio_table_weigh(mis_ratio_table *ratios, const mis_weighing *weighing)
{
    const mis_pool *mixture = weighing->mixture;
    const bool mixed = mixture != NULL && mixture->count > 1;
    if (mixture == NULL) {
        divide_by_formula(ratios, weighing);
    } else if (mixed && ratios->r != NULL) {
        mix_held(ratios, mixture);
    } else if (mixed) {
        mix_streamed(ratios, mixture);
    }
    ratios->drawn_alone = weighing->drawn->count == 1;
    const double *drawn = ratios->drawn_alone
                              ? mis_ratio_table_row(ratios, weighing->drawn->groups[0])
                              : ratios->log_phi;
    const double *log_phi = mixed || mixture == NULL ? ratios->log_phi : drawn;
#pragma omp simd
    for (size_t n = 0; n < ratios->node_count; n++) {
        const double log_term = ratios->log_f[n] - log_phi[n];
        ratios->log_drawn[n] = ratios->log_mass[n] + drawn[n];
        ratios->log_term[n] = drawn[n] > -INFINITY ? log_term : -INFINITY;
    }
}

static double log_share(double log_ratio, double log_phi)
{
    return log_ratio == -INFINITY ? log_ratio : log_ratio - log_phi;
}

MIS_EACH_WIDTH const double *mis_ratio_table_shares(mis_ratio_table *ratios, size_t group)
{
    const size_t count = ratios->node_count;
    double *shares = ratios->shares;
    if (ratios->drawn_alone) {
#pragma omp simd
        for (size_t n = 0; n < count; n++) {
            shares[n] = 1;
        }
        return shares;
    }
    const double *log_ratios = mis_ratio_table_row(ratios, group);
    if (ratios->r == NULL) {
        for (size_t n = 0; n < count; n++) {
            shares[n] = log_share(log_ratios[n], ratios->log_phi[n]);
        }
        mis_vector_exp(count, shares, shares);
        return shares;
    }
    const double *r = ratios->r + group * count;
#pragma omp simd
    for (size_t n = 0; n < count; n++) {
        shares[n] = r[n] * ratios->inverse_phi[n];
    }
    for (size_t f = 0; f < ratios->faint_count; f++) {
        const size_t n = ratios->faint[f];
        const double exponent = log_share(log_ratios[n], ratios->log_phi[n]);
        shares[n] = exponent > log(DBL_MIN) ? exp(exponent) : 0;
    }
    return shares;
}
