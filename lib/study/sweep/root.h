/* Where a function of one parameter passes a level, between two points on either side of it. */
#ifndef MIS_STUDY_SWEEP_ROOT_H
#define MIS_STUDY_SWEEP_ROOT_H

#include "study/sweep/comparison.h"

/* A kind of function embeds this as its first member. */
typedef struct mis_level_function mis_level_function;
struct mis_level_function {
    mis_compared (*evaluate)(const mis_level_function *function, double x);
    double level;
    bool whole; /* it takes only whole numbers */
};

typedef enum {
    MIS_PASSAGE_ROOT,
    MIS_PASSAGE_JUMP,     /* it changes sides at a jump, at a pole or where it has no value */
    MIS_PASSAGE_UNDECIDED /* the search met a value that is */
} mis_passage_kind;

typedef struct {
    mis_passage_kind kind;
    double x;
    mis_compared at; /* the function at x */
    double error;    /* of a root: at x - error and x + error it is on either side, beyond doubt */
} mis_passage;

/* At `low` and `high` the function is on opposite sides of the level. The root of a function of
 * whole numbers is the first of them past the level. */
mis_status mis_passage_find(const mis_level_function *function, double low, double high,
                            mis_passage *passage, mis_error *error);

#endif
