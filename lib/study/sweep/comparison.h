/* What a sweep compares: one scheme's variance over another's, where either may be zero, infinite
 * or unknown, or any other formula in the quantities of a claim. */
#ifndef MIS_STUDY_SWEEP_COMPARISON_H
#define MIS_STUDY_SWEEP_COMPARISON_H

#include "study/exact/solution.h"

typedef struct {
    const char *name;        /* "R2/R3", or the formula as it was typed */
    bool is_ratio;           /* of the first of its schemes to the last */
    bool uses_variance;      /* which is to first order, for the self-normalised estimator */
    mis_scheme_list schemes; /* those that it names */
} mis_comparison;

mis_comparison mis_comparison_of_ratio(mis_arena *arena, const mis_case *source, mis_scheme above,
                                       mis_scheme below);

mis_status mis_comparison_parse(mis_arena *arena, const char *text, const mis_case *source,
                                mis_comparison *comparison, mis_error *error);

typedef struct {
    mis_value value; /* its reason says why it is not an ordinary number */
    bool undefined;  /* it is MIS_UNDECIDED because it has no value, as 0/0 has none */
    mis_basis basis; /* the weakest of its quantities' */
} mis_compared;

/* The solution has the comparison's schemes. Strings live in the arena or in the oracle. */
mis_status mis_comparison_evaluate(mis_arena *arena, const mis_comparison *comparison,
                                   const mis_solution *solution, mis_compared *compared,
                                   mis_error *error);

/* The same from simulated variances, one for each scheme of the solution. There and in the result,
 * `error` is a standard error. A formula in a bias has no simulated value. */
mis_status mis_comparison_simulate(mis_arena *arena, const mis_comparison *comparison,
                                   const mis_solution *solution, const mis_value *simulated,
                                   mis_value *value, mis_error *error);

/* "finite", "infinite", "undefined" or "undecided". */
const char *mis_compared_status(const mis_compared *compared);

typedef enum {
    MIS_SIDE_NONE = 0, /* there is no value */
    MIS_SIDE_BELOW,
    MIS_SIDE_LEVEL, /* within its error */
    MIS_SIDE_ABOVE,
    MIS_SIDE_COUNT
} mis_level_side;

mis_level_side mis_value_side(const mis_value *value, double level);

/* Whether a variance is zero, exactly or within its error. */
bool mis_variance_vanishes(const mis_value *variance);

#endif
