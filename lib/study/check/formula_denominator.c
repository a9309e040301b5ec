#include "study/check/formula_denominator.h"

#include "oracle/weights/divisors.h"

#include <math.h>

/* Each technique counts as a group of its own. */
struct mis_formula_denominator {
    mis_log_densities densities;
    const mis_problem *problem;
    const mis_technique *techniques;
    mis_allocation allocation;
    mis_divisors *divisors;
    mis_pool counts; /* of one block */
    size_t *tally;   /* for each technique, its count in that block */
    double row[MIS_BATCH];
};

static const double *row_of(mis_log_densities *densities, size_t technique)
{
    mis_formula_denominator *self = (mis_formula_denominator *)densities;
    mis_density_evaluate(self->problem->proposals[self->techniques[technique].first],
                         densities->points, self->row, NULL);
    return self->row;
}

mis_status mis_formula_denominator_create(mis_arena *arena, const mis_problem *problem,
                                          const mis_scheme_descriptor *scheme,
                                          mis_formula_denominator **result, mis_error *error)
{
    const size_t count = problem->technique_count;
    mis_formula_denominator *self = *result = MIS_NEW(arena, mis_formula_denominator, 1);
    if (self == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    self->problem = problem;
    self->techniques = mis_scheme_techniques(arena, problem, scheme);
    self->counts = mis_pool_create(arena, count);
    self->tally = MIS_NEW(arena, size_t, count);
    MIS_TRY(mis_allocation_create(arena, problem, scheme, problem->technique_of, count,
                                  &self->allocation, error));
    self->divisors = mis_divisors_create(arena, &self->allocation, MIS_BATCH);
    return arena->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

static void count_block(mis_formula_denominator *self, const size_t *proposals)
{
    mis_pool *counts = &self->counts;
    for (size_t m = 0; m < counts->count; m++) {
        self->tally[counts->groups[m]] = 0;
    }
    counts->count = counts->total = 0;
    for (size_t n = 0; n < self->allocation.draws; n++) {
        const size_t technique = self->problem->technique_of[proposals[n]];
        if (self->tally[technique]++ == 0) {
            mis_pool_append(counts, technique, 0);
        }
    }
    for (size_t m = 0; m < counts->count; m++) {
        counts->total += counts->copies[m] = self->tally[counts->groups[m]];
    }
}

/* The points share their counts, and each technique among them is weighed once. */
static void weigh_together(mis_formula_denominator *self, const size_t *proposals,
                           const size_t *which, const mis_points *points, double *log_phi)
{
    const bool by_counts = self->allocation.by_counts;
    const size_t *technique_of = self->problem->technique_of;
    bool done[MIS_BATCH] = {false};
    double found[MIS_BATCH];
    self->densities = (mis_log_densities){row_of, points->count, NULL, points};
    mis_divisors_start(self->divisors, &self->densities);
    for (size_t first = 0; first < points->count; first++) {
        const size_t technique = technique_of[proposals[which[first]]];
        const bool kept = self->techniques[technique].share.value > 0;
        const mis_weighing weighing = {.technique = technique,
                                       .count = by_counts ? self->tally[technique] : 0,
                                       .counts = by_counts ? &self->counts : NULL};
        if (done[first]) {
            continue;
        }
        if (kept) {
            mis_divisors_find(self->divisors, &weighing, found);
        }
        for (size_t n = first; n < points->count; n++) {
            if (technique_of[proposals[which[n]]] == technique) {
                log_phi[n] = kept ? found[n] : INFINITY;
                done[n] = true;
            }
        }
    }
}

void mis_formula_denominator_evaluate(mis_formula_denominator *self, const size_t *proposals,
                                      const size_t *which, const mis_points *points,
                                      double *log_phi)
{
    const size_t draws = self->allocation.draws;
    for (size_t first = 0, end = points->count; first < points->count; first = end) {
        if (self->allocation.by_counts) {
            const size_t block = which[first] / draws;
            count_block(self, proposals + block * draws);
            for (end = first + 1; end < points->count && which[end] / draws == block;) {
                end++;
            }
        }
        const mis_points some = mis_points_range(points, first, end - first);
        weigh_together(self, proposals, which + first, &some, log_phi + first);
    }
}
