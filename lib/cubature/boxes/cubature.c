#include "base/loop.h"
#include "cubature/boxes/region.h"

#include <stdlib.h>

/* In two and in three dimensions. The work is in operations on Taylor models, of which a thread
 * does some twenty million in a second. */
static const uint64_t MAX_WORK[] = {100000000, 300000000};
static const size_t MAX_REGIONS[] = {100000, 250000};

/* In one round an integrand refines this many regions and this share of all, at most. None has an
 * error below exp(-WINDOW) times its largest finite one, as it may prove negligible. */
static const size_t ROUND_REGIONS = 32;
static const size_t ROUND_SHARE = 8;
static const double WINDOW = 12;

/* A bound of exp(this) times the integral will not prove negligible, whatever the others are. */
static const double VAST = 200;

static void append(mis_cubature *cubature, mis_region *list)
{
    for (; list != NULL; list = list->next) {
        mis_region **grown =
            MIS_GROW(&cubature->arena, mis_region *, cubature->regions, cubature->count);
        if (grown != NULL) {
            grown[cubature->count++] = list;
            cubature->regions = grown;
        }
    }
}

static mis_status open_worker(const mis_cubature *cubature, mis_region_worker *worker,
                              mis_error *error)
{
    const mis_compiled_set *compiled = &cubature->compiled;
    worker->bounds = MIS_NEW(&worker->arena, mis_integrand_bound, compiled->integrand_count);
    worker->sums = MIS_NEW(&worker->arena, mis_patch_sum, compiled->integrand_count);
    if (!mis_box_enclosure_open(&worker->arena, compiled->bounds, &worker->enclosure)) {
        return MIS_FAIL_MEMORY(error);
    }
    return mis_patch_rule_open(&worker->arena, compiled, &cubature->rules, &worker->rule, error);
}

static mis_status start(mis_cubature *cubature, const mis_integrand_set *set,
                        const mis_monitored_integrand *integrands, size_t count, mis_error *error)
{
    const mis_frame frame = mis_frame_whitened(&(mis_builder){.arena = &cubature->arena}, set);
    MIS_TRY(mis_integrand_set_compile(&cubature->arena, set, &frame, integrands, count,
                                      &cubature->compiled, error));
    mis_rules_load(&cubature->rules);
    cubature->totals = MIS_NEW(&cubature->arena, mis_region_total, count);
    cubature->workers = MIS_NEW(&cubature->arena, mis_region_worker, mis_loop_workers());
    cubature->truncations = MIS_NEW(&cubature->arena, mis_truncation, count);
    if (cubature->arena.failed) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t c = 0; c < count; c++) {
        cubature->truncations[c].depth = INFINITY;
    }
    cubature->worker_count = mis_loop_workers();
    for (size_t k = 0; k < cubature->worker_count; k++) {
        MIS_TRY(open_worker(cubature, &cubature->workers[k], error));
    }
    mis_box boxes[MIS_COVERING_BOXES];
    mis_region *list = NULL;
    for (size_t k = mis_boxes_cover(set->dimension, frame.domain, MIS_CUBATURE_REACH, boxes);
         k-- > 0;) {
        MIS_TRY(mis_region_add_box(cubature, cubature->workers, &boxes[k], &list, error));
    }
    append(cubature, list);
    return cubature->arena.failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

mis_status mis_cubature_create(const mis_integrand_set *set,
                               const mis_monitored_integrand *integrands, size_t count,
                               mis_cubature **result, mis_error *error)
{
    *result = NULL;
    if (set->dimension < 2) {
        return MIS_OK;
    }
    mis_cubature *cubature = calloc(1, sizeof *cubature);
    if (cubature == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    const mis_status status = start(cubature, set, integrands, count, error);
    if (status != MIS_OK) {
        mis_cubature_free(cubature);
        return status == MIS_UNSUPPORTED ? MIS_OK : status;
    }
    *result = cubature;
    return MIS_OK;
}

void mis_cubature_free(mis_cubature *cubature)
{
    if (cubature != NULL) {
        for (size_t k = 0; k < cubature->worker_count; k++) {
            mis_arena_clear(&cubature->workers[k].arena);
        }
        mis_arena_clear(&cubature->arena);
        free(cubature);
    }
}

/* Drops the regions that have been replaced, with their patches, and adds up the rest. */
static void take_stock(mis_cubature *cubature)
{
    size_t kept = 0;
    for (size_t k = 0; k < cubature->count; k++) {
        mis_region *region = cubature->regions[k];
        if (region->kind != MIS_REGION_REPLACED &&
            (region->box_region == NULL || region->box_region->kind != MIS_REGION_REPLACED)) {
            region->chosen_by = 0;
            cubature->regions[kept++] = region;
        }
    }
    cubature->count = kept;
    for (size_t c = 0; c < cubature->compiled.integrand_count; c++) {
        cubature->totals[c] = mis_cubature_total(cubature, c);
    }
}

typedef struct {
    double log_error;
    size_t index;
} candidate;

/* The largest error first, and of equal ones the oldest. */
static int by_error(const void *a, const void *b)
{
    const candidate *first = a;
    const candidate *second = b;
    if (first->log_error != second->log_error) {
        return first->log_error > second->log_error ? -1 : 1;
    }
    return (first->index > second->index) - (first->index < second->index);
}

/* Marks the regions with the largest errors, until the rest would meet half the tolerance. */
static void choose(mis_cubature *cubature, size_t c, candidate *candidates)
{
    const mis_region_total *total = &cubature->totals[c];
    const double log_allowed = total->log_scale + log(cubature->tolerance);
    const double log_least = log_allowed - log(4 * (double)cubature->count);
    size_t count = 0;
    for (size_t k = 0; k < cubature->count && total->log_open > log_allowed; k++) {
        const mis_region *region = cubature->regions[k];
        const double log_error =
            region->log_errors[c] + (region->kind != MIS_REGION_PATCH ? log(MIS_BOX_WEIGHT) : 0);
        if (mis_region_error_kind(cubature, region, c) < MIS_ERROR_STUCK && log_error > log_least) {
            candidates[count++] = (candidate){log_error, k};
        }
    }
    qsort(candidates, count, sizeof *candidates, by_error);
    for (double rest = 0; count > 1 && rest < 0.4;) {
        rest += exp(candidates[count - 1].log_error - log_allowed);
        count -= rest < 0.4;
    }
    size_t infinite = 0;
    while (infinite < count && candidates[infinite].log_error == INFINITY) {
        infinite++;
    }
    const size_t most = ROUND_REGIONS + cubature->count / ROUND_SHARE;
    const double top = infinite < count ? candidates[infinite].log_error : 0;
    const double least = mis_least(top - WINDOW, mis_greatest(total->log_scale, 0) + VAST);
    for (size_t k = 0; k < count; k++) {
        mis_region *region = cubature->regions[candidates[k].index];
        const bool wanted =
            k < (k < infinite ? 0 : infinite) + most && candidates[k].log_error >= least;
        region->chosen_by = wanted && region->chosen_by == 0 ? c + 1 : region->chosen_by;
        if (wanted && region->kind != MIS_REGION_PATCH) {
            mis_truncation_count(&cubature->truncations[c], region->depths.lower,
                                 candidates[k].log_error - total->log_scale);
        }
    }
}

typedef struct {
    mis_loop base;
    const mis_cubature *cubature;
    mis_region **regions;
    mis_region **lists; /* of what replaces each; null if they are only to be confirmed */
} region_loop;

static mis_status run_region(const mis_loop *loop, size_t index, size_t worker, mis_error *error)
{
    const region_loop *self = (const region_loop *)loop;
    mis_region_worker *own = &self->cubature->workers[worker];
    MIS_TRY(self->lists != NULL
                ? mis_region_refine(self->cubature, own, self->regions[index], &self->lists[index],
                                    error)
                : mis_region_confirm(self->cubature, own, self->regions[index], error));
    return own->arena.failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

/* Refines the worst regions, or confirms the patches that are new. `count` gets their number. */
static mis_status run_round(mis_cubature *cubature, bool confirms, size_t *count, mis_error *error)
{
    mis_arena scratch = {0};
    candidate *candidates = MIS_NEW(&scratch, candidate, cubature->count);
    region_loop loop = {.base = {.run = run_region},
                        .cubature = cubature,
                        .regions = MIS_NEW(&scratch, mis_region *, cubature->count),
                        .lists =
                            confirms ? NULL : MIS_NEW(&scratch, mis_region *, cubature->count)};
    for (size_t c = 0; c < cubature->compiled.integrand_count && !confirms && !scratch.failed;
         c++) {
        choose(cubature, c, candidates);
    }
    for (size_t k = 0; k < cubature->count && !scratch.failed; k++) {
        mis_region *region = cubature->regions[k];
        if (confirms ? region->kind == MIS_REGION_PATCH && !region->confirmed
                     : region->chosen_by > 0) {
            loop.regions[loop.base.count++] = region;
        }
    }
    const mis_status status =
        scratch.failed ? MIS_FAIL_MEMORY(error) : mis_loop_execute(&loop.base, error);
    for (size_t k = 0; k < loop.base.count && !confirms && status == MIS_OK; k++) {
        append(cubature, loop.lists[k]);
    }
    mis_arena_clear(&scratch);
    *count = loop.base.count;
    MIS_TRY(status);
    take_stock(cubature);
    return cubature->arena.failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

static bool is_within_budget(const mis_cubature *cubature)
{
    uint64_t work = 0;
    for (size_t k = 0; k < cubature->worker_count; k++) {
        const mis_program *values = cubature->compiled.values;
        work += cubature->workers[k].work +
                cubature->workers[k].rule.sampler.redone * values->count / values->output_count;
    }
    const size_t k = cubature->compiled.set->dimension - 2;
    return work < MAX_WORK[k] && cubature->count < MAX_REGIONS[k];
}

static mis_status check_sign(const mis_cubature *cubature, mis_error *error)
{
    mis_extremes all = cubature->workers[0].rule.sampler.monitor.extremes;
    for (size_t k = 1; k < cubature->worker_count; k++) {
        const mis_extremes *own = &cubature->workers[k].rule.sampler.monitor.extremes;
        const double positive = mis_greatest(own->positive, all.positive);
        all = own->negative > all.negative ? *own : all;
        all.positive = positive;
    }
    return mis_integrand_set_check_sign(cubature->compiled.set, &all, error);
}

/* True if any has moved. */
static bool update_truncations(mis_cubature *cubature)
{
    bool moved = false;
    for (size_t c = 0; c < cubature->compiled.integrand_count; c++) {
        const mis_region_total *total = &cubature->totals[c];
        const double log_allowed = total->log_scale + log(cubature->tolerance);
        if (mis_truncation_update(&cubature->truncations[c],
                                  (mis_truncation_errors){total->log_open - log_allowed,
                                                          total->log_beyond - log_allowed,
                                                          total->log_outer - log_allowed})) {
            cubature->totals[c] = mis_cubature_total(cubature, c);
            moved = true;
        }
    }
    return moved;
}

mis_status mis_cubature_adapt(mis_cubature *cubature, double tolerance, bool has_remainder,
                              mis_error *error)
{
    cubature->tolerance = tolerance;
    cubature->has_remainder = has_remainder;
    take_stock(cubature);
    for (size_t count = 1; count > 0 && is_within_budget(cubature);) {
        MIS_TRY(run_round(cubature, false, &count, error));
        count += update_truncations(cubature);
        cubature->workers[0].work += cubature->count * cubature->compiled.integrand_count / 4;
    }
    return check_sign(cubature, error);
}

mis_status mis_cubature_confirm(mis_cubature *cubature, mis_error *error)
{
    for (size_t count = 1; count > 0 && is_within_budget(cubature);) {
        MIS_TRY(run_round(cubature, true, &count, error));
        MIS_TRY(mis_cubature_adapt(cubature, cubature->tolerance, cubature->has_remainder, error));
    }
    return MIS_OK;
}

mis_cubature_result mis_cubature_integral(const mis_cubature *cubature, size_t integrand)
{
    const mis_region_total *total = &cubature->totals[integrand];
    mis_cubature_result result = {.integral = total->integral};
    if (mis_cubature_leaves(cubature, integrand) && result.integral.log_mass < 0) {
        result.integral.value = mis_number_from_double(1);
        result.integral.log_mass = 0;
    }
    result.left_out = mis_greatest(exp(total->log_left_out - result.integral.log_mass), 0);
    result.rounding = mis_greatest(exp(total->log_rounding - result.integral.log_mass), 0);
    if (total->log_open > total->log_scale + log(cubature->tolerance)) {
        result.integral.log_stuck = result.integral.log_error;
    }
    if (!cubature->truncations[integrand].final) {
        result.integral.log_stuck = mis_log_add(result.integral.log_stuck, total->log_beyond);
        result.integral.log_error = mis_log_add(result.integral.log_error, total->log_beyond);
    }
    return result;
}

const char *mis_cubature_evidence(const mis_cubature *cubature)
{
    for (size_t c = 0; c < cubature->compiled.integrand_count; c++) {
        if (cubature->truncations[c].final) {
            return "no enclosure bounds the far tails, which are taken to go on falling";
        }
    }
    return NULL;
}
