/* An experiment rerun, and held against its published figures. */
#ifndef MIS_STUDY_REPRODUCE_REPRODUCE_H
#define MIS_STUDY_REPRODUCE_REPRODUCE_H

#include "study/reproduce/band.h"
#include "study/reproduce/experiment.h"
#include "study/study.h"

typedef enum {
    MIS_UNPUBLISHED = 0,
    MIS_MATCHES, /* the published figure lies in our band */
    MIS_DIFFERS
} mis_agreement;

const char *mis_agreement_name(mis_agreement agreement);

typedef struct {
    const char *quantity;
    double published; /* NaN if there is none */
    mis_band band;    /* for the published figure, with its own error and rounding; or the truth */
    mis_band own;     /* for the truth */
    mis_agreement agreement;
    uint64_t runs;      /* 0 for an exact value */
    const char *caveat; /* or null */
} mis_reproduced_value;

typedef struct {
    const mis_part *part;
    mis_reproduced_value *findings; /* by mis_part_entry */
    uint64_t runs;
    const char *remark; /* on the size of the runs, or null */
    const char *order;  /* how the order that the paper states has fared, or null */
} mis_reproduced_part;

/* One result a part, in the study's arena. They refer to the experiment. */
mis_status mis_reproduce(mis_study *study, const mis_experiment *experiment,
                         const mis_reproduced_part **results, mis_error *error);

/* Adds the command's rows and remarks, and the tables "sections" and "points" for its page. */
void mis_reproduced_add(const mis_experiment *experiment, const mis_reproduced_part *results,
                        mis_result *tables);

#endif
