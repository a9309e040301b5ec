/* The workspace of a search: it reads a claim's quantities off a point, and scores it. */
#ifndef MIS_STUDY_PROBE_MODEL_H
#define MIS_STUDY_PROBE_MODEL_H

#include "study/probe/form.h"
#include "study/probe/objective.h"

typedef struct {
    mis_probe_space space;
    mis_probe_objective objective;
    uint64_t evaluations;

    double log_factorial[MIS_PROBE_MAX_PROPOSALS + 1];
    mis_probe_table table;
    mis_probe_form *forms; /* for each quantity that names a scheme */
    mis_probe_form sides[2];
} mis_probe_model;

mis_status mis_probe_model_create(mis_arena *arena, const mis_claim *claim,
                                  const mis_probe_space *space, mis_probe_model **model,
                                  mis_error *error);

/* About how many multiplications mis_probe_model_load takes, for the point's pattern. */
double mis_probe_model_cost(const mis_probe_model *model, const mis_probe_point *point);

/* Builds the forms of the point's densities. The functions below use the latest ones. */
void mis_probe_model_load(mis_probe_model *model, const mis_probe_point *point);

void mis_probe_model_read(const mis_probe_model *model, const mis_probe_point *point,
                          mis_probe_quantities *reading);

/* Sets the point's score, and returns it. */
double mis_probe_model_score(mis_probe_model *model, mis_probe_point *point);

/* Turns the integrand to where it is most against a linear claim, and scores the point. */
double mis_probe_model_solve(mis_probe_model *model, const mis_probe_weights *weights,
                             mis_probe_point *point);

/* How unlike the proposals are: 0 if they are the same, and below 1. */
double mis_probe_model_spread(const mis_probe_model *model, const mis_probe_point *point);

/* The size of the integrand, which is the sum of |u|. */
double mis_probe_integrand_size(const mis_probe_point *point);
void mis_probe_integrand_resize(mis_probe_point *point, double size);

#endif
