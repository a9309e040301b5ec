/* The check `terms`: every sample's term against the one that its point gives. No chance is
 * involved. */
#ifndef MIS_STUDY_CHECK_AUDIT_H
#define MIS_STUDY_CHECK_AUDIT_H

#include "study/check/batch.h"
#include "study/check/digits.h"

typedef struct {
    const mis_problem *problem;
    mis_checker_options options;
    bool weights;   /* the values are weights, and not terms */
    bool unordered; /* the samples are not in blocks */
    mis_value normaliser;
    mis_number unit;    /* of the values */
    double usual_value; /* its size, in that unit */
    double detect;
} mis_audit_design;

typedef struct mis_audit mis_audit;

/* The result lives in the arena. `model` is like the batches that will come. */
mis_status mis_audit_create(mis_arena *arena, const mis_audit_design *design,
                            const mis_sample_batch *model, mis_audit **result, mis_error *error);

/* The batch has been placed. The absolute rounding is in the unit. */
void mis_audit_add(mis_audit *audit, const mis_sample_batch *batch, mis_value_rounding rounding);

/* The reason lives in the arena. */
void mis_audit_judge(mis_arena *arena, const mis_audit *audit, mis_check *check);

/* The one factor by which all of a technique's values are off, or NaN if there is none. It is 1 if
 * none of them is wrong. */
double mis_audit_factor(const mis_audit *audit, size_t technique);

#endif
