/* A scheme is a descriptor: how a block selects its proposals, how it weighs each sample, and
 * within which subsets. It says what the scheme is, and not how to compute it. The engine and the
 * oracle each work that out in their own way, so that each can catch the other's fault. */
#ifndef MIS_PROBLEM_SCHEME_H
#define MIS_PROBLEM_SCHEME_H

#include <mislab/case.h>
#include <mislab/scheme.h>

#include "density/family.h"

/* A mis_scheme is a place in the registry. The public enumeration is frozen, and its end is no
 * scheme, so later ones follow that and are found by name. A problem's own schemes come last. */
enum {
    MIS_FIRST_OWN_SCHEME = 40,
    MIS_MAX_SCHEMES = 64
};

#define MIS_DEFAULT_POWER_EXPONENT 2.0

/* The first three are those of Elvira, Martino, Luengo and Bugallo (2019), section 3. */
typedef enum {
    MIS_SELECT_RANDOM,    /* S1: independently, by the shares */
    MIS_SELECT_SHUFFLED,  /* S2: each proposal once, in a random order */
    MIS_SELECT_EACH,      /* S3: each proposal once, in order */
    MIS_SELECT_SUBSET,    /* `draws` of the proposals, without replacement */
    MIS_SELECT_SYSTEMATIC /* at (U + j)/draws along the summed shares */
} mis_selection;

/* What a sample is divided by. W1 to W5 are those of the same paper, section 4. */
typedef enum {
    MIS_WEIGH_W1,     /* the law of the sample, given the indices before its own */
    MIS_WEIGH_W2,     /* its law given its own index */
    MIS_WEIGH_W3,     /* its marginal law */
    MIS_WEIGH_W4,     /* the law of a sample picked at random from the block, given all indices */
    MIS_WEIGH_W5,     /* the marginal law of such a sample */
    MIS_WEIGH_UNUSED, /* the mean of its own proposal and of those that are selected after it */
    MIS_WEIGH_HEURISTIC,  /* n q/(N w), for weights w in proportion to the formula (weighting.h) */
    MIS_WEIGH_DENOMINATOR /* the formula itself, in q, mixture and drawn_mixture */
} mis_weighting_kind;

typedef enum {
    MIS_PARTITION_NONE = 0,
    MIS_PARTITION_OF_CASE,  /* each of the case's subsets follows the scheme that the case gives it
                             */
    MIS_PARTITION_HERETICAL /* subsets of those sizes are formed once the samples have been seen */
} mis_partition_kind;

/* A name for a formula, with one value for each technique. */
typedef struct {
    const char *name;
    const mis_constant *values;
} mis_technique_list;

typedef struct {
    const char *name; /* it also keys the scheme's random streams */

    mis_selection selection;
    size_t draws;               /* samples in a block; 0 for N */
    const mis_constant *shares; /* for each technique; null for n_k/N */

    mis_weighting_kind weighting;
    const char *formula; /* of a heuristic or a denominator */
    bool counts_drawn;   /* n in it is the number of a technique's draws, and not its mean */
    size_t list_count;
    const mis_technique_list *lists;

    mis_partition_kind partition;
    bool control_variates; /* the proposals serve as such, with the best coefficients */
    bool given_indices;    /* no estimator: the mean of the variance given each term's index */
} mis_scheme_descriptor;

/* Of a built-in scheme, or null if the number is none. */
const mis_scheme_descriptor *mis_scheme_describe(mis_scheme scheme);

/* Of any scheme that applies to the problem. It is MIS_INVALID if there is no such scheme or the
 * problem lacks what it needs, and MIS_UNSUPPORTED if it has a part that nothing interprets. */
mis_status mis_problem_scheme(const mis_problem *problem, mis_scheme scheme,
                              const mis_scheme_descriptor **descriptor, mis_error *error);

#endif
