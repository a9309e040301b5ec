/* A survey in parts. Where whole axes stand beside continuous ones, each slice is a part. Where
 * draws fail, the rest of the problem is the one part, and the failures are one more outcome, with
 * u = 0. A part is a survey of its own, whose proposals need not integrate to 1, and the table of
 * the whole is the parts' tables one after another. */
#ifndef MIS_ORACLE_SURVEY_PARTS_H
#define MIS_ORACLE_SURVEY_PARTS_H

#include "cubature/lattice/slices.h"
#include "oracle/survey/state.h"

typedef struct {
    mis_survey *survey;
    const char *name;    /* null, or such as "x1 = 3" */
    const double *point; /* of a slice */
} mis_survey_part;

/* The parts that the integrals of one power of u need. The last widening gave those from `edge`. */
typedef struct {
    bool found;
    size_t edge; /* SIZE_MAX if no slice is left out */
    size_t count;
    mis_filled_table *tables[MIS_SURVEY_LEVELS];
} mis_part_range;

struct mis_parts {
    bool sliced;
    mis_slicing slicing;
    const char *reason; /* why the parts cannot be had */
    size_t count;
    mis_survey_part *items;
    size_t edge;
    mis_part_range ranges[2]; /* for the powers 2 and 4 */
};

bool mis_survey_needs_parts(const mis_survey *survey);

/* Makes survey->parts, from survey->whole. */
mis_status mis_parts_open(mis_survey *survey, mis_error *error);

/* Takes in slices until those at the edge are negligible, or too many. */
mis_status mis_parts_range(mis_survey *survey, uint32_t power, mis_part_range **result,
                           mis_error *error);

/* These answer for the functions of survey.h. */
mis_status mis_parts_converge(mis_survey *survey, uint32_t power, mis_mixture_of mixture,
                              mis_finding *found, mis_error *error);
mis_status mis_parts_cover(mis_survey *survey, mis_mixture_of mixture, mis_finding *found,
                           mis_error *error);

/* join.c */
mis_status mis_parts_table(mis_survey *survey, mis_table_request request, const mis_table **table,
                           const char **reason, mis_error *error);

#endif
