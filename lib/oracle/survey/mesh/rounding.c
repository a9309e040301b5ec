/* What the rounding in formulas may add to the integrals of a line. No finer mesh would show it. */
#include "oracle/survey/mesh/iterated_state.h"

#include "base/vector.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* A jump is measured between points so many of its uncertainties away from it. */
static const double STRADDLE = 4;

/* Marks that are fewer of their uncertainties apart than this have anchored points about them. */
static const double CROWDED = 1e12;

/* See add_depths: a depth whose square is lost in rounding, and the least a/(2 - a) that is taken.
 */
static const double SHALLOW = 1e-8;
static const double SLOWEST_FALL = 1e-3;

typedef struct {
    mis_iterated_mesh *iterated;
    const mis_integrand_set *set;
    size_t count; /* of proposals that are formulas or steps */
    const mis_density **proposals;
    double *log_abs; /* MIS_MESH_BATCH values of each integrand */
    int8_t *sign;
    double *shares;
    double *strips;        /* the shares that lie beside jumps */
    double *depth_moments; /* two for each integrand: see add_depths */
} audit;

/* The relative error of u. That of g counts for more where the centre is taken from it. */
static void bound_u(const mis_integrand_set *set, const mis_points *points, double *bound)
{
    if (set->g != NULL) {
        mis_density_add_rounding(set->g, points, bound);
    }
    if (set->g != NULL && set->centre.sign != 0) {
        double log_g[MIS_MESH_BATCH];
        int8_t sign[MIS_MESH_BATCH];
        mis_density_evaluate(set->g, points, log_g, sign);
        for (size_t n = 0; n < points->count; n++) {
            const double ratio = mis_number_ratio(set->centre, (mis_number){log_g[n], sign[n]});
            bound[n] /= fmax(fabs(1 - ratio), DBL_EPSILON);
        }
    }
    if (set->target != NULL) {
        mis_density_add_rounding(set->target, points, bound);
    }
}

/* The mean error of each integrand under its own integrand: for |u|^p / q^(p - 1), p times that of
 * u and p - 1 times that of q. */
static mis_status add_nodes(audit *work, const mis_node *nodes, size_t count, mis_error *error)
{
    mis_monitor *monitor = &work->iterated->monitor;
    mis_iterated_batch room;
    const mis_points points = mis_iterated_mesh_points(work->iterated, nodes, count, &room);
    double of_u[MIS_MESH_BATCH] = {0};
    double of_q[MIS_MESH_BATCH] = {0};
    bound_u(work->set, &points, of_u);
    for (size_t k = 0; k < work->count; k++) {
        double own[MIS_MESH_BATCH] = {0};
        mis_density_add_rounding(work->proposals[k], &points, own);
        for (size_t n = 0; n < count; n++) {
            of_q[n] = fmax(of_q[n], own[n]);
        }
    }
    MIS_TRY(mis_monitor_evaluate(monitor, &points, work->log_abs, work->sign, error));
    for (size_t c = 0; c < monitor->count; c++) {
        const mis_monitored_integrand *integrand = &monitor->integrands[c];
        const bool density =
            integrand->kind == MIS_INTEGRAND_PSI || integrand->kind == MIS_INTEGRAND_DENSITY;
        const double power = density ? 0 : fmax(integrand->power, 1);
        for (size_t n = 0; n < count; n++) {
            const double log_term = work->log_abs[c * count + n] + nodes[n].log_weight;
            const double bound = fmin(power * of_u[n] + fabs(power - 1) * of_q[n], 1);
            work->shares[c] +=
                log_term < INFINITY ? bound * exp(log_term - work->iterated->log_totals[c]) : 0;
        }
    }
    return MIS_OK;
}

/* Where the logarithm L of the target or of g passes MIS_LEAST_LOG, u counts as zero, but u^2/q
 * need not be small. With the depth d = L/MIS_LEAST_LOG, a tail that falls as a power has the mass
 * A d^-a per unit of log d. Its moments up to d = 1 are m_k = A/(k - a), so the mass beyond is
 *
 *     A/a = m_1 m_2/(m_1 - 2 m_2). */
static mis_status add_depths(audit *work, const mis_node *nodes, size_t count, mis_error *error)
{
    mis_monitor *monitor = &work->iterated->monitor;
    mis_iterated_batch room;
    const mis_points points = mis_iterated_mesh_points(work->iterated, nodes, count, &room);
    const mis_density *factors[] = {work->set->target, work->set->g};
    double depth[MIS_MESH_BATCH] = {0};
    for (size_t k = 0; k < MIS_COUNT(factors); k++) {
        if (factors[k] != NULL) {
            mis_density_evaluate(factors[k], &points, work->log_abs, NULL);
            for (size_t n = 0; n < count; n++) {
                const double own = work->log_abs[n] / MIS_LEAST_LOG;
                depth[n] = own <= 1 ? fmax(depth[n], own) : depth[n];
            }
        }
    }
    if (mis_vector_largest(count, depth) < SHALLOW) {
        return MIS_OK;
    }
    MIS_TRY(mis_monitor_evaluate(monitor, &points, work->log_abs, work->sign, error));
    for (size_t c = 0; c < monitor->count; c++) {
        for (size_t n = 0; n < count && monitor->integrands[c].power > 0; n++) {
            const double log_term = work->log_abs[c * count + n] + nodes[n].log_weight;
            const double share =
                log_term < INFINITY ? exp(log_term - work->iterated->log_totals[c]) : 0;
            work->depth_moments[2 * c] += share * depth[n];
            work->depth_moments[2 * c + 1] += share * depth[n] * depth[n];
        }
    }
    return MIS_OK;
}

static double mass_beyond(const double m[2])
{
    return m[1] > 0 ? m[0] * m[1] / fmax(m[0] - 2 * m[1], SLOWEST_FALL * m[0]) : 0;
}

/* Adds uncertainty * |f(left) + sign f(right)|. */
static mis_status add_strip(audit *work, double uncertainty, double left, double sign, double right,
                            mis_error *error)
{
    mis_monitor *monitor = &work->iterated->monitor;
    double x[] = {left, right};
    MIS_TRY(mis_monitor_evaluate(monitor, &(mis_points){2, 1, 2, x, NULL}, work->log_abs,
                                 work->sign, error));
    for (size_t c = 0; c < monitor->count; c++) {
        const double unit = work->iterated->log_totals[c] - log(uncertainty);
        const double height =
            fabs(exp(work->log_abs[2 * c] - unit) + sign * exp(work->log_abs[2 * c + 1] - unit));
        work->strips[c] += isfinite(height) ? height : 0;
    }
    return MIS_OK;
}

/* A jump that is out of place by d takes d times its height with it; but one at a pole is the
 * pole's own root, and moves with it. Where marks are crowded, the points about each are measured
 * from it, so that the whole function moves by d, as far as halfway to the next. */
static mis_status add_mark(audit *work, const mis_landmark *mark, double before, double after,
                           mis_error *error)
{
    const double d = mark->uncertainty;
    if (mark->kind == MIS_LANDMARK_BREAK) {
        MIS_TRY(add_strip(work, d, mark->at - STRADDLE * d, -1, mark->at + STRADDLE * d, error));
    }
    const double gap = fmin(mark->at - before, after - mark->at);
    return gap < CROWDED * d ? add_strip(work, d, mark->at - gap / 2, 1, mark->at + gap / 2, error)
                             : MIS_OK;
}

static int by_place(const void *left, const void *right)
{
    const mis_landmark *a = left;
    const mis_landmark *b = right;
    return a->at != b->at ? (a->at > b->at) - (a->at < b->at) : (int)b->kind - (int)a->kind;
}

static void list_jumps(const mis_density *function, mis_interval window, mis_landmarks *list)
{
    const size_t before = list->count;
    list->incomplete = NULL;
    if (function != NULL) {
        mis_density_landmarks(function, 0, list);
    }
    if (list->incomplete != NULL) {
        list->count = before;
        mis_density_landmarks_within(function, 0, &window, list);
    }
}

static mis_status add_jumps(audit *work, mis_arena *arena, mis_interval window, mis_error *error)
{
    mis_landmarks list = {.arena = arena};
    list_jumps(work->set->target, window, &list);
    list_jumps(work->set->g, window, &list);
    for (size_t k = 0; k < work->count; k++) {
        list_jumps(work->proposals[k], window, &list);
    }
    if (list.count > 1) {
        qsort(list.items, list.count, sizeof *list.items, by_place);
    }
    for (size_t first = 0, end = 0; first < list.count; first = end) {
        mis_landmark mark = list.items[first];
        for (; end < list.count && list.items[end].at == mark.at; end++) {
            mark.uncertainty = fmax(mark.uncertainty, list.items[end].uncertainty);
        }
        if (mark.uncertainty > 0) {
            MIS_TRY(add_mark(work, &mark, first > 0 ? list.items[first - 1].at : -INFINITY,
                             end < list.count ? list.items[end].at : INFINITY, error));
        }
    }
    return MIS_OK;
}

static bool has_rounding(const mis_density *function)
{
    return function != NULL && function->operations->rounding != NULL;
}

static mis_status run_audit(audit *work, mis_arena *arena, mis_error *error)
{
    const mis_integrand_set *set = work->set;
    bool formulas = has_rounding(set->target) || has_rounding(set->g);
    for (size_t k = 0; k < set->groups.count; k++) {
        const mis_density *q = set->groups.densities[k];
        if (work->iterated->monitor.needed[k] &&
            (has_rounding(q) || q->operations->steps != NULL)) {
            work->proposals[work->count++] = q;
            formulas = formulas || has_rounding(q);
        }
    }
    const mis_node *nodes = NULL;
    size_t count = 0;
    MIS_TRY(mis_mesh_nodes(work->iterated->axes[0].mesh, 1, MIS_ITERATED_NEGLIGIBLE, &nodes, &count,
                           error));
    for (size_t first = 0; first < count; first += MIS_MESH_BATCH) {
        const size_t size = count - first < MIS_MESH_BATCH ? count - first : MIS_MESH_BATCH;
        MIS_TRY(formulas ? add_nodes(work, nodes + first, size, error) : MIS_OK);
        MIS_TRY(set->groups.count > 0 ? add_depths(work, nodes + first, size, error) : MIS_OK);
    }
    return add_jumps(work, arena, work->iterated->window, error);
}

mis_status mis_iterated_mesh_audit_rounding(mis_iterated_mesh *iterated, mis_error *error)
{
    const size_t width = iterated->monitor.count;
    mis_arena arena = {0};
    audit work = {.iterated = iterated,
                  .set = iterated->monitor.set,
                  .proposals =
                      MIS_NEW(&arena, const mis_density *, iterated->monitor.set->groups.count),
                  .log_abs = MIS_NEW(&arena, double, width *MIS_MESH_BATCH),
                  .sign = MIS_NEW(&arena, int8_t, width * MIS_MESH_BATCH),
                  .shares = MIS_NEW(&iterated->arena, double, width),
                  .strips = MIS_NEW(&iterated->arena, double, width),
                  .depth_moments = MIS_NEW(&arena, double, 2 * width)};
    for (size_t c = 0; c < width; c++) {
        const double log_mass = mis_mesh_integral(iterated->axes[0].mesh, c).log_mass;
        iterated->log_totals[c] = log_mass > -INFINITY ? log_mass : INFINITY;
    }
    const mis_status status = arena.failed || iterated->arena.failed
                                  ? MIS_FAIL_MEMORY(error)
                                  : run_audit(&work, &arena, error);
    iterated->rounding = work.shares;
    iterated->left_out = work.strips;
    for (size_t c = 0; c < width && status == MIS_OK; c++) {
        if (iterated->monitor.integrands[c].power > 0) {
            work.strips[c] += mass_beyond(work.depth_moments + 2 * c);
        } else {
            work.shares[c] += work.strips[c];
            work.strips[c] = 0;
        }
    }
    mis_arena_clear(&arena);
    return status;
}

double mis_iterated_mesh_left_out(const mis_iterated_mesh *iterated, size_t integrand)
{
    return iterated->left_out != NULL ? iterated->left_out[integrand] : 0;
}

double mis_iterated_mesh_rounding(const mis_iterated_mesh *iterated, size_t integrand)
{
    return iterated->rounding != NULL ? iterated->rounding[integrand] : 0;
}
