#include "cubature/monitor.h"

#include "base/vector.h"

#include <math.h>
#include <string.h>

mis_monitored_integrand mis_monitored_ratio(uint32_t power, const mis_mixture_of *mixture)
{
    return power > 1 ? (mis_monitored_integrand){.kind = MIS_INTEGRAND_RATIOS,
                                                 .power = power,
                                                 .mixture_count = 1,
                                                 .mixtures = mixture}
                     : (mis_monitored_integrand){.kind = MIS_INTEGRAND_U};
}

bool mis_monitored_needs_psi(const mis_monitored_integrand *integrand)
{
    return integrand->kind != MIS_INTEGRAND_U && integrand->kind != MIS_INTEGRAND_DENSITY &&
           integrand->kind != MIS_INTEGRAND_RATIOS;
}

mis_status mis_monitor_open(mis_arena *arena, const mis_integrand_set *set,
                            const mis_monitored_integrand *integrands, size_t count,
                            mis_monitor *monitor, mis_error *error)
{
    const size_t groups = set->groups.count;
    *monitor = (mis_monitor){.set = set,
                             .integrands = integrands,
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
    for (const mis_monitored_integrand *integrand = integrands; integrand < integrands + count;
         integrand++) {
        monitor->needs_psi |= mis_monitored_needs_psi(integrand);
        if (integrand->kind == MIS_INTEGRAND_GUIDED) {
            monitor->guide = integrand->guide;
            monitor->cost += integrand->guide->cost;
        }
        if (integrand->kind == MIS_INTEGRAND_DENSITY) {
            monitor->needed[integrand->group] = true;
        }
        for (size_t m = 0; integrand->sum == NULL && m < integrand->mixture_count; m++) {
            for (size_t k = 0; k < integrand->mixtures[m].count; k++) {
                monitor->needed[integrand->mixtures[m].groups[k]] = true;
                monitor->cost++;
            }
        }
    }
    for (size_t k = 0; k < groups; k++) {
        if (monitor->needed[k] || (monitor->needs_psi && set->psi == NULL)) {
            monitor->direct[monitor->direct_count++] = k;
            monitor->cost += 2;
        }
        monitor->needed[k] |= monitor->needs_psi;
        monitor->log_shares[k] = log((double)set->groups.sizes[k] / (double)set->proposal_count);
    }
    return MIS_OK;
}

static const double *row_of(const mis_monitor_rows *rows, size_t group)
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

static void evaluate_sum(mis_monitor *monitor, const mis_power_sum *sum, const mis_points *points,
                         double *log_sum)
{
    monitor->sum_work += 2 * (double)mis_power_sum_evaluate(sum, points, log_sum);
}

static void find_psi(mis_monitor *monitor, const mis_monitor_rows *rows, double *log_psi)
{
    if (monitor->set->psi != NULL) {
        evaluate_sum(monitor, monitor->set->psi, rows->points, log_psi);
        return;
    }
    running_sum psi;
    sum_clear(MIS_BATCH, &psi);
    for (size_t k = 0; k < monitor->set->groups.count; k++) {
        for (size_t n = 0; n < rows->count; n++) {
            log_psi[n] = row_of(rows, k)[n] + monitor->log_shares[k];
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
static void centre(const mis_monitor_rows *rows, mis_number mean, const double *log_psi,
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

static void sum_ratios(const mis_monitor_rows *rows, const mis_monitored_integrand *integrand,
                       double *result)
{
    const size_t count = rows->count;
    running_sum total;
    sum_clear(integrand->mixture_count != 1 ? count : 0, &total);
    for (size_t m = 0; m < integrand->mixture_count; m++) {
        const mis_mixture_of *mixture = &integrand->mixtures[m];
        const double *log_m = row_of(rows, mixture->groups[0]);
        for (size_t k = 1; k < mixture->count; k++, log_m = result) {
            mis_vector_log_add(count, log_m, row_of(rows, mixture->groups[k]), result);
        }
        ratio(count, integrand->power, rows->log_u, log_m, result);
        if (integrand->mixture_count == 1) {
            return;
        }
        mis_vector_sum_step(count, result, total.log_scale, total.sum);
    }
    sum_finish(count, &total, result);
}

void mis_monitor_combine(mis_monitor *monitor, const mis_monitor_rows *rows, double *log_abs,
                         int8_t *sign)
{
    const size_t count = rows->count;
    const double *log_u = rows->log_u;
    double log_psi[MIS_BATCH];
    if (monitor->needs_psi) {
        find_psi(monitor, rows, log_psi);
    } else {
        memset(log_psi, 0, count * sizeof *log_psi);
    }
    for (size_t c = 0; c < monitor->count; c++) {
        const mis_monitored_integrand *integrand = &monitor->integrands[c];
        const double *log_q = row_of(rows, integrand->group);
        double *result = log_abs + c * count;
        switch (integrand->kind) {
        case MIS_INTEGRAND_U:
            memcpy(result, log_u, count * sizeof *result);
            memcpy(sign + c * count, rows->sign_u, count);
            break;
        case MIS_INTEGRAND_PSI:
        case MIS_INTEGRAND_DENSITY:
            memcpy(result, integrand->kind == MIS_INTEGRAND_PSI ? log_psi : log_q,
                   count * sizeof *result);
            break;
        case MIS_INTEGRAND_PSI_RATIO:
            ratio(count, integrand->power, log_u, log_psi, result);
            break;
        case MIS_INTEGRAND_CENTRED:
            centre(rows, integrand->mean, log_psi, result);
            break;
        case MIS_INTEGRAND_SHARE:
            mis_vector_log_add(count, log_q, log_psi, result);
            for (size_t n = 0; n < count; n++) {
                result[n] = log_u[n] + (log_psi[n] > -INFINITY ? result[n] - log_psi[n] : 0);
            }
            memcpy(sign + c * count, rows->sign_u, count);
            break;
        case MIS_INTEGRAND_GUIDED:
            for (size_t n = 0; n < count; n++) {
                result[n] = -INFINITY;
            }
            break;
        case MIS_INTEGRAND_RATIOS:
            if (integrand->sum != NULL) {
                evaluate_sum(monitor, integrand->sum, rows->points, result);
                mis_vector_add_multiple(count, result, integrand->power, log_u, result);
            } else {
                sum_ratios(rows, integrand, result);
            }
            break;
        }
    }
}

static void evaluate_densities(mis_monitor *monitor, const mis_points *points)
{
    for (size_t m = 0; m < monitor->direct_count; m++) {
        const size_t k = monitor->direct[m];
        double *row = monitor->rows + k * MIS_MESH_BATCH;
        mis_density_evaluate(monitor->set->groups.densities[k], points, row, NULL);
        for (size_t n = 0; n < points->count; n++) {
            row[n] = row[n] < INFINITY ? row[n] : -INFINITY;
        }
    }
}

mis_status mis_monitor_evaluate(mis_monitor *monitor, const mis_points *points, double *log_abs,
                                int8_t *sign, mis_error *error)
{
    double log_u[MIS_MESH_BATCH];
    int8_t sign_u[MIS_MESH_BATCH];
    MIS_TRY(mis_integrand_set_u(monitor->set, points, log_u, sign_u, &monitor->extremes, error));
    for (size_t n = 0; n < points->count; n++) {
        const bool outside =
            points->x[n] < monitor->window.lower || points->x[n] > monitor->window.upper;
        log_u[n] = outside ? -INFINITY : log_u[n];
    }
    evaluate_densities(monitor, points);
    const mis_monitor_rows rows = {points->count, log_u,          sign_u,
                                   monitor->rows, MIS_MESH_BATCH, points};
    mis_monitor_combine(monitor, &rows, log_abs, sign);
    mis_guide *guide = monitor->without_guide ? NULL : monitor->guide;
    for (size_t c = 0; guide != NULL && c < monitor->count; c++) {
        if (monitor->integrands[c].kind == MIS_INTEGRAND_GUIDED) {
            const mis_guide_rows own = {points, log_u, monitor->rows, MIS_MESH_BATCH};
            MIS_TRY(guide->evaluate(guide, &own, monitor->integrands[c].guide_power,
                                    log_abs + c * points->count, error));
        }
    }
    return MIS_OK;
}

void mis_monitor_margins(mis_monitor *monitor, const mis_points *points, double *margins)
{
    evaluate_densities(monitor, points);
    monitor->guide->margins(
        monitor->guide, &(mis_guide_rows){points, NULL, monitor->rows, MIS_MESH_BATCH}, margins);
}

const char *mis_ratio_name(mis_arena *arena, uint32_t power)
{
    return power <= 2 ? "u^2/q" : mis_arena_format(arena, "u^%u/q^%u", power, power - 1);
}

const char *mis_monitored_name(mis_arena *arena, const mis_integrand_set *set,
                               const mis_monitored_integrand *integrand)
{
    const char *quotient = mis_ratio_name(arena, integrand->power);
    switch (integrand->kind) {
    case MIS_INTEGRAND_U:
    case MIS_INTEGRAND_SHARE:
        return "u";
    case MIS_INTEGRAND_PSI:
        return "the mixture of all the proposals";
    case MIS_INTEGRAND_PSI_RATIO:
    case MIS_INTEGRAND_CENTRED:
        return mis_arena_format(arena, "%s for the mixture of all the proposals", quotient);
    case MIS_INTEGRAND_DENSITY:
        return mis_mixture_name(arena, set, (mis_mixture_of){1, &integrand->group});
    case MIS_INTEGRAND_GUIDED:
        return integrand->guide->name;
    case MIS_INTEGRAND_RATIOS:
        break;
    }
    return mis_arena_format(arena, "%s for %s", quotient,
                            integrand->mixture_count > 1
                                ? "some of the proposals"
                                : mis_mixture_name(arena, set, integrand->mixtures[0]));
}
