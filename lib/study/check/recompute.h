/* The term, or the weight, that a sample's point gives. */
#ifndef MIS_STUDY_CHECK_RECOMPUTE_H
#define MIS_STUDY_CHECK_RECOMPUTE_H

#include "study/check/batch.h"

typedef struct {
    const mis_density *target; /* either factor of the numerator may be null */
    const mis_density *g;
    double log_divisor; /* of Z and the unit */
    mis_weigher *denominator;
} mis_term_formula;

/* For at most MIS_BATCH samples from `first` on, at their points as they were handed in. */
void mis_recompute_values(const mis_term_formula *formula, const mis_sample_batch *batch,
                          size_t first, size_t count, double *values);

typedef enum {
    MIS_TERM_FIXED,
    MIS_TERM_AT_POLE, /* the point rounds onto an end at which its proposal has a pole or a zero */
    MIS_TERM_LOOSE    /* the term changes too much within the rounding of the point */
} mis_term_standing;

/* What the points that round to a sample's would give. */
typedef struct {
    mis_term_standing standing;
    bool impossible; /* its proposal could have drawn none of them */
    double value;
    double error;   /* that rounding the point may have caused */
    double nearest; /* the least distance of any arm's value from the one that was handed in */
} mis_term_range;

/* Scratch space for one cross. Running out of memory shows in the arena. */
mis_points mis_recompute_room(mis_arena *arena, const mis_sample_batch *batch);

mis_term_range mis_recompute_range(const mis_term_formula *formula, const mis_sample_batch *batch,
                                   size_t n, const mis_points *room);

/* Whether enclosures leave room for a peak so narrow that the cross last laid in `room` misses it.
 */
bool mis_recompute_hides_peak(const mis_term_formula *formula, const mis_sample_batch *batch,
                              const mis_points *room);

#endif
