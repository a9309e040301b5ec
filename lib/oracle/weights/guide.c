#include "oracle/weights/guide.h"

#include "base/vector.h"
#include "quad/mesh.h"

#include <math.h>
#include <string.h>

static const double MOST_WEIGHINGS = 2e4;

/* Operations for one weighing at one point, in a monitor's units. */
enum {
    WEIGHING_COST = 8
};

typedef struct {
    mis_log_densities base;
    const mis_guide_rows *rows;
} guide_densities;

static const double *row_of(mis_log_densities *self, size_t group)
{
    const mis_guide_rows *rows = ((const guide_densities *)self)->rows;
    return rows->log_q + group * rows->stride;
}

static void start(mis_scheme_guide *guide, const mis_guide_rows *rows, guide_densities *densities)
{
    *densities = (guide_densities){{row_of, rows->points->count, NULL, rows->points}, rows};
    mis_divisors_start(guide->divisors, &densities->base);
}

/* The sum over the weighings of their expected number times q |u/phi|^power. For the power 1 that
 * is often just |u|, so each technique gets a factor of its own from 1 to 2, which shows where one
 * takes over from another. */
static mis_status evaluate(mis_guide *self, const mis_guide_rows *rows, uint32_t power,
                           double *log_value, mis_error *error)
{
    mis_scheme_guide *guide = (mis_scheme_guide *)self;
    const size_t count = rows->points->count;
    guide_densities densities;
    double sum[MIS_MESH_BATCH] = {0};
    double term[MIS_MESH_BATCH];
    start(guide, rows, &densities);
    for (size_t n = 0; n < count; n++) {
        log_value[n] = -INFINITY;
    }
    for (size_t w = 0; w < guide->weighing_count; w++) {
        const mis_weighing *weighing = &guide->weighings[w];
        const double *log_q =
            row_of(&densities.base, guide->allocation->group_of[weighing->technique]);
        const double log_factor =
            weighing->log_terms +
            (power == 1 ? M_LN2 * fmod((double)weighing->technique * M_SQRT2, 1) : 0);
        mis_divisors_find(guide->divisors, weighing, term);
        for (size_t n = 0; n < count; n++) {
            if (rows->log_u[n] > -INFINITY && isnan(term[n])) {
                const mis_points at = mis_points_range(rows->points, n, 1);
                return mis_divisors_refuse(guide->divisors, n, &at, error);
            }
            term[n] = rows->log_u[n] > -INFINITY
                          ? log_factor + log_q[n] + power * (rows->log_u[n] - term[n])
                          : -INFINITY;
        }
        mis_vector_sum_step(count, term, log_value, sum);
    }
    mis_vector_log(count, sum, sum);
    mis_vector_add_multiple(count, log_value, 1, sum, log_value);
    return MIS_OK;
}

static void find_margins(mis_guide *self, const mis_guide_rows *rows, double *margins)
{
    mis_scheme_guide *guide = (mis_scheme_guide *)self;
    guide_densities densities;
    start(guide, rows, &densities);
    for (size_t w = 0; w < guide->weighing_count; w++) {
        const mis_weighing *weighing = &guide->weighings[w];
        mis_divisors_margins(guide->divisors, weighing, margins);
        margins +=
            rows->points->count * mis_divisors_switch_count(guide->allocation, weighing->technique);
    }
}

typedef struct {
    mis_algebra base;
    mis_arena *arena;
    mis_scheme_guide *guide;
} weighing_recorder;

static const mis_pool *copy_pool(mis_arena *arena, const mis_pool *pool)
{
    mis_pool *copy = MIS_NEW(arena, mis_pool, 1);
    mis_pool made = mis_pool_create(arena, pool->count);
    for (size_t m = 0; m < pool->count && !arena->failed; m++) {
        mis_pool_append(&made, pool->groups[m], pool->copies[m]);
        *copy = made;
    }
    return copy;
}

static void record(mis_algebra *algebra, const mis_weighing *weighing)
{
    weighing_recorder *recorder = (weighing_recorder *)algebra;
    mis_scheme_guide *guide = recorder->guide;
    mis_weighing *kept = &guide->weighings[guide->weighing_count++];
    *kept = *weighing;
    kept->drawn = NULL;
    if (weighing->counts != NULL) {
        const bool same = guide->weighing_count > 1 && kept[-1].vector == weighing->vector;
        kept->counts = same ? kept[-1].counts : copy_pool(recorder->arena, weighing->counts);
    }
    guide->base.switch_count += mis_divisors_switch_count(guide->allocation, weighing->technique);
}

static void list_parts(mis_arena *arena, const mis_weighting *weighting, mis_guide *guide)
{
    const mis_density **parts = NULL;
    for (size_t t = 0; t < weighting->formula_count; t++) {
        const mis_technique_formula *formula = &weighting->formulas[t];
        for (size_t part = 0; part < formula->part_count && !arena->failed; part++) {
            const mis_technique_formula *before = t > 0 ? formula - 1 : NULL;
            if (before != NULL && part < before->part_count &&
                before->parts[part]->key == formula->parts[part]->key) {
                continue;
            }
            parts = MIS_GROW(arena, const mis_density *, parts, guide->function_count);
            if (parts != NULL) {
                parts[guide->function_count++] = formula->parts[part];
            }
        }
    }
    guide->functions = parts;
}

mis_status mis_scheme_guide_create(mis_arena *arena, const mis_design *design,
                                   mis_scheme_guide **guide, mis_error *error)
{
    const mis_allocation *allocation = design->allocation;
    const mis_weighting *weighting = &allocation->weighting;
    const double weighings = mis_walk_measure(design, true).weighings;
    *guide = NULL;
    if (weighings > MOST_WEIGHINGS) {
        return MIS_OK;
    }
    mis_scheme_guide *made = MIS_NEW(arena, mis_scheme_guide, 1);
    if (made == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    *made = (mis_scheme_guide){
        {.name = mis_arena_format(arena, "the terms of %s", design->name),
         .needs_place = weighting->uses_x || !mis_weighting_is_scale_free(weighting),
         .evaluate = evaluate,
         .tie = MIS_TIE,
         .margins = find_margins},
        allocation,
        .weighings = MIS_NEW(arena, mis_weighing, (size_t)weighings),
        .divisors = mis_divisors_create(arena, allocation, MIS_MESH_BATCH)};
    weighing_recorder recorder = {{record, NULL, false}, arena, made};
    list_parts(arena, weighting, &made->base);
    MIS_TRY(arena->failed ? MIS_FAIL_MEMORY(error) : mis_walk(design, true, &recorder.base, error));
    made->base.cost = WEIGHING_COST * made->weighing_count;
    *guide = made;
    return arena->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}
