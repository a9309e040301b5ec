/* Reads quantities off ever finer tables until they settle. This is where every floating-point
 * value of the oracle gets its error, or is given up as undecided. */
#ifndef MIS_ORACLE_NUMERIC_REFINE_H
#define MIS_ORACLE_NUMERIC_REFINE_H

#include "oracle/patterns/design.h"
#include "oracle/survey.h"

enum {
    MIS_MOST_ESTIMATES = 3
};

/* A quantity on one table. */
typedef struct {
    mis_number value;
    mis_number scale;        /* what its error is measured against: usually its own size */
    mis_number rounding;     /* an error that no method could avoid, which is excused */
    mis_number shared_error; /* one that finer tables share, and which is not excused */
} mis_estimate;

typedef struct {
    mis_estimate items[MIS_MOST_ESTIMATES];
    const char *refusal; /* set in their place, to say why there are none */
    const char *cause; /* what an error that is too large should be put down to, if not the mesh */
    const char *evidence; /* the table's */
} mis_estimates;

typedef struct mis_functional mis_functional;
typedef mis_status mis_functional_reader(const mis_functional *functional, const mis_table *table,
                                         mis_estimates *estimates, mis_error *error);

/* Some quantities of a design. A kind that needs more embeds this as its first member. */
struct mis_functional {
    mis_functional_reader *read;
    const mis_design *design;
    mis_arena *arena; /* for reasons */
    double most_work; /* operations on one table, beyond which it refuses */
    size_t count;
    uint32_t power; /* of the table */
    bool whole;     /* likewise */
    uint32_t first_level;
    uint32_t last_level;
    double goal;      /* refining stops at this relative change */
    double tolerable; /* and a relative error beyond this is undecided */

    /* The tables were not made for this integrand, so two may agree on one quantity by chance.
     * Each then also takes a multiple of the worst relative change of them all. */
    bool rough;
};

/* A functional of one quantity at the accuracy of variances, which depends on the dimension. */
mis_functional mis_functional_precise(mis_functional_reader *read, const mis_design *design,
                                      mis_arena *arena, double most_work);

/* Fills functional->count values. One that is within its error of zero is given as zero. */
mis_status mis_refine(mis_survey *survey, const mis_functional *functional, mis_value *values,
                      mis_error *error);

/* The reason for refusing so much work. */
const char *mis_refusal(mis_arena *arena, const char *what, double work, double limit);

#endif
