/* A scheme is a descriptor: how a block selects its proposals, how it weighs each sample, and
 * within which subsets. It says what the scheme is, and not how to compute it. The engine and the
 * oracle each work that out in their own way, so that each can catch the other's fault. */
#ifndef MIS_PROBLEM_SCHEME_H
#define MIS_PROBLEM_SCHEME_H

#include <mislab/problem.h>

#include "formula/formula.h"

/* A mis_scheme is a place in the registry. The public enumeration is frozen, and its end is no
 * scheme, so later ones follow that and are found by name. A case's own scheme is numbered by a
 * hash of its name, from MIS_MAX_SCHEMES up, so that the number is the same in every case that has
 * it. */
enum {
    MIS_MAX_OWN_SCHEMES = 32, /* in one case */
    MIS_MAX_SCHEMES = 64      /* those and the built-in ones together */
};

#define MIS_DEFAULT_POWER_EXPONENT  2.0
#define MIS_DEFAULT_CUTOFF_FRACTION "0.1"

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
    MIS_WEIGH_HEURISTIC,  /* n q/(draws w), for weights w in proportion to the formula */
    MIS_WEIGH_DENOMINATOR /* the formula itself, in q, mixture and drawn_mixture */
} mis_weighting_kind;

typedef enum {
    MIS_PARTITION_NONE = 0,
    MIS_PARTITION_OF_CASE,  /* each of the case's subsets follows the scheme that the case gives it
                             */
    MIS_PARTITION_HERETICAL /* subsets of those sizes are formed once the samples have been seen */
} mis_partition_kind;

/* What the formula of a heuristic or a denominator may use, beside x, lists and parameters. */
typedef enum {
    MIS_VARIABLE_Q,             /* the technique's density */
    MIS_VARIABLE_N,             /* in a heuristic: its number of draws */
    MIS_VARIABLE_TOP,           /* in a heuristic: the largest n q */
    MIS_VARIABLE_MIXTURE,       /* in a denominator: the mean of the q, by their expected counts */
    MIS_VARIABLE_DRAWN_MIXTURE, /* in a denominator: the same by the block's own counts */
    MIS_VARIABLE_K,             /* the technique's number, from 1 */
    MIS_VARIABLE_COUNT
} mis_scheme_variable;

const char *mis_scheme_variable_name(mis_scheme_variable variable);

/* MIS_VARIABLE_COUNT for any other name. */
mis_scheme_variable mis_scheme_variable_named(const char *name);

enum {
    MIS_MOST_LISTS = 16
};

/* A name for a formula, with one value for each technique. */
typedef struct {
    const char *name;
    const mis_constant *values;
} mis_technique_list;

typedef struct {
    const char *name; /* it also keys the scheme's random streams */

    mis_selection selection;
    size_t draws;               /* samples in a block; 0 for N */
    const mis_constant *shares; /* for each technique, with the sum 1; null for n_k/N */

    mis_weighting_kind weighting;
    const char *formula; /* of a heuristic or a denominator */
    mis_origin origin;   /* of that formula in a case; with no file for a built-in one */
    bool counts_drawn;   /* n in it is the number of a technique's draws, and not its mean */
    size_t list_count;
    const mis_technique_list *lists;

    mis_partition_kind partition;
    bool control_variates; /* the proposals serve as such, with the best coefficients */
    bool given_indices;    /* no estimator: the mean of the variance given each term's index */
} mis_scheme_descriptor;

/* Of a built-in scheme, or null if the number is none. */
const mis_scheme_descriptor *mis_scheme_describe(mis_scheme scheme);

/* The same, but it knows the problem's own schemes too. */
const mis_scheme_descriptor *mis_problem_describe(const mis_problem *problem, mis_scheme scheme);

/* Of any scheme that applies to the problem. It is MIS_INVALID if there is no such scheme or the
 * problem lacks what it needs. */
mis_status mis_problem_scheme(const mis_problem *problem, mis_scheme scheme,
                              const mis_scheme_descriptor **descriptor, mis_error *error);

/* As mis_scheme_parse and mis_scheme_name, which know only the built-in schemes. `own` has the
 * names of the others, and may be null. */
mis_status mis_scheme_find(const mis_texts *own, const char *name, mis_scheme *scheme,
                           mis_error *error);
const char *mis_scheme_name_among(const mis_texts *own, mis_scheme scheme);

/* The number of the own scheme that has this name. */
mis_scheme mis_scheme_number(const char *name);

/* The samples in a block. The second is N for a scheme that the problem does not have. */
size_t mis_scheme_draws(const mis_problem *problem, const mis_scheme_descriptor *scheme);
size_t mis_problem_draws(const mis_problem *problem, mis_scheme scheme);

/* A technique under a scheme. Whatever the selection, a block draws `draws` times `share` of it on
 * average. */
typedef struct {
    size_t first;   /* its proposals are first ... first + samples - 1 */
    size_t samples; /* n_k, as the case gives it */
    mis_constant share;
} mis_technique;

/* One for each of the problem's techniques. Null without memory. */
const mis_technique *mis_scheme_techniques(mis_arena *arena, const mis_problem *problem,
                                           const mis_scheme_descriptor *scheme);

#endif
