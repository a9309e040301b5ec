/* Each operation has two routes: the vector kernels for a packed set, and the densities' own
 * operations for any other, and for the rare point at which a kernel gives up. */
#include "engine/proposal_set.h"

#include "base/context.h"
#include "base/kernel/kernel.h"
#include "base/vector.h"
#include "engine/pack.h"
#include "engine/sorter.h"

#include <math.h>
#include <string.h>

enum {
    POLL_OPERATIONS = 1 << 24 /* between polls for cancellation, in the kernels */
};

mis_status mis_proposal_set_create(mis_arena *arena, size_t count,
                                   const mis_density *const *proposals,
                                   const mis_proposal_set **set, mis_error *error)
{
    if (count == 0) {
        return MIS_FAIL(error, MIS_INVALID, "there are no proposals");
    }
    mis_proposal_set *made = MIS_NEW(arena, mis_proposal_set, 1);
    const mis_density **list = MIS_NEW(arena, const mis_density *, count);
    if (made == NULL || list == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    *made =
        (mis_proposal_set){.count = count, .dimension = proposals[0]->dimension, .proposals = list};
    for (size_t k = 0; k < count; k++) {
        if (proposals[k]->dimension != made->dimension) {
            return MIS_FAIL(error, MIS_INVALID,
                            "proposal %zu has dimension %zu, but the first has dimension %zu",
                            k + 1, proposals[k]->dimension, made->dimension);
        }
        list[k] = proposals[k];
        made->anchors |= proposals[k]->anchors;
    }
    made->packed = mis_pack(arena, count, list, NULL);
    made->draws_packed = made->packed != NULL && !made->anchors &&
                         (made->packed->family == MIS_MIXTURE_NORMAL || made->packed->degrees > 0);
    *set = made;
    return arena->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

mis_status mis_proposal_set_check(const mis_proposal_set *set, size_t k, mis_error *error)
{
    if (!set->proposals[k]->can_sample) {
        return MIS_FAIL(error, MIS_UNSUPPORTED,
                        "proposal %zu cannot be sampled: it is a callback without a sampler, "
                        "or a formula that enclosures cannot bound, or much of its mass lies "
                        "nearer to a pole than doubles can tell",
                        k + 1);
    }
    return MIS_OK;
}

static const mis_density *member_at(const mis_proposal_set *set, const size_t *members, size_t t)
{
    return set->proposals[members != NULL ? members[t] : t];
}

/* For at most MIS_BATCH points. Neighbours that are the same density are evaluated once. */
static void weigh_batch(const mis_proposal_set *set, const size_t *members, size_t count,
                        const mis_points *points, double *log_mean)
{
    double term[MIS_BATCH];
    double sum[MIS_BATCH];
    for (size_t n = 0; n < points->count; n++) {
        log_mean[n] = -INFINITY;
        sum[n] = 0;
    }
    for (size_t t = 0, end = 0; t < count; t = end) {
        const mis_density *density = member_at(set, members, t);
        while (end < count && member_at(set, members, end) == density) {
            end++;
        }
        if (end - t == count) {
            mis_density_evaluate(density, points, log_mean, NULL);
            return;
        }
        mis_density_evaluate(density, points, term, NULL);
        const double log_share = log((double)(end - t) / (double)count);
        for (size_t n = 0; n < points->count; n++) {
            term[n] += log_share;
        }
        mis_vector_sum_step(points->count, term, log_mean, sum);
    }
    mis_vector_log(points->count, sum, sum);
    for (size_t n = 0; n < points->count; n++) {
        log_mean[n] += sum[n];
    }
}

/* The kernels know nothing of anchors, which matter only to proposals that ask for them. */
static bool suits_kernels(const mis_proposal_set *set, const mis_points *points)
{
    const bool anchors = set->anchors && points->anchored != NULL;
    for (size_t axis = 0; anchors && axis < points->dimension; axis++) {
        for (size_t n = 0; n < points->count; n++) {
            if (points->anchored[axis * points->stride + n].offset.sign != 0) {
                return false;
            }
        }
    }
    return set->packed != NULL;
}

/* Redoes the points that were too far away for the kernels. Without spans, a count of 0 pairs point
 * n with members[n] alone. */
static void redo_far_points(const mis_proposal_set *set, const mis_members *members,
                            const mis_points *points, double *log_mean)
{
    if (mis_vector_all_finite(points->count, log_mean)) {
        return;
    }
    for (size_t n = 0; n < points->count; n++) {
        if (isfinite(log_mean[n])) {
            continue;
        }
        const mis_points point = mis_points_range(points, n, 1);
        if (members->first != NULL) {
            weigh_batch(set, members->members + members->first[n],
                        members->end[n] - members->first[n], &point, log_mean + n);
        } else if (members->count == 0) {
            weigh_batch(set, members->members + n, 1, &point, log_mean + n);
        } else {
            weigh_batch(set, members->members, members->count, &point, log_mean + n);
        }
    }
}

/* Once the call is cancelled, the points that are left get a harmless mean of 1. */
static bool stop_early(size_t first, const mis_points *points, double *log_mean)
{
    const bool cancelled = first > 0 && mis_cancel_requested();
    for (size_t n = first; cancelled && n < points->count; n++) {
        log_mean[n] = 0;
    }
    return cancelled;
}

static void weigh_packed(const mis_proposal_set *set, const mis_members *members,
                         const mis_points *points, double *log_mean)
{
    const size_t step =
        MIS_BATCH * (1 + POLL_OPERATIONS / MIS_BATCH / (set->count * set->dimension));
    for (size_t first = 0; first < points->count && !stop_early(first, points, log_mean);
         first += step) {
        const size_t left = points->count - first;
        const mis_points some = mis_points_range(points, first, left < step ? left : step);
        const mis_mixture_points plain = mis_pack_points(&some);
        mis_members own = *members;
        if (members->first != NULL) {
            own.first += first;
            own.end += first;
        }
        mis_kernel_chosen()->mixture_mean(set->packed, &own, &plain, log_mean + first);
        redo_far_points(set, &own, &some, log_mean + first);
    }
}

void mis_proposal_set_weigh(const mis_proposal_set *set, const size_t *members, size_t count,
                            const mis_points *points, double *log_mean)
{
    if (count > 0 && suits_kernels(set, points)) {
        weigh_packed(set, &(mis_members){.members = members, .count = count}, points, log_mean);
        return;
    }
    for (size_t first = 0; first < points->count && !stop_early(first, points, log_mean);
         first += MIS_BATCH) {
        const mis_points batch = mis_pack_batch(points, first);
        weigh_batch(set, members, count, &batch, log_mean + first);
    }
}

void mis_proposal_set_weigh_own(const mis_proposal_set *set, mis_sorter *sorter,
                                const size_t *proposal, const mis_points *points,
                                double *log_density)
{
    if (!suits_kernels(set, points)) {
        mis_sorter_evaluate(sorter, set, proposal, points, log_density);
        return;
    }
    const mis_mixture_points plain = mis_pack_points(points);
    mis_kernel_chosen()->mixture_own(set->packed, proposal, &plain, log_density);
    redo_far_points(set, &(mis_members){.members = proposal}, points, log_density);
}

void mis_proposal_set_weigh_spans(const mis_proposal_set *set, mis_sorter *sorter,
                                  const mis_members *spans, const mis_points *points,
                                  double *log_mean)
{
    if (suits_kernels(set, points)) {
        weigh_packed(set, spans, points, log_mean);
    } else {
        mis_sorter_weigh(sorter, set, spans, points, log_mean);
    }
}

/* A t variate is a normal one over the root of a gamma variate, which the axes of a multivariate t
 * share and those of a product do not. */
static void divide_by_gammas(const mis_mixture *mixture, mis_random *random,
                             const mis_points *points)
{
    double factor[MIS_BATCH];
    for (size_t axis = 0; axis < points->dimension; axis++) {
        if (axis == 0 || mixture->family == MIS_MIXTURE_STUDENT_PRODUCT) {
            mis_random_log_gammas(random, mixture->degrees / 2, points->count, factor);
            for (size_t n = 0; n < points->count; n++) {
                factor[n] /= -2;
            }
            mis_vector_exp(points->count, factor, factor);
        }
        for (size_t n = 0; n < points->count; n++) {
            points->x[axis * points->stride + n] *= factor[n];
        }
    }
}

void mis_proposal_set_sample(const mis_proposal_set *set, mis_sorter *sorter,
                             const size_t *proposal, mis_random *random, mis_points *points)
{
    if (!set->draws_packed) {
        mis_sorter_sample(sorter, set, proposal, random, points);
    } else {
        for (size_t axis = 0; axis < points->dimension; axis++) {
            mis_random_normals(random, points->count, points->x + axis * points->stride);
        }
        for (size_t first = 0; set->packed->degrees > 0 && first < points->count;
             first += MIS_BATCH) {
            const mis_points batch = mis_pack_batch(points, first);
            divide_by_gammas(set->packed, random, &batch);
        }
        const mis_mixture_points plain = mis_pack_points(points);
        mis_kernel_chosen()->mixture_place(set->packed, proposal, &plain);
    }
    for (size_t axis = 0; !set->anchors && points->anchored != NULL && axis < points->dimension;
         axis++) {
        memset(points->anchored + axis * points->stride, 0, points->count * sizeof(mis_anchored));
    }
}
