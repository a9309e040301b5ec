/* Reading the parts of an experiment's file. */
#ifndef MIS_STUDY_REPRODUCE_FIELDS_H
#define MIS_STUDY_REPRODUCE_FIELDS_H

#include "problem/source.h"
#include "study/reproduce/experiment.h"

/* A part's keys come first. At the top of the file they hold for every part that lacks them. */
typedef enum {
    MIS_FIELD_LABEL,
    MIS_FIELD_CASE,
    MIS_FIELD_SET,
    MIS_FIELD_QUICK,
    MIS_FIELD_VARY,
    MIS_FIELD_AXIS,
    MIS_FIELD_VALUES,
    MIS_FIELD_SUBSETS,
    MIS_FIELD_SCHEMES,
    MIS_FIELD_ORDER,
    MIS_FIELD_MEASURES,
    MIS_FIELD_PUBLISHED,
    MIS_FIELD_MEAN,
    MIS_FIELD_RUNS,
    MIS_FIELD_PAPER_RUNS,
    MIS_FIELD_TITLE,
    MIS_FIELD_SOURCE,
    MIS_FIELD_ASSUMPTIONS,
    MIS_FIELD_PARTS,
    MIS_FIELD_CASES,
    MIS_FIELD_COUNT,
    MIS_PART_FIELD_COUNT = MIS_FIELD_TITLE
} mis_experiment_field;

/* Leaves the text as it is if there is no node. */
mis_status mis_experiment_text(const mis_yaml *node, const char **text, mis_error *error);

/* `fields` holds the value of each of a part's keys, or null; `place` is the part itself. */
mis_status mis_part_read(mis_experiment *experiment, const mis_yaml *place,
                         const mis_yaml *const *fields, mis_part *part, mis_error *error);

#endif
