#include "oracle/survey/mesh/watch.h"

#include "base/vector.h"

#include <math.h>
#include <string.h>

mis_watch mis_watch_ratio(uint32_t power, const mis_mixture_of *mixture)
{
    return power > 1 ? (mis_watch){.kind = MIS_WATCH_RATIOS,
                                   .power = power,
                                   .mixture_count = 1,
                                   .mixtures = mixture}
                     : (mis_watch){.kind = MIS_WATCH_U};
}

bool mis_watch_needs_psi(const mis_watch *watch)
{
    return watch->kind != MIS_WATCH_U && watch->kind != MIS_WATCH_DENSITY &&
           watch->kind != MIS_WATCH_RATIOS;
}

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
                             .extremes = {.positive = -INFINITY, .negative = -INFINITY},
                             .window = {-INFINITY, INFINITY}};
    if (arena->failed) {
        return MIS_FAIL_MEMORY(error);
    }
    for (const mis_watch *watch = watches; watch < watches + count; watch++) {
        watcher->needs_psi |= mis_watch_needs_psi(watch);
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

static const double *row_of(const mis_watch_rows *rows, size_t group)
{
    return rows->log_q + group * rows->stride;
}

/* A sum of exponentials for each point, as mis_vector_sum_step keeps it. */
typedef struct {
    double log_scale[MIS_BATCH];
    double sum[MIS_BATCH];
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

static void find_psi(mis_watcher *watcher, const mis_watch_rows *rows, double *log_psi)
{
    if (watcher->scene->psi != NULL) {
        evaluate_sum(watcher, watcher->scene->psi, rows->points, log_psi);
        return;
    }
    running_sum psi;
    sum_clear(MIS_BATCH, &psi);
    for (size_t k = 0; k < watcher->scene->groups.count; k++) {
        for (size_t n = 0; n < rows->count; n++) {
            log_psi[n] = row_of(rows, k)[n] + watcher->log_shares[k];
        }
        mis_vector_sum_step(rows->count, log_psi, psi.log_scale, psi.sum);
    }
    sum_finish(rows->count, &psi, log_psi);
}

static void ratio(size_t count, double power, const double *log_u, const double *log_m,
                  double *result)
{
    for (size_t n = 0; n < count; n++) {
        result[n] = log_m[n] > -INFINITY ? power * log_u[n] - (power - 1) * log_m[n] : -INFINITY;
    }
}

/* psi (u/psi - mean)^2, with u/psi in units of the mean. Beyond exp(40) of those, the mean is lost.
 */
static void centre(const mis_watch_rows *rows, mis_number mean, const double *log_psi,
                   double *result)
{
    double terms[MIS_BATCH];
    mis_vector_add_multiple(rows->count, rows->log_u, -1, log_psi, result);
    mis_vector_signed_exp(rows->count, result, rows->sign_u, mean.log_abs, terms);
    for (size_t n = 0; n < rows->count; n++) {
        terms[n] = fabs(terms[n] - mean.sign);
    }
    mis_vector_log(rows->count, terms, terms);
    for (size_t n = 0; n < rows->count; n++) {
        const double log_gap = result[n] - mean.log_abs > 40 ? result[n] : terms[n] + mean.log_abs;
        result[n] = log_psi[n] > -INFINITY ? log_psi[n] + 2 * log_gap : -INFINITY;
    }
}

static void sum_ratios(const mis_watch_rows *rows, const mis_watch *watch, double *result)
{
    const size_t count = rows->count;
    running_sum total;
    sum_clear(watch->mixture_count != 1 ? count : 0, &total);
    for (size_t m = 0; m < watch->mixture_count; m++) {
        const mis_mixture_of *mixture = &watch->mixtures[m];
        const double *log_m = row_of(rows, mixture->groups[0]);
        for (size_t k = 1; k < mixture->count; k++, log_m = result) {
            mis_vector_log_add(count, log_m, row_of(rows, mixture->groups[k]), result);
        }
        ratio(count, watch->power, rows->log_u, log_m, result);
        if (watch->mixture_count == 1) {
            return;
        }
        mis_vector_sum_step(count, result, total.log_scale, total.sum);
    }
    sum_finish(count, &total, result);
}

void mis_watcher_combine(mis_watcher *watcher, const mis_watch_rows *rows, double *log_abs,
                         int8_t *sign)
{
    const size_t count = rows->count;
    const double *log_u = rows->log_u;
    double log_psi[MIS_BATCH];
    if (watcher->needs_psi) {
        find_psi(watcher, rows, log_psi);
    } else {
        memset(log_psi, 0, count * sizeof *log_psi);
    }
    for (size_t c = 0; c < watcher->count; c++) {
        const mis_watch *watch = &watcher->watches[c];
        const double *log_q = row_of(rows, watch->group);
        double *result = log_abs + c * count;
        switch (watch->kind) {
        case MIS_WATCH_U:
            memcpy(result, log_u, count * sizeof *result);
            memcpy(sign + c * count, rows->sign_u, count);
            break;
        case MIS_WATCH_PSI:
        case MIS_WATCH_DENSITY:
            memcpy(result, watch->kind == MIS_WATCH_PSI ? log_psi : log_q, count * sizeof *result);
            break;
        case MIS_WATCH_PSI_RATIO:
            ratio(count, watch->power, log_u, log_psi, result);
            break;
        case MIS_WATCH_CENTRED:
            centre(rows, watch->mean, log_psi, result);
            break;
        case MIS_WATCH_SHARE:
            mis_vector_log_add(count, log_q, log_psi, result);
            for (size_t n = 0; n < count; n++) {
                result[n] = log_u[n] + (log_psi[n] > -INFINITY ? result[n] - log_psi[n] : 0);
            }
            memcpy(sign + c * count, rows->sign_u, count);
            break;
        case MIS_WATCH_RATIOS:
            if (watch->sum != NULL) {
                evaluate_sum(watcher, watch->sum, rows->points, result);
                mis_vector_add_multiple(count, result, watch->power, log_u, result);
            } else {
                sum_ratios(rows, watch, result);
            }
            break;
        }
    }
}

mis_status mis_watcher_evaluate(mis_watcher *watcher, const mis_points *points, double *log_abs,
                                int8_t *sign, mis_error *error)
{
    double log_u[MIS_MESH_BATCH];
    int8_t sign_u[MIS_MESH_BATCH];
    MIS_TRY(mis_scene_u(watcher->scene, points, log_u, sign_u, &watcher->extremes, error));
    for (size_t n = 0; n < points->count; n++) {
        const bool outside =
            points->x[n] < watcher->window.lower || points->x[n] > watcher->window.upper;
        log_u[n] = outside ? -INFINITY : log_u[n];
    }
    for (size_t m = 0; m < watcher->direct_count; m++) {
        const size_t k = watcher->direct[m];
        double *row = watcher->rows + k * MIS_MESH_BATCH;
        mis_density_evaluate(watcher->scene->groups.densities[k], points, row, NULL);
        for (size_t n = 0; n < points->count; n++) {
            row[n] = row[n] < INFINITY ? row[n] : -INFINITY;
        }
    }
    const mis_watch_rows rows = {points->count, log_u,          sign_u,
                                 watcher->rows, MIS_MESH_BATCH, points};
    mis_watcher_combine(watcher, &rows, log_abs, sign);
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
    case MIS_WATCH_CENTRED:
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
