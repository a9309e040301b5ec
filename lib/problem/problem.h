/* A bound case: all that the engine and the oracle share. */
#ifndef MIS_PROBLEM_PROBLEM_H
#define MIS_PROBLEM_PROBLEM_H

#include "formula/claim.h"
#include "problem/scheme.h"

enum {
    MIS_MAX_PROPOSALS = 1000000,
    MIS_MAX_BLOCKS = 1000000000,
    MIS_MAX_FUNCTIONS = 10000, /* in the list of g */
    MIS_MAX_BOUND_BYTES = 1 << 30
};

typedef struct mis_binding mis_binding;

typedef struct {
    size_t subset_count; /* 0 if the case has no partition */
    bool random;         /* the sizes are fixed, and the members are drawn afresh */
    size_t *sizes;       /* when random, as equal as they can be, the larger first */
    size_t *members;     /* N numbers from 0, subset after subset; 0 ... N - 1 if random */
    mis_scheme *schemes; /* for each subset, one of the six */
} mis_partition;

/* Random subsets that follow N3. On failure the arena says so. */
mis_partition mis_partition_random(mis_arena *arena, size_t proposal_count, size_t subset_count);

/* One entry of the case's `adaptive` mapping, which lib/adaptive interprets. */
typedef struct {
    const char *key; /* in lower case */
    const char *text;
    mis_origin origin;
} mis_entry;

typedef struct {
    const char *text;
    const mis_density *function;
} mis_integrand;

/* Which functions are the caller's own code, of which the oracle knows only what it is told. */
typedef struct {
    bool target;
    bool g;
    bool proposal;
} mis_callbacks;

/* What a scheme's cost is counted in. */
typedef struct {
    const mis_constant *target;       /* one evaluation of the target and g; null for 1 */
    const mis_constant *proposal;     /* one of a proposal; null for 1 */
    const mis_constant *const *draws; /* one draw, for each technique; null, or an entry, for 0 */
} mis_prices;

struct mis_problem {
    mis_arena arena;
    const char *name;
    const char *description; /* "" if there is none */
    uint64_t key;            /* a hash of the numbers, and not of the name or the claims */
    size_t dimension;

    const mis_density *target; /* null if the case gives `integrand`; then Z is 1 and u is g */
    size_t g_count;
    const mis_integrand *g;
    bool z_given;
    mis_number z;

    size_t proposal_count; /* N, with each of a technique's samples counted */
    const mis_density *const *proposals;
    size_t technique_count;
    const size_t *technique_of; /* for each proposal; a technique's copies are consecutive */

    bool failing_draws; /* some proposal integrates to less than 1 */
    const char *remark; /* null, or what its user should be told of how it was read */

    mis_callbacks callbacks;

    size_t blocks;
    mis_partition partition;
    double power_exponent;
    double heretical_fraction;

    /* These are not in the key, so that to add a scheme changes no other's samples. */
    const mis_constant *cutoff_fraction; /* null for the default */
    size_t own_scheme_count;
    const mis_scheme_descriptor *own_schemes;
    mis_prices prices;

    size_t adaptive_count;
    const mis_entry *adaptive;
    bool redraw;

    size_t claim_count;
    const mis_claim *const *claims;
    mis_scope scope;            /* the parameters as bound */
    const mis_case *source;     /* null for a problem that was not bound from a case */
    const mis_binding *binding; /* likewise */
};

/* A copy of the model that lies in an arena of its own, or null. */
mis_problem *mis_problem_allocate(const mis_problem *model);

/* Sets the key and hands the problem over if the status is MIS_OK, and frees it if not. */
mis_status mis_problem_conclude(mis_problem *problem, mis_status status, mis_problem **result);

/* What `key` must be, once the other fields are filled. */
uint64_t mis_problem_hash(const mis_problem *problem);

/* The problem with its parameters and functions drawn afresh from `key`, for `redraw`. It shares
 * what does not depend on rand with the original, which must outlive it. */
mis_status mis_problem_redraw(const mis_problem *problem, uint64_t key, mis_problem **result,
                              mis_error *error);

#endif
