/* APIS: at the end of an epoch, each proposal moves to the mean of the samples that it drew in that
 * epoch, weighted by target / q_j. Those weights serve the move alone, whatever the denominator.
 * The memory holds each proposal's running mean, and then the log of its sum of weights. */
#include "adaptive/mover.h"

#include <math.h>
#include <string.h>

static void start_epoch(mis_adaptation *run)
{
    const size_t dimension = run->population.dimension;
    for (size_t j = 0; j < run->population.count; j++) {
        double *mean = run->memory + j * (dimension + 1);
        memset(mean, 0, dimension * sizeof(double));
        mean[dimension] = -INFINITY;
    }
}

static void add_sample(mis_adaptation *run, size_t n, double log_own)
{
    const mis_points point = mis_points_range(&run->latest.points, n, 1);
    const size_t j = run->latest.proposal[n];
    const double log_weight = run->latest.log_target[n] - log_own;
    if (!isfinite(log_weight)) {
        return;
    }
    double *mean = run->memory + j * (point.dimension + 1);
    mean[point.dimension] = mis_log_add(mean[point.dimension], log_weight);
    const double share = exp(log_weight - mean[point.dimension]);
    for (size_t axis = 0; axis < point.dimension; axis++) {
        mean[axis] += share * (point.x[axis * point.stride] - mean[axis]);
    }
}

static void end_epoch(mis_adaptation *run)
{
    const size_t dimension = run->population.dimension;
    for (size_t j = 0; j < run->population.count; j++) {
        const double *mean = run->memory + j * (dimension + 1);
        if (mean[dimension] > -INFINITY) {
            memcpy(run->population.locations + j * dimension, mean, dimension * sizeof(double));
        }
    }
}

static mis_status move(mis_adaptation *run, mis_error *error)
{
    const mis_samples *latest = &run->latest;
    const mis_proposal_set *set = run->generation.set;
    mis_sorter *sorter = mis_sorter_create(&run->scratch, set, latest->points.count);
    double *log_own = MIS_NEW(&run->scratch, double, latest->points.count);
    if (run->scratch.failed) {
        return MIS_FAIL_MEMORY(error);
    }
    /* Every denominator holds a sample's own proposal, so these pairs are counted already. */
    mis_proposal_set_weigh_own(set, sorter, latest->proposal, &latest->points, log_own);
    if ((run->iteration - 1) % run->settings.epoch == 0) {
        start_epoch(run);
    }
    for (size_t n = 0; n < latest->points.count; n++) {
        add_sample(run, n, log_own[n]);
    }
    if (run->iteration % run->settings.epoch == 0) {
        end_epoch(run);
    }
    return MIS_OK;
}

const mis_mover mis_mover_local_mean = {.name = "local-mean", .move = move};
