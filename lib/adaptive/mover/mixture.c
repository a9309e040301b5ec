/* Mixture PMC: one step of EM on the latest samples. Component j answers for the share
 * r = alpha_j q_j(x) / sum_k alpha_k q_k(x) of each sample, whichever component drew it. It is
 * fitted under the weights w r, and their sum is its new alpha_j. The degrees of freedom stay. */
#include "adaptive/mover/fit.h"

#include "base/context.h"
#include "base/vector.h"

#include <math.h>
#include <string.h>

typedef struct {
    double *log_ratios; /* for each sample: its weight over the mixture's density */
    double *weights;
    double *pulls;
    double *log_masses; /* for each component */
    mis_points points;
} workspace;

/* For a Student t, a point at squared distance D pulls by (nu + d)/(nu + D). The density is a
 * constant times (1 + D/nu)^(-(nu + d)/2), so D follows from its fall since the centre. */
static const double *find_pulls(const mis_adaptation *run, size_t j, const double *log_density,
                                double *pulls)
{
    const mis_density *proposal = run->generation.proposals[j];
    const mis_shape shape = mis_density_shape(proposal);
    if (shape.kind != MIS_SHAPE_STUDENT || isinf(run->population.degrees[j])) {
        return NULL;
    }
    const size_t d = run->population.dimension;
    const double power = shape.degrees + (double)d;
    const mis_points centre = {1, d, 1, run->population.locations + j * d, NULL};
    double log_peak = 0;
    mis_density_evaluate(proposal, &centre, &log_peak, NULL);
    const size_t count = run->latest.points.count;
    for (size_t n = 0; n < count; n++) {
        pulls[n] = log(power / shape.degrees) + 2 * (log_density[n] - log_peak) / power;
    }
    mis_vector_exp(count, pulls, pulls);
    return pulls;
}

static mis_status fit_component(mis_adaptation *run, size_t j, workspace *work, mis_error *error)
{
    const mis_points *points = &run->latest.points;
    mis_proposal_set_weigh(run->generation.set, &j, 1, points, work->weights);
    const double *pulls = find_pulls(run, j, work->weights, work->pulls);
    for (size_t n = 0; n < points->count; n++) {
        const bool counts = work->log_ratios[n] > -INFINITY;
        work->weights[n] = counts ? work->weights[n] + work->log_ratios[n] : -INFINITY;
    }
    work->log_masses[j] = mis_weights_normalise(points->count, work->weights);
    if (work->log_masses[j] == -INFINITY) {
        return MIS_OK;
    }
    for (size_t axis = 0; axis < points->dimension; axis++) {
        memcpy(work->points.x + axis * work->points.stride, points->x + axis * points->stride,
               points->count * sizeof(double));
    }
    return mis_fit_proposal(run, j, work->weights, pulls, &work->points, error);
}

static void update_shares(mis_adaptation *run, workspace *work)
{
    double *shares = run->population.shares;
    const size_t count = run->population.count;
    for (size_t j = 0; j < count; j++) {
        work->log_masses[j] += log(shares[j]);
    }
    const size_t sample_count = run->latest.points.count;
    for (size_t n = 0; n < sample_count; n++) {
        work->weights[n] = mis_samples_log_weight(&run->latest, n);
    }
    if (mis_weights_normalise(count, work->log_masses) > -INFINITY) {
        mis_weights_normalise(sample_count, work->weights);
        const double trust = mis_fit_trust(run, sample_count, work->weights, (double)count);
        for (size_t j = 0; j < count; j++) {
            shares[j] = trust * work->log_masses[j] + (1 - trust) * shares[j];
        }
    }
}

static mis_status move(mis_adaptation *run, mis_error *error)
{
    const mis_samples *latest = &run->latest;
    const size_t count = latest->points.count;
    const size_t dimension = run->population.dimension;
    mis_arena *scratch = &run->scratch;
    workspace work = {
        .log_ratios = MIS_NEW(scratch, double, count),
        .weights = MIS_NEW(scratch, double, count),
        .pulls = MIS_NEW(scratch, double, count),
        .log_masses = MIS_NEW(scratch, double, run->population.count),
        .points = {count, dimension, count, MIS_NEW(scratch, double, (dimension * count)), NULL},
    };
    if (scratch->failed) {
        return MIS_FAIL_MEMORY(error);
    }
    if (run->generation.mixture != NULL) {
        memcpy(work.log_ratios, latest->log_denominator, count * sizeof(double));
    } else {
        mis_proposal_set_weigh(run->generation.set, NULL, run->population.count, &latest->points,
                               work.log_ratios);
    }
    for (size_t n = 0; n < count; n++) {
        const double log_weight = mis_samples_log_weight(latest, n);
        work.log_ratios[n] = log_weight > -INFINITY ? log_weight - work.log_ratios[n] : -INFINITY;
    }
    run->counts.proposal_evaluations += count * run->population.count - run->latest_pairs;
    for (size_t j = 0; j < run->population.count; j++) {
        MIS_TRY(mis_cancel_check(error));
        MIS_TRY(fit_component(run, j, &work, error));
    }
    if (run->population.shares != NULL) {
        update_shares(run, &work);
    }
    return MIS_OK;
}

const mis_mover mis_mover_mixture = {.name = "mixture", .fits = true, .move = move};
