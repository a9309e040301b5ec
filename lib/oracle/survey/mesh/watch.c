#include "oracle/survey/mesh/watch.h"

#include "base/vector.h"

#include <math.h>
#include <string.h>

mis_status mis_watcher_open(mis_arena *arena, const mis_scene *scene, const mis_watch *watches,
                            size_t count, mis_watcher *watcher, mis_error *error)
{
    const size_t groups = scene->groups.count;
    *watcher = (mis_watcher){.scene = scene,
                             .watches = watches,
                             .count = count,
                             .needed = MIS_NEW(arena, bool, groups),
                             .log_shares = MIS_NEW(arena, double, groups),
                             .direct = MIS_NEW(arena, size_t, groups),
                             .rows = MIS_NEW(arena, double, groups *MIS_MESH_BATCH),
                             .cost = 4 + 2 * count,
                             .extremes = {.positive = -INFINITY, .negative = -INFINITY}};
    if (arena->failed) {
        return MIS_FAIL_MEMORY(error);
    }
    for (const mis_watch *watch = watches; watch < watches + count; watch++) {
        watcher->needs_psi |= watch->kind == MIS_WATCH_PSI || watch->kind == MIS_WATCH_PSI_RATIO ||
                              watch->kind == MIS_WATCH_SHARE;
        if (watch->kind == MIS_WATCH_DENSITY) {
            watcher->needed[watch->group] = true;
        }
        for (size_t m = 0; watch->sum == NULL && m < watch->mixture_count; m++) {
            for (size_t k = 0; k < watch->mixtures[m].count; k++) {
                watcher->needed[watch->mixtures[m].groups[k]] = true;
                watcher->cost++;
            }
        }
    }
    for (size_t k = 0; k < groups; k++) {
        if (watcher->needed[k] || (watcher->needs_psi && scene->psi == NULL)) {
            watcher->direct[watcher->direct_count++] = k;
            watcher->cost += 2;
        }
        watcher->needed[k] |= watcher->needs_psi;
        watcher->log_shares[k] =
            log((double)scene->groups.sizes[k] / (double)scene->proposal_count);
    }
    return MIS_OK;
}

static const double *row_of(const mis_watcher *watcher, size_t group)
{
    return watcher->rows + group * MIS_MESH_BATCH;
}

/* A sum of exponentials for each point, as mis_vector_sum_step keeps it. */
typedef struct {
    double log_scale[MIS_MESH_BATCH];
    double sum[MIS_MESH_BATCH];
} running_sum;

static void sum_clear(size_t count, running_sum *total)
{
    for (size_t n = 0; n < count; n++) {
        total->log_scale[n] = -INFINITY;
        total->sum[n] = 0;
    }
}

static void sum_finish(size_t count, const running_sum *total, double *log_sum)
{
    mis_vector_log(count, total->sum, log_sum);
    for (size_t n = 0; n < count; n++) {
        log_sum[n] += total->log_scale[n];
    }
}

static void evaluate_sum(mis_watcher *watcher, const mis_power_sum *sum, const mis_points *points,
                         double *log_sum)
{
    watcher->sum_work += 2 * (double)mis_power_sum_evaluate(sum, points, log_sum);
}

static void evaluate_densities(mis_watcher *watcher, const mis_points *points, double *log_psi)
{
    const mis_groups *groups = &watcher->scene->groups;
    running_sum psi;
    sum_clear(points->count, &psi);
    for (size_t m = 0; m < watcher->direct_count; m++) {
        const size_t k = watcher->direct[m];
        double *row = watcher->rows + k * MIS_MESH_BATCH;
        mis_density_evaluate(groups->densities[k], points, row, NULL);
        for (size_t n = 0; n < points->count; n++) {
            row[n] = row[n] < INFINITY ? row[n] : -INFINITY;
            log_psi[n] = row[n] + watcher->log_shares[k];
        }
        if (watcher->needs_psi && watcher->scene->psi == NULL) {
            mis_vector_sum_step(points->count, log_psi, psi.log_scale, psi.sum);
        }
    }
    if (watcher->needs_psi && watcher->scene->psi != NULL) {
        evaluate_sum(watcher, watcher->scene->psi, points, log_psi);
    } else if (watcher->needs_psi) {
        sum_finish(points->count, &psi, log_psi);
    }
}

static void ratio(size_t count, double power, const double *log_u, const double *log_m,
                  double *result)
{
    for (size_t n = 0; n < count; n++) {
        result[n] = log_m[n] > -INFINITY ? power * log_u[n] - (power - 1) * log_m[n] : -INFINITY;
    }
}

static void sum_ratios(const mis_watcher *watcher, const mis_watch *watch, size_t count,
                       const double *log_u, double *result)
{
    running_sum total;
    sum_clear(watch->mixture_count > 1 ? count : 0, &total);
    for (size_t m = 0; m < watch->mixture_count; m++) {
        const mis_mixture_of *mixture = &watch->mixtures[m];
        const double *log_m = row_of(watcher, mixture->groups[0]);
        for (size_t k = 1; k < mixture->count; k++, log_m = result) {
            mis_vector_log_add(count, log_m, row_of(watcher, mixture->groups[k]), result);
        }
        ratio(count, watch->power, log_u, log_m, result);
        if (watch->mixture_count == 1) {
            return;
        }
        mis_vector_sum_step(count, result, total.log_scale, total.sum);
    }
    sum_finish(count, &total, result);
}

mis_status mis_watcher_evaluate(mis_watcher *watcher, const mis_points *points, double *log_abs,
                                int8_t *sign, mis_error *error)
{
    const size_t count = points->count;
    double log_u[MIS_MESH_BATCH];
    double log_psi[MIS_MESH_BATCH] = {0};
    int8_t sign_u[MIS_MESH_BATCH];
    MIS_TRY(mis_scene_u(watcher->scene, points, log_u, sign_u, &watcher->extremes, error));
    evaluate_densities(watcher, points, log_psi);
    for (size_t c = 0; c < watcher->count; c++) {
        const mis_watch *watch = &watcher->watches[c];
        const double *log_q = row_of(watcher, watch->group);
        double *result = log_abs + c * count;
        switch (watch->kind) {
        case MIS_WATCH_U:
            memcpy(result, log_u, count * sizeof *result);
            memcpy(sign + c * count, sign_u, count);
            break;
        case MIS_WATCH_PSI:
        case MIS_WATCH_DENSITY:
            memcpy(result, watch->kind == MIS_WATCH_PSI ? log_psi : log_q, count * sizeof *result);
            break;
        case MIS_WATCH_PSI_RATIO:
            ratio(count, watch->power, log_u, log_psi, result);
            break;
        case MIS_WATCH_SHARE:
            mis_vector_log_add(count, log_q, log_psi, result);
            for (size_t n = 0; n < count; n++) {
                result[n] = log_u[n] + (log_psi[n] > -INFINITY ? result[n] - log_psi[n] : 0);
            }
            memcpy(sign + c * count, sign_u, count);
            break;
        case MIS_WATCH_RATIOS:
            if (watch->sum != NULL) {
                evaluate_sum(watcher, watch->sum, points, result);
                mis_vector_add_multiple(count, result, watch->power, log_u, result);
            } else {
                sum_ratios(watcher, watch, count, log_u, result);
            }
            break;
        }
    }
    return MIS_OK;
}

const char *mis_ratio_name(mis_arena *arena, uint32_t power)
{
    return power <= 2 ? "u^2/q" : mis_arena_format(arena, "u^%u/q^%u", power, power - 1);
}

const char *mis_watch_name(mis_arena *arena, const mis_scene *scene, const mis_watch *watch)
{
    const char *quotient = mis_ratio_name(arena, watch->power);
    switch (watch->kind) {
    case MIS_WATCH_U:
    case MIS_WATCH_SHARE:
        return "u";
    case MIS_WATCH_PSI:
        return "the mixture of all the proposals";
    case MIS_WATCH_PSI_RATIO:
        return mis_arena_format(arena, "%s for the mixture of all the proposals", quotient);
    case MIS_WATCH_DENSITY:
        return mis_scene_name(arena, scene, (mis_mixture_of){1, &watch->group});
    case MIS_WATCH_RATIOS:
        break;
    }
    return mis_arena_format(arena, "%s for %s", quotient,
                            watch->mixture_count > 1
                                ? "some of the proposals"
                                : mis_scene_name(arena, scene, watch->mixtures[0]));
}
