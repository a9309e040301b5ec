/* The nodes of a cubature's patches, and the values there. */
#include "base/loop.h"
#include "cubature/boxes/region.h"

#include <string.h>

static const size_t MAX_NODES = 12000000;

typedef struct {
    const mis_region *region;
    uint8_t orders[MIS_BOX_AXES];
    size_t first; /* of its nodes */
} tabulated_patch;

typedef struct {
    mis_loop base;
    const mis_cubature *cubature;
    tabulated_patch *patches;
    const mis_cubature_nodes *nodes;
} table_loop;

static void store(const mis_patch_sampler *sampler, size_t first, size_t count, size_t at,
                  const mis_cubature_nodes *nodes)
{
    const mis_integrand_set *set = sampler->compiled->set;
    const size_t size = count * sizeof(double);
    memcpy(nodes->log_weight + at, sampler->nodes.log_weight + first, size);
    memcpy(nodes->log_u + at, sampler->log_abs + (size_t)MIS_OUTPUT_U * MIS_BATCH, size);
    memcpy(nodes->sign_u + at, sampler->sign + (size_t)MIS_OUTPUT_U * MIS_BATCH, count);
    for (size_t k = 0; nodes->rows != NULL && k < set->groups.count; k++) {
        memcpy(nodes->rows + k * nodes->count + at,
               sampler->log_abs + (MIS_OUTPUT_GROUPS + k) * MIS_BATCH, size);
    }
    for (size_t n = 0; nodes->points.x != NULL && n < count; n++) {
        double x[MIS_BOX_AXES] = {0};
        mis_patch_sampler_point(sampler, first + n, x);
        for (size_t axis = 0; axis < set->dimension; axis++) {
            nodes->points.x[axis * nodes->count + at + n] = x[axis];
        }
    }
}

static mis_status tabulate_patch(const mis_loop *loop, size_t index, size_t worker,
                                 mis_error *error)
{
    const table_loop *self = (const table_loop *)loop;
    const tabulated_patch *patch = &self->patches[index];
    mis_patch_sampler *sampler = &self->cubature->workers[worker].rule.sampler;
    mis_chart chart;
    mis_chart_make(patch->region->box, &chart);
    MIS_TRY(mis_patch_sampler_start(sampler, &chart, &patch->region->patch, patch->orders, error));
    const size_t total = sampler->nodes.points.count;
    for (size_t first = 0; first < total; first += MIS_BATCH) {
        const size_t count = total - first < MIS_BATCH ? total - first : MIS_BATCH;
        MIS_TRY(mis_patch_sampler_evaluate(sampler, first, count, false, error));
        store(sampler, first, count, patch->first + first, self->nodes);
    }
    return MIS_OK;
}

static size_t list_patches(const mis_cubature *cubature, uint32_t level, table_loop *loop)
{
    size_t count = 0;
    for (size_t k = 0; k < cubature->count; k++) {
        if (cubature->regions[k]->kind == MIS_REGION_PATCH) {
            tabulated_patch *patch = &loop->patches[loop->base.count++];
            *patch = (tabulated_patch){cubature->regions[k], {1, 1, 1}, count};
            mis_region_orders(cubature, patch->region, level, patch->orders);
            count += (size_t)patch->orders[0] * patch->orders[1] * patch->orders[2];
        }
    }
    return count + cubature->has_remainder;
}

static mis_status allocate(const mis_integrand_set *set, size_t count, size_t most_values,
                           mis_arena *arena, mis_cubature_nodes *nodes, mis_error *error)
{
    if (count > MAX_NODES) {
        return MIS_FAIL(error, MIS_LIMIT, "the table would have more than %zu nodes", MAX_NODES);
    }
    const bool held = count * set->groups.count <= most_values;
    *nodes = (mis_cubature_nodes){
        .count = count,
        .log_weight = MIS_NEW(arena, double, count),
        .log_u = MIS_NEW(arena, double, count),
        .sign_u = MIS_NEW(arena, int8_t, count),
        .rows = held ? MIS_NEW(arena, double, count * set->groups.count) : NULL,
        .points = {count, set->dimension, count,
                   held && !set->keeps_points ? NULL
                                              : MIS_NEW(arena, double, count * set->dimension),
                   NULL}};
    return arena->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

mis_status mis_cubature_tabulate(mis_cubature *cubature, uint32_t level, size_t most_values,
                                 mis_arena *arena, mis_cubature_nodes *nodes, mis_error *error)
{
    mis_arena scratch = {0};
    table_loop loop = {.base = {.run = tabulate_patch},
                       .cubature = cubature,
                       .patches = MIS_NEW(&scratch, tabulated_patch, cubature->count),
                       .nodes = nodes};
    mis_status status = loop.patches == NULL
                            ? MIS_FAIL_MEMORY(error)
                            : allocate(cubature->compiled.set, list_patches(cubature, level, &loop),
                                       most_values, arena, nodes, error);
    status = status == MIS_OK ? mis_loop_execute(&loop.base, error) : status;
    if (status == MIS_OK && cubature->has_remainder) {
        nodes->log_u[nodes->count - 1] = -INFINITY;
        nodes->sign_u[nodes->count - 1] = 1;
    }
    mis_arena_clear(&scratch);
    return status;
}
