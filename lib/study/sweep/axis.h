/* The values that one parameter takes in a sweep. */
#ifndef MIS_STUDY_SWEEP_AXIS_H
#define MIS_STUDY_SWEEP_AXIS_H

#include "base/arena.h"

enum {
    MIS_SWEEP_MAX_AXES = 2,
    MIS_SWEEP_MAX_POINTS = 1000000
};

/* A range keeps only its ends, however many points it has. */
typedef struct {
    const char *name;
    size_t count;
    bool logarithmic;
    bool listed;
    bool whole;         /* the case takes only whole numbers for it */
    const char **texts; /* of the list or the ends; null for a list of whole numbers */
    double *values;
} mis_axis;

/* Reads NAME=from:to:count, NAME=from:to:count:log or NAME=a,b,c. Each number may be a formula. */
mis_status mis_axis_parse(mis_arena *arena, const char *text, mis_axis *axis, mis_error *error);

/* A value as a formula, which keeps a fraction exact, and as a number. That is NaN if memory runs
 * out. */
const char *mis_axis_text(mis_arena *arena, const mis_axis *axis, size_t index);
double mis_axis_value(const mis_axis *axis, size_t index);

/* The indices of `count` of its values, evenly spread, from the least to the greatest. Null if
 * memory runs out. */
const size_t *mis_axis_order(mis_arena *arena, const mis_axis *axis, size_t count);

/* The value of a formula without names, which must be finite. */
mis_status mis_axis_read_value(mis_arena *arena, const char *text, double *value, mis_error *error);

/* Rounds every value to a whole number, and drops the repeats that this makes. */
void mis_axis_make_whole(mis_arena *arena, mis_axis *axis);

#endif
