/* The search for a counterexample to a claim. The search itself works in doubles and decides
 * nothing: every figure and verdict in a result is the oracle's, for the text of a case. */
#ifndef MIS_STUDY_PROBE_PROBE_H
#define MIS_STUDY_PROBE_PROBE_H

#include "formula/claim.h"
#include "study/effort.h"
#include "study/result.h"

#define MIS_PROBE_COLUMNS                                                                          \
    "claim N verdict certificate lhs rhs ratio witness starts evaluations reason"

enum {
    MIS_PROBE_MAX_PROPOSALS = 1000,
    MIS_PROBE_MAX_CELLS = 32
};

/* Unless a floor is given, heights stay above the first; or the second, if a witness needs it. */
#define MIS_PROBE_DEFAULT_FLOOR 1e-6
#define MIS_PROBE_LEAST_FLOOR   1e-9

typedef struct {
    const char *claim;
    const size_t *proposal_counts; /* the values of N */
    size_t count;
    const char *family;    /* "steps" (or null), "normal" or "student_t" */
    size_t cells;          /* or the bumps of a smooth integrand; 0 to try several numbers */
    double floor;          /* under the heights of step proposals; 0 for the default */
    bool nonnegative;      /* the integrand */
    bool distinct;         /* no two proposals are the same */
    const char *partition; /* for pDM: "1,2/3,4", or a number of random subsets; or null */
    mis_effort effort;
    uint64_t seed;
} mis_probe_options;

/* The witness, or else the closest approach. */
typedef struct {
    size_t proposal_count;
    bool refuted;
    bool exact;     /* the sides were compared as fractions */
    bool unbounded; /* the search took the ratio much further than the witness does */
    mis_value left;
    mis_value right;
    double ratio;          /* left/right: infinite if only right is 0, and NaN if both are */
    const char *case_text; /* if refuted, its `expect` states the violation */
    const char *note;      /* what the ratio alone does not tell; may be null */
} mis_probe_result;

/* Adds a row for each N, with no `witness` yet, and its case to the table "witnesses". With no
 * values of N, a given partition tells N. */
mis_status mis_probe_run(mis_arena *arena, const mis_probe_options *options, mis_executor *executor,
                         mis_result *result, mis_error *error);

#endif
