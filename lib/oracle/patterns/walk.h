/* The one enumeration of each scheme's index patterns.
 *
 * Given the indices, a block's terms are independent. So the law of their sum is built from the
 * laws of single terms by two steps: adding independent parts, and choosing among alternatives.
 * The walk says which steps, and an algebra carries them out on numbered laws, in floating point
 * or in fractions. Choosing is what brings in the variance of the conditional mean. */
#ifndef MIS_ORACLE_PATTERNS_WALK_H
#define MIS_ORACLE_PATTERNS_WALK_H

#include "oracle/patterns/design.h"

/* Terms u/phi that share phi. One that is picked at random among them has the density `drawn`. */
typedef struct {
    const mis_pool *mixture; /* phi, or null for a scheme with a formula */
    const mis_pool *drawn;   /* the same pool, or one proposal */
    double log_terms;        /* how many such terms a block has, on average */

    /* For a scheme with a formula. The last three are 0 unless its terms depend on the counts. */
    size_t technique;
    size_t count;           /* how often that was drawn */
    const mis_pool *counts; /* of all the techniques that were */
    size_t vector;          /* which vector of counts that is, from 1 */
} mis_weighing;

typedef struct mis_algebra mis_algebra;

typedef struct {
    /* Makes a law that of the constant 0, which is also where a choice starts. */
    void (*clear)(mis_algebra *algebra, size_t law);

    /* Adds independent terms of the last weighing, drawn from one group. */
    void (*add_terms)(mis_algebra *algebra, size_t law, size_t group, size_t copies);

    /* Adds independent copies of another law. */
    void (*add)(mis_algebra *algebra, size_t law, size_t other, size_t copies);

    /* Takes another law as an alternative, with the probability of the pick. */
    void (*mix)(mis_algebra *algebra, size_t law, size_t other, const mis_pick *pick);
} mis_law_operations;

/* A kind of algebra embeds this as its first member. */
struct mis_algebra {
    void (*weigh)(mis_algebra *algebra, const mis_weighing *weighing);
    const mis_law_operations *laws; /* null for one that only visits the weighings */
    bool stopped;                   /* set by the algebra to end the walk early */
};

/* `separately` treats dealt subsets as if each were dealt from the whole pack, which is far less
 * work. The law of a single term is then still right, and so is the variance of the sum if every
 * deal has the same mean. The law of the sum is left in law 0. */
mis_status mis_walk(const mis_design *design, bool separately, mis_algebra *algebra,
                    mis_error *error);

/* Upper bounds on what a walk takes, found without walking. They may be infinite. */
typedef struct {
    double weighings;
    double members; /* summed over the weighings */
    double steps;   /* operations on laws */
    double laws;    /* how many the algebra must have room for */
} mis_walk_size;

mis_walk_size mis_walk_measure(const mis_design *design, bool separately);

#endif
