/* Reads quantities off ever finer tables until they settle. This is where every floating-point
 * value of the oracle gets its error, or is given up as undecided. */
#ifndef MIS_ORACLE_NUMERIC_REFINE_H
#define MIS_ORACLE_NUMERIC_REFINE_H

#include "oracle/survey.h"

enum {
    MIS_MOST_READINGS = 3
};

/* A quantity on one table. */
typedef struct {
    mis_number value;
    mis_number yardstick; /* what its error is measured against: usually its own size */
    mis_number rounding;  /* an error that no method could avoid, which is excused */
    mis_number doubt;     /* one that finer tables share, and which is not excused */
} mis_readout;

typedef struct {
    mis_readout items[MIS_MOST_READINGS];
    const char *refusal; /* set in their place, to say why there are none */
    const char *doubt; /* what an error that is too large should be put down to, if not the mesh */
    const char *evidence; /* the table's */
} mis_readouts;

/* A kind of gauge embeds this as its first member. */
typedef struct mis_gauge mis_gauge;
struct mis_gauge {
    mis_status (*read)(const mis_gauge *gauge, const mis_table *table, mis_readouts *readings,
                       mis_error *error);
    size_t count;
    uint32_t power; /* of the table */
    uint32_t first_level;
    uint32_t last_level;
    double goal;      /* refining stops at this relative change */
    double tolerable; /* and a relative error beyond this is undecided */

    /* The tables were not made for this integrand, so two may agree on one quantity by chance.
     * Each then also takes a multiple of the worst relative change of them all. */
    bool rough;
};

/* A gauge of one quantity at the accuracy of variances, which depends on the dimension. */
mis_gauge mis_gauge_precise(size_t dimension);

/* Fills gauge->count values. One that is within its error of zero is given as zero. */
mis_status mis_refine(mis_survey *survey, const mis_gauge *gauge, mis_arena *arena,
                      mis_value *values, mis_error *error);

/* The reason for refusing so much work. */
const char *mis_refusal(mis_arena *arena, const char *what, double work, double limit);

#endif
