/* The oracle's memory, and what its files ask of one another. */
#ifndef MIS_ORACLE_STATE_H
#define MIS_ORACLE_STATE_H

#include "base/context.h"
#include "oracle/fractions/grid.h"
#include "oracle/numeric/refine.h"
#include "oracle/oracle.h"
#include "oracle/weights/finiteness.h"

#include <math.h>

/* What a denominator phi may or may not satisfy. */
typedef enum {
    MIS_COVERS_INTEGRAND, /* phi is positive wherever u is not zero */
    MIS_COVERS_TARGET,    /* and wherever the target is not */
    MIS_SECOND_CONVERGES, /* the integral of u^2/phi */
    MIS_FOURTH_CONVERGES, /* the integral of u^4/phi^3 */
    MIS_HIGH_CONVERGES,   /* that of a far higher power, so that terms have light tails */
    MIS_CONDITION_COUNT
} mis_condition;

/* The order of the moment that a condition is about, or 0 if it is about coverage. */
uint32_t mis_condition_power(mis_condition condition);

typedef struct mis_self_record mis_self_record;

/* What has been found of a scheme, and so of all that amount to the same. */
typedef struct mis_scheme_record mis_scheme_record;
struct mis_scheme_record {
    mis_scheme_record *next;
    const mis_scheme_descriptor *scheme;
    mis_design design;
    const mis_exact *exact;
    const mis_moments *plain_moments;
    mis_self_record *self_normalised;
};

struct mis_oracle {
    mis_arena arena;
    const mis_problem *problem;
    size_t g;
    mis_estimator estimator;
    mis_oracle_method method;
    mis_survey *survey;
    mis_survey *target_survey; /* for the self-normalised estimator's denominator, when asked */
    mis_oracle *siblings[MIS_ESTIMATOR_SELF + 1]; /* of the other estimators, likewise */

    const char *conflict; /* null, or how the case's I contradicts the oracle's */

    bool grid_sought;
    const mis_grid *grid; /* null unless everything is a rational step function */

    const mis_finding *of_each_proposal[MIS_CONDITION_COUNT];
    mis_scheme_record *records;
    const mis_number *coefficients;
    mis_status cut_short; /* MIS_OK, unless a call was: what that left behind cannot be trusted */
};

/* mis_call_end, for the public questions. */
mis_status mis_oracle_answer(mis_oracle *oracle, mis_call call, mis_status status,
                             mis_error *error);

static inline mis_value mis_undecided(const char *reason)
{
    return (mis_value){.status = MIS_UNDECIDED, .reason = reason};
}

static inline mis_value mis_infinite(const char *reason)
{
    return (mis_value){.status = MIS_INFINITE, .number = {INFINITY, 1}, .reason = reason};
}

/* Infinite or undecided, for an integral that was not found to converge. */
mis_value mis_oracle_unbounded(mis_oracle *oracle, mis_finding converges);

/* Makes a value of a scheme heuristic if the finding, I, or any function of the problem is. */
mis_status mis_oracle_qualify(mis_oracle *oracle, mis_finding finding, mis_value *value,
                              mis_error *error);

/* The value times a positive factor. It is no longer a fraction. */
mis_value mis_value_scaled(mis_value value, double factor);

/* oracle.c */
mis_status mis_oracle_record(mis_oracle *oracle, mis_scheme scheme, mis_scheme_record **record,
                             mis_error *error);
mis_status mis_oracle_design(mis_oracle *oracle, mis_scheme scheme, const mis_design **design,
                             mis_error *error);
const mis_grid *mis_oracle_grid(mis_oracle *oracle);

/* The same, cut at the edges of the design's own functions of x. Null if one is no step function.
 */
const mis_grid *mis_oracle_design_grid(mis_oracle *oracle, const mis_design *design);
mis_value mis_oracle_fraction(mis_oracle *oracle, mpq_srcptr fraction);

/* Null, or why nothing can be said of the design's terms. The first leaves out what stands only in
 * the way of the self-normalised estimator's expansion about I. */
mis_status mis_oracle_common_obstacle(mis_oracle *oracle, const mis_design *design,
                                      const char **reason, mis_error *error);
mis_status mis_oracle_obstacle(mis_oracle *oracle, const mis_design *design, const char **reason,
                               mis_error *error);

/* given.c. Puts the case's I in place of one that is unknown, or that is rougher and agrees.
 * `conflict` is null unless they disagree. */
mis_status mis_oracle_take_given(mis_oracle *oracle, mis_value *integral, const char **conflict,
                                 mis_error *error);

/* conditions.c. Whether every denominator that the design can use satisfies the condition. */
mis_status mis_oracle_require(mis_oracle *oracle, const mis_design *design, mis_condition condition,
                              mis_finding *finding, mis_error *error);

/* Whether the mean of a block is known to be I, whatever the indices. */
mis_status mis_oracle_unbiased(mis_oracle *oracle, const mis_design *design, mis_finding *unbiased,
                               mis_error *error);

/* bias.c and variance.c, in floating point. The variance is of one block, and known to be finite.
 */
mis_status mis_oracle_bias(mis_oracle *oracle, const mis_design *design, mis_value *bias,
                           mis_error *error);
mis_status mis_oracle_variance(mis_oracle *oracle, const mis_design *design, bool unbiased,
                               mis_value *variance, mis_error *error);

/* moments.c. Tables are not made for bounded moments or for tails, which gain from finer ones.
 * This is how many levels finer they can be at next to no cost. */
mis_status mis_oracle_spare_levels(mis_oracle *oracle, const mis_design *design, uint32_t *levels,
                                   mis_error *error);

/* controls.c. The coefficients that a ratio table needs for this design, which are null but for
 * `optimal`. `reason` is null unless they cannot be had. */
mis_status mis_oracle_controls(mis_oracle *oracle, const mis_design *design,
                               const mis_number **coefficients, const char **reason,
                               mis_error *error);

#endif
