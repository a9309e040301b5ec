/* The unbounded coordinates y in which points are laid. Each axis of x is a function of its own y
 * that takes in the ends of the domain, and makes poles there and power-law tails fall quickly. */
#ifndef MIS_ORACLE_SURVEY_SOBOL_AXES_H
#define MIS_ORACLE_SURVEY_SOBOL_AXES_H

#include "cubature/monitor.h"

typedef struct {
    mis_interval ends;
    double centre; /* of an axis without ends */
    double scale;  /* of one that lacks an end */
} mis_sobol_axis;

typedef struct {
    size_t dimension;
    bool logarithmic; /* the distance from an end is exp(y), and not a normal probability */
    mis_sobol_axis items[MIS_SAMPLED_AXES];
} mis_sobol_axes;

/* The densities that tell where to look: those of the set that can be sampled. Guide k is group k,
 * and the last is the target. Null for one that cannot be. */
const mis_density *mis_sobol_guide(const mis_integrand_set *set, size_t k);

/* Axes for the support of u, or for that and the proposals' too. The guides give their scales. */
mis_status mis_sobol_axes_choose(const mis_integrand_set *set, bool with_proposals,
                                 mis_sobol_axes *axes, mis_error *error);

/* Replaces x by y, for axes that are not logarithmic. */
void mis_sobol_axes_invert(const mis_sobol_axes *axes, mis_points *points);

/* A workspace that evaluates a set at up to MIS_BATCH points y. */
typedef struct {
    const mis_sobol_axes *axes;
    mis_monitor monitor;
    mis_points x;
    mis_anchored *anchors;
    double log_jacobian[MIS_BATCH]; /* minus infinity where doubles cannot hold x */
    double log_u[MIS_BATCH];
    int8_t sign_u[MIS_BATCH];
    double *log_q; /* by group, MIS_BATCH apart, where the integrands need it */
} mis_sobol_evaluator;

mis_status mis_sobol_evaluator_open(mis_arena *arena, const mis_integrand_set *set,
                                    const mis_sobol_axes *axes,
                                    const mis_monitored_integrand *integrands, size_t count,
                                    mis_sobol_evaluator *evaluator, mis_error *error);

/* Sets x and the Jacobian. */
void mis_sobol_evaluator_place(mis_sobol_evaluator *evaluator, const mis_points *y);

/* And u and the densities. It fails where u is undefined. */
mis_status mis_sobol_evaluate(mis_sobol_evaluator *evaluator, const mis_points *y,
                              mis_error *error);

/* The integrands at those points, times the Jacobian, laid out as mis_integrands asks. */
void mis_sobol_evaluator_combine(mis_sobol_evaluator *evaluator, double *log_abs, int8_t *sign);

/* Both, for an evaluator of one integrand, at any number of points. */
mis_status mis_sobol_evaluate_one(mis_sobol_evaluator *evaluator, const mis_points *y,
                                  double *log_abs, mis_error *error);

#endif
