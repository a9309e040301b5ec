/* Overlapping proposals are nearly dependent, and the normal equations would square that. So this
 * is modified Gram-Schmidt with pivoting, on the columns q_k sqrt(weight/psi). It needs no more
 * than the rows' own accuracy, which matters where u/psi is huge at nodes of tiny mass. */
#include "oracle/numeric/optimal.h"

#include "base/vector.h"
#include "oracle/numeric/ratio_table.h"

#include <gsl/gsl_cblas.h>
#include <math.h>

static const double MOST_WORK = 2e10;
static const double MOST_ENTRIES = 6e7;

/* What is left of a column counts as nothing below so many times the noise. */
static const double NOISE_MARGIN = 100;

/* A fall by this factor, straight to nothing, is taken for exact dependence. */
static const double CLEAR_GAP = 1e5;

/* Stopping here keeps the coefficients small enough for terms to be computed accurately. */
static const double CAUTIOUS_PIVOT = 1e-4;

typedef struct {
    mis_ratio_table ratios;
    double least_pivot;
    size_t count;
    int32_t rows;
    double *columns; /* of length 1 at first; the integrand's is the last */
    double *lengths; /* that they had */
    double log_scale;
    double *triangle; /* row j: each column's component along direction j */
    size_t *pivots;
    size_t rank;
    bool rank_unknown; /* columns were dropped that may be independent */
    double *weights;   /* of the columns of length 1 */
    double residual;
} fit;

static double *column(const fit *f, size_t index)
{
    return f->columns + index * (size_t)f->rows;
}

static double length_of(const fit *f, size_t index)
{
    return sqrt(cblas_ddot(f->rows, column(f, index), 1, column(f, index), 1));
}

static void fill_columns(fit *f)
{
    const mis_ratio_table *ratios = &f->ratios;
    double top = -INFINITY;
    for (size_t n = 0; n < ratios->node_count; n++) {
        top = fmax(top, ratios->log_mass[n] / 2 + ratios->log_f[n]);
    }
    f->log_scale = top > -INFINITY ? top : 0;
    for (size_t k = 0; k <= f->count; k++) {
        const bool last = k == f->count;
        const double *logs = last ? ratios->log_f : mis_ratio_table_row(&f->ratios, k);
        double *entries = column(f, k);
        for (size_t n = 0; n < ratios->node_count; n++) {
            entries[n] = ratios->log_mass[n] / 2 + logs[n] - (last ? f->log_scale : 0);
        }
        mis_vector_exp(ratios->node_count, entries, entries);
        for (size_t n = 0; n < ratios->node_count && last; n++) {
            entries[n] *= ratios->sign[n];
        }
        f->lengths[k] = length_of(f, k);
        if (!last) {
            cblas_dscal(f->rows, 1 / f->lengths[k], entries, 1);
        }
        f->pivots[k] = k;
    }
}

/* Brings the longest of the remaining columns forward, and returns its length. */
static double pivot(fit *f)
{
    size_t best = f->rank;
    double longest = 0;
    for (size_t j = f->rank; j < f->count; j++) {
        const double length = length_of(f, f->pivots[j]);
        if (length > longest) {
            longest = length;
            best = j;
        }
    }
    const size_t chosen = f->pivots[best];
    f->pivots[best] = f->pivots[f->rank];
    f->pivots[f->rank] = chosen;
    return longest;
}

static void factorise(fit *f)
{
    const double nothing = fmax(NOISE_MARGIN * f->ratios.noise, f->least_pivot);
    double previous = 1;
    for (; f->rank < f->count; f->rank++) {
        const double length = pivot(f);
        if (length <= nothing) {
            f->rank_unknown = previous < CLEAR_GAP * nothing;
            return;
        }
        double *direction = column(f, f->pivots[f->rank]);
        double *components = f->triangle + f->rank * (f->count + 1);
        cblas_dscal(f->rows, 1 / length, direction, 1);
        components[f->pivots[f->rank]] = length;
        for (size_t j = f->rank + 1; j <= f->count; j++) {
            const size_t k = f->pivots[j];
            components[k] = cblas_ddot(f->rows, direction, 1, column(f, k), 1);
            cblas_daxpy(f->rows, -components[k], direction, 1, column(f, k), 1);
        }
        previous = length;
    }
}

static void substitute(fit *f)
{
    for (size_t j = f->rank; j-- > 0;) {
        const double *components = f->triangle + j * (f->count + 1);
        double rest = components[f->count];
        for (size_t later = j + 1; later < f->rank; later++) {
            rest -= components[f->pivots[later]] * f->weights[f->pivots[later]];
        }
        f->weights[f->pivots[j]] = rest / components[f->pivots[j]];
    }
    f->residual = length_of(f, f->count);
}

/* The fit starts as zeros, but for its least pivot. It gets no weights if the work is refused.
 * Clear its ratio table afterwards in any case. */
static mis_status solve(const mis_table *table, const mis_design *design, mis_arena *reasons,
                        fit *f, const char **refusal, mis_error *error)
{
    const size_t count = design->all.count;
    const double entries = (double)(count + 1) * (double)table->node_count;
    f->count = count;
    if (entries * (double)count > MOST_WORK || entries > MOST_ENTRIES) {
        *refusal =
            entries * (double)count > MOST_WORK
                ? mis_refusal(reasons, "the least squares", entries * (double)count, MOST_WORK)
                : "out of reach: the least squares do not fit in memory";
        return MIS_OK;
    }
    const mis_ratio_table_options options = {0};
    MIS_TRY(mis_ratio_table_create(table, design, &options, &f->ratios, error));
    mis_arena *arena = &f->ratios.arena;
    f->rows = (int32_t)f->ratios.node_count;
    f->columns = MIS_NEW(arena, double, (count + 1) * f->ratios.node_count);
    f->lengths = MIS_NEW(arena, double, count + 1);
    f->triangle = MIS_NEW(arena, double, count *(count + 1));
    f->pivots = MIS_NEW(arena, size_t, count + 1);
    f->weights = MIS_NEW(arena, double, count);
    if (arena->failed) {
        return MIS_FAIL_MEMORY(error);
    }
    fill_columns(f);
    factorise(f);
    substitute(f);
    return MIS_OK;
}

static void report(const fit *f, mis_estimates *estimates)
{
    const mis_ratio_table *ratios = &f->ratios;
    const mis_number unit = mis_number_from_log(2 * (ratios->log_unit + f->log_scale) -
                                                log((double)ratios->design->all.total));
    const double whole = f->lengths[f->count];
    const double square = f->residual * f->residual;

    /* The integrand's own rounding is excused, and that which large weights magnify is not. */
    const double own = 4 * (ratios->noise + 1e-16 * fabs(f->log_scale)) * whole;
    const double magnified = ratios->noise * cblas_dasum((int32_t)f->count, f->weights, 1);
    /* With about as many columns as nodes, the fit says nothing of what lies between them. */
    const bool overfitted = 3 * f->rank > 2 * ratios->node_count;
    const double shared_error = overfitted ? whole * whole
                                           : magnified * (2 * f->residual + magnified) +
                                                 square * (f->rank_unknown ? 1 : 2 * ratios->floor);
    estimates->items[0] =
        (mis_estimate){.value = mis_number_scale(unit, square),
                       .scale = mis_number_scale(unit, fmax(square, 1e-12 * whole * whole)),
                       .rounding = mis_number_scale(unit, own * (2 * f->residual + own) +
                                                              ratios->unseen * whole * whole),
                       .shared_error = mis_number_scale(unit, shared_error)};
    estimates->cause = "the proposals are too nearly dependent for the least variance to be found";
}

mis_status mis_optimal_read_variance(const mis_functional *functional, const mis_table *table,
                                     mis_estimates *estimates, mis_error *error)
{
    fit f = {0};
    const mis_status status =
        solve(table, functional->design, functional->arena, &f, &estimates->refusal, error);
    if (status == MIS_OK && f.weights != NULL) {
        report(&f, estimates);
    }
    mis_ratio_table_clear(&f.ratios);
    return status;
}

mis_status mis_optimal_coefficients(const mis_table *table, const mis_design *design, bool cautious,
                                    mis_arena *arena, const mis_number **coefficients,
                                    const char **reason, mis_error *error)
{
    mis_number *found = MIS_NEW(arena, mis_number, design->all.total);
    if (found == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    fit f = {.least_pivot = cautious ? CAUTIOUS_PIVOT : 0};
    *reason = NULL;
    const mis_status status = solve(table, design, arena, &f, reason, error);
    if (status == MIS_OK && f.weights != NULL) {
        const mis_number unit = mis_number_from_log(f.ratios.log_unit + f.log_scale);
        for (size_t k = 0; k < design->all.total; k++) {
            const size_t group = design->group_of[k];
            found[k] = mis_number_scale(unit, f.weights[group] / f.lengths[group] /
                                                  (double)design->all.copies[group]);
        }
        *coefficients = found;
    }
    mis_ratio_table_clear(&f.ratios);
    return status;
}
