/* Population Monte Carlo: each proposal moves to one of the latest samples, picked with a
 * probability in proportion to its weight. */
#include "adaptive/mover.h"

#include "density/choice.h"

#include <math.h>

/* Multinomial resampling, from all the samples. */
static mis_status move_globally(mis_adaptation *run, mis_error *error)
{
    const size_t count = run->latest.points.count;
    double *totals = MIS_NEW(&run->scratch, double, count);
    if (totals == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t n = 0; n < count; n++) {
        totals[n] = mis_samples_log_weight(&run->latest, n);
    }
    if (mis_weights_normalise(count, totals) == -INFINITY) {
        return MIS_OK;
    }
    mis_choice_accumulate(count, totals);
    for (size_t j = 0; j < run->population.count; j++) {
        const size_t n = mis_choice_find(count, totals, mis_random_uniform(&run->moves));
        mis_population_place(&run->population, j, &run->latest.points, n);
    }
    return MIS_OK;
}

/* From a proposal's own samples, so that no lineage dies out. Each sample in turn takes over with
 * the probability w / (the sum of the weights so far), which leaves each with its due share. */
static mis_status move_locally(mis_adaptation *run, mis_error *error)
{
    double *log_totals = MIS_NEW(&run->scratch, double, run->population.count);
    if (log_totals == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t j = 0; j < run->population.count; j++) {
        log_totals[j] = -INFINITY;
    }
    for (size_t n = 0; n < run->latest.points.count; n++) {
        const size_t j = run->latest.proposal[n];
        const double log_weight = mis_samples_log_weight(&run->latest, n);
        if (log_weight > -INFINITY) {
            log_totals[j] = mis_log_add(log_totals[j], log_weight);
            if (mis_random_uniform(&run->moves) < exp(log_weight - log_totals[j])) {
                mis_population_place(&run->population, j, &run->latest.points, n);
            }
        }
    }
    return MIS_OK;
}

const mis_mover mis_mover_resample = {.name = "resample", .move = move_globally};

const mis_mover mis_mover_local_resample = {.name = "local-resample", .move = move_locally};
