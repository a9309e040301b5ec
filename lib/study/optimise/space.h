/* What `optimise` may choose, and one such choice. */
#ifndef MIS_STUDY_OPTIMISE_SPACE_H
#define MIS_STUDY_OPTIMISE_SPACE_H

#include "study/study.h"

enum {
    MIS_MOST_RANGES = 20,
    MIS_MOST_SHARES = 100,
    MIS_MOST_ALLOTTED = 10000, /* proposals, where the samples are chosen */
    MIS_MOST_PARTITIONED = 500 /* and where the partition is */
};

typedef struct {
    const char *name;
    double low;
    double high;
    double given;     /* NaN if the case gives none */
    bool whole;       /* the case takes only whole numbers for it, and so the ends are whole */
    bool logarithmic; /* it spans so many octaves that it is searched by its logarithm */
} mis_parameter_range;

typedef struct {
    mis_study *study;
    const mis_case *source;   /* null if the study was given a problem */
    const mis_problem *given; /* the case, with the study's settings */
    const char *option;       /* "--minimise" or "--maximise" */
    int32_t sense;            /* 1 or -1, likewise */
    const char *objective;    /* the formula */
    size_t range_count;
    mis_parameter_range ranges[MIS_MOST_RANGES];
    bool shares;
    bool samples;
    bool partition;
    mis_scheme_list schemes; /* that the formula names */
    mis_scheme_list shared;  /* those of them that take the shares */
    bool uses_variance;      /* which is to first order, for the self-normalised estimator */
    bool minds_bias;         /* the formula has a bias or a mean squared error in it */
} mis_choice_space;

/* Reads the options. The open case must outlive the space. */
mis_status mis_choice_space_read(mis_study *study, const mis_open_case *open,
                                 mis_choice_space *space, mis_error *error);

/* The case at these values of the ranges. It may be MIS_INVALID there. */
mis_status mis_choice_space_bind(const mis_choice_space *space, const double *parameters,
                                 mis_problem **problem, mis_error *error);

/* Whether the lists that are chosen have the same lengths for this problem as for the given one. */
bool mis_choice_space_fits(const mis_choice_space *space, const mis_problem *problem);

/* The formula, as the left side of a claim. */
mis_status mis_choice_space_claim(mis_arena *arena, const mis_choice_space *space,
                                  const mis_problem *problem, const mis_claim **claim,
                                  mis_error *error);

/* The lists are null for what is not chosen. */
typedef struct {
    double parameters[MIS_MOST_RANGES];
    double *shares;    /* for each technique, with the sum 1 */
    size_t *samples;   /* for each technique */
    size_t *subset_of; /* for each proposal */
    mis_number score;  /* the objective times the sense; infinity unless the objective is finite */
} mis_choice;

/* The case's own choice, with no score. A random partition is taken in order. Test arena->failed.
 */
mis_choice mis_choice_given(mis_arena *arena, const mis_choice_space *space);
void mis_choice_copy(const mis_choice_space *space, const mis_choice *from, mis_choice *to);

/* Whether the first is better, by more than rounding. */
bool mis_choice_beats(const mis_choice *a, const mis_choice *b);
bool mis_choice_is_scored(const mis_choice *choice);

/* Gives a technique this share, and scales the others to make up the rest. */
void mis_choice_set_share(const mis_choice_space *space, mis_choice *choice, size_t technique,
                          double share);

/* A range's value at a place from 0 to 1, and the place of a value. */
double mis_range_value(const mis_parameter_range *range, double place);
double mis_range_place(const mis_parameter_range *range, double value);

#endif
