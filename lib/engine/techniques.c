#include "engine/techniques.h"

#include "base/context.h"
#include "base/vector.h"
#include "engine/pack.h"

/* Where the technique that starts at proposal `first` ends. */
static size_t end_of(const mis_problem *problem, size_t first)
{
    size_t end = first + 1;
    while (end < problem->proposal_count &&
           problem->technique_of[end] == problem->technique_of[first]) {
        end++;
    }
    return end;
}

static void control_batch(const mis_problem *problem, const mis_proposal_set *set,
                          const double *coefficients, const mis_points *points,
                          const double *log_mixture, double *control)
{
    for (size_t n = 0; n < points->count; n++) {
        control[n] = 0;
    }
    for (size_t k = 0, end = 0; k < problem->proposal_count; k = end) {
        end = end_of(problem, k);
        double coefficient = 0;
        for (size_t copy = k; copy < end; copy++) {
            coefficient += coefficients[copy];
        }
        double ratio[MIS_BATCH];
        mis_proposal_set_weigh(set, &k, 1, points, ratio);
        mis_vector_add_multiple(points->count, ratio, -1, log_mixture, ratio);
        mis_vector_exp(points->count, ratio, ratio);
        for (size_t n = 0; n < points->count; n++) {
            control[n] += coefficient * (1 - ratio[n]);
        }
    }
}

void mis_techniques_control(const mis_problem *problem, const mis_proposal_set *set,
                            const double *coefficients, const mis_blocks *blocks, double *control)
{
    for (size_t first = 0; first < blocks->points.count && !mis_cancel_requested();
         first += MIS_BATCH) {
        const mis_points batch = mis_pack_batch(&blocks->points, first);
        control_batch(problem, set, coefficients, &batch, blocks->log_denominator + first,
                      control + first);
    }
}
