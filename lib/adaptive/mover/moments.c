/* AMIS (Cornuet et al. 2012): each proposal takes the weighted mean and covariance of all the
 * samples that it has drawn so far, under their present weights. */
#include "adaptive/mover/fit.h"

#include "base/context.h"

#include <math.h>

static mis_status move(mis_adaptation *run, mis_error *error)
{
    const mis_samples *all = &run->all;
    const size_t count = all->points.count;
    const size_t population = run->population.count;
    size_t *ends = MIS_NEW(&run->scratch, size_t, population + 1);
    size_t *order = MIS_NEW(&run->scratch, size_t, count);
    if (run->scratch.failed) {
        return MIS_FAIL_MEMORY(error);
    }
    /* A counting sort by proposal. Placing the samples turns each start into an end. */
    for (size_t n = 0; n < count; n++) {
        ends[all->proposal[n] + 1]++;
    }
    size_t most = 0;
    for (size_t j = 0; j < population; j++) {
        most = ends[j + 1] > most ? ends[j + 1] : most;
        ends[j + 1] += ends[j];
    }
    for (size_t n = 0; n < count; n++) {
        order[ends[all->proposal[n]]++] = n;
    }

    const size_t dimension = all->points.dimension;
    mis_points points = {0, dimension, most, MIS_NEW(&run->scratch, double, (dimension * most)),
                         NULL};
    double *weights = MIS_NEW(&run->scratch, double, most);
    if (run->scratch.failed) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t j = 0, first = 0; j < population; first = ends[j++]) {
        MIS_TRY(mis_cancel_check(error));
        mis_samples_gather(all, ends[j] - first, order + first, &points);
        for (size_t n = 0; n < points.count; n++) {
            weights[n] = mis_samples_log_weight(all, order[first + n]);
        }
        if (mis_weights_normalise(points.count, weights) > -INFINITY) {
            MIS_TRY(mis_fit_proposal(run, j, weights, NULL, &points, error));
        }
    }
    return MIS_OK;
}

const mis_mover mis_mover_moments = {
    .name = "moments", .fits = true, .remembers = true, .move = move};
