/* The tables of a survey's parts as one table. */
#include "oracle/survey/measure.h"
#include "oracle/survey/parts.h"
#include "proposal/failing.h"

#include <math.h>
#include <string.h>

static const double MOST_VALUES = 4e7; /* nodes times groups */

typedef struct {
    mis_filled_table *filled;
    size_t groups;
    double *log_weight;
    double *log_u;
    int8_t *sign_u;
    double *log_psi;
} joined_table;

static void take_errors(mis_table *all, const mis_table *part)
{
    all->noise = fmax(all->noise, part->noise);
    all->floor = fmax(all->floor, part->floor);
    all->psi_noise = fmax(all->psi_noise, part->psi_noise);
    all->psi_floor = fmax(all->psi_floor, part->psi_floor);
    all->left_out = fmax(all->left_out, part->left_out);
    all->psi_left_out = fmax(all->psi_left_out, part->psi_left_out);
    all->evidence = all->evidence != NULL ? all->evidence : part->evidence;
}

static void copy_points(const mis_integrand_set *whole, const mis_survey_part *part,
                        const mis_table *table, size_t first, mis_points *points)
{
    const mis_points *own = mis_table_points(table);
    const size_t fixed =
        part->point != NULL ? mis_whole_axis_count(whole->whole, whole->dimension) : 0;
    if (own->x == NULL || own->dimension + fixed != whole->dimension) {
        points->x = NULL;
    }
    for (size_t axis = 0, rest = 0; points->x != NULL && axis < whole->dimension; axis++) {
        const bool is_fixed = fixed > 0 && whole->whole[axis];
        for (size_t n = 0; n < table->node_count; n++) {
            points->x[axis * points->stride + first + n] =
                is_fixed ? part->point[axis] : own->x[rest * own->stride + n];
        }
        rest += !is_fixed;
    }
}

static void copy_part(const joined_table *all, const mis_table *part, size_t first)
{
    const size_t count = part->node_count;
    if (count == 0) {
        return;
    }
    memcpy(all->log_weight + first, part->log_weight, count * sizeof(double));
    memcpy(all->log_u + first, part->log_u, count * sizeof(double));
    memcpy(all->sign_u + first, part->sign_u, count);
    memcpy(all->log_psi + first, part->log_psi, count * sizeof(double));
    for (size_t k = 0; k < all->groups; k++) {
        double *row = all->filled->rows + k * all->filled->base.node_count + first;
        memmove(row, mis_table_row(part, k, row), count * sizeof(double));
    }
    take_errors(&all->filled->base, part);
}

/* The last node has weight 1, and the probability of failing for a density. */
static void add_failures(const mis_survey *survey, const joined_table *all)
{
    const size_t count = all->filled->base.node_count;
    double psi = 0;
    for (size_t k = 0; k < all->groups; k++) {
        const double rest = 1 - mis_proposal_mass(survey->groups.densities[k]);
        all->filled->rows[k * count + count - 1] = log(rest);
        psi += rest * (double)survey->groups.sizes[k] / (double)survey->problem->proposal_count;
    }
    all->log_u[count - 1] = -INFINITY;
    all->sign_u[count - 1] = 1;
    all->log_psi[count - 1] = psi > 0 ? log(psi) : -INFINITY;
}

/* No part could check that the proposals integrate to 1. */
static mis_status check_masses(mis_survey *survey, mis_filled_table *filled, mis_error *error)
{
    mis_table *table = &filled->base;
    double worst = 0;
    for (size_t k = 0; k < survey->groups.count; k++) {
        long double mass = 0;
        for (size_t n = 0; n < table->node_count; n++) {
            mass += exp(table->log_weight[n] + filled->rows[k * table->node_count + n]);
        }
        const double off = fabs((double)mass - 1);
        if (!(off <= 2 * mis_worst_error(MIS_TABLE_AXES))) {
            return MIS_FAIL(
                error, MIS_UNSUPPORTED, "%s integrates to %.10g on the mesh, and not to 1",
                mis_mixture_name(&survey->arena, &survey->whole, (mis_mixture_of){1, &k}),
                (double)mass);
        }
        worst = fmax(worst, off);
    }
    table->floor += worst;
    table->psi_floor += worst;
    return MIS_OK;
}

static mis_status join_tables(mis_survey *survey, const mis_part_range *range,
                              const mis_table *const *tables, mis_filled_table *filled,
                              mis_error *error)
{
    mis_arena *arena = &survey->arena;
    size_t count = survey->problem->failing_draws;
    for (size_t k = 0; k < range->count; k++) {
        count += tables[k]->node_count;
    }
    if ((double)count * (double)(survey->groups.count + 4) > MOST_VALUES) {
        return MIS_FAIL(error, MIS_LIMIT, "the table would hold over %.0e values", MOST_VALUES);
    }
    const size_t dimension = survey->whole.dimension;
    const joined_table all = {filled,
                              survey->groups.count,
                              MIS_NEW(arena, double, count),
                              MIS_NEW(arena, double, count),
                              MIS_NEW(arena, int8_t, count),
                              MIS_NEW(arena, double, count)};
    *filled = (mis_filled_table){
        .base = {.node_count = count,
                 .log_weight = all.log_weight,
                 .log_u = all.log_u,
                 .sign_u = all.sign_u,
                 .log_psi = all.log_psi,
                 .evidence = range->edge != SIZE_MAX ? MIS_SLICES_EVIDENCE : NULL,
                 .survey = survey},
        .points = {count, dimension, count, MIS_NEW(arena, double, count *dimension), NULL},
        .part_count = range->count,
        .parts = tables,
        .rows = MIS_NEW(arena, double, count *all.groups)};
    if (arena->failed) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t k = 0, first = 0; k < range->count; first += tables[k++]->node_count) {
        copy_part(&all, tables[k], first);
        copy_points(&survey->whole, &survey->parts->items[k], tables[k], first, &filled->points);
    }
    if (survey->problem->failing_draws) {
        add_failures(survey, &all);
    }
    return MIS_OK;
}

/* Only the one part of a problem whose draws fail can be sampled. */
static mis_status join_replicates(mis_survey *survey, const mis_part_range *range,
                                  const mis_table *sampled, mis_filled_table *first,
                                  mis_error *error)
{
    mis_filled_table *others = MIS_NEW(&survey->arena, mis_filled_table, MIS_REPLICATES - 1);
    const mis_table **replicates = MIS_NEW(&survey->arena, const mis_table *, MIS_REPLICATES);
    if (others == NULL || replicates == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t r = 0; r < MIS_REPLICATES; r++) {
        mis_filled_table *own = r == 0 ? first : &others[r - 1];
        MIS_TRY(join_tables(survey, range, &sampled->replicates[r], own, error));
        replicates[r] = &own->base;
    }
    first->base.replicates = replicates;
    return MIS_OK;
}

static mis_status join(mis_survey *survey, const mis_part_range *range, mis_table_request request,
                       mis_filled_table *filled, mis_error *error)
{
    if (survey->parts->reason != NULL) {
        return MIS_FAIL(error, MIS_UNSUPPORTED, "%s", survey->parts->reason);
    }
    const mis_table **tables = MIS_NEW(&survey->arena, const mis_table *, range->count);
    if (tables == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t k = 0; k < range->count; k++) {
        const mis_survey_part *part = &survey->parts->items[k];
        const char *reason = NULL;
        MIS_TRY(mis_survey_own_table(part->survey, request, &tables[k], &reason, error));
        if (tables[k] == NULL) {
            return part->name != NULL
                       ? MIS_FAIL(error, MIS_UNSUPPORTED, "at %s, %s", part->name, reason)
                       : MIS_FAIL(error, MIS_UNSUPPORTED, "%s", reason);
        }
        if (tables[k]->replicates != NULL) {
            return join_replicates(survey, range, tables[k], filled, error);
        }
    }
    MIS_TRY(join_tables(survey, range, tables, filled, error));
    return check_masses(survey, filled, error);
}

mis_status mis_parts_table(mis_survey *survey, mis_table_request request, const mis_table **table,
                           const char **reason, mis_error *error)
{
    mis_part_range *range = NULL;
    MIS_TRY(mis_parts_range(survey, request.power, &range, error));
    mis_filled_table **kept = &range->tables[request.level];
    if (*kept == NULL) {
        mis_filled_table *filled = MIS_NEW(&survey->arena, mis_filled_table, 1);
        if (filled == NULL) {
            return MIS_FAIL_MEMORY(error);
        }
        mis_error failure = {0};
        const mis_status status = join(survey, range, request, filled, &failure);
        MIS_TRY(mis_survey_excuse(survey, status, &failure, &filled->reason, error));
        *kept = filled;
    }
    *reason = (*kept)->reason;
    *table = *reason == NULL ? &(*kept)->base : NULL;
    return MIS_OK;
}
