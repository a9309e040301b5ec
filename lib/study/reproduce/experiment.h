/* An experiment from a paper, as its file describes it: cases, what to measure on them, and the
 * published figures. */
#ifndef MIS_STUDY_REPRODUCE_EXPERIMENT_H
#define MIS_STUDY_REPRODUCE_EXPERIMENT_H

#include "study/effort.h"
#include "study/schemes.h"

enum {
    MIS_EXPERIMENT_MOST_VALUES = 1000,
    MIS_EXPERIMENT_MOST_RUNS = 1000000000
};

/* What one run shows. A squared error is the mean over the axes, or over the case's g. */
typedef enum {
    MIS_OBSERVABLE_SQUARED_ERROR_I,
    MIS_OBSERVABLE_SQUARED_ERROR_SELF,
    MIS_OBSERVABLE_SQUARED_ERROR_Z,
    MIS_OBSERVABLE_ERROR_Z,
    MIS_OBSERVABLE_Z,
    MIS_OBSERVABLE_EFFECTIVE_SIZE,
    MIS_OBSERVABLE_EVALUATIONS,
    MIS_OBSERVABLE_COUNT
} mis_observable;

typedef enum {
    MIS_SUMMARY_MEAN, /* of something that is never negative */
    MIS_SUMMARY_SIGNED_MEAN,
    MIS_SUMMARY_MEDIAN,
    MIS_SUMMARY_EXACT /* the oracle's variance, which that squared error has for its mean */
} mis_summary_kind;

typedef struct {
    const char *name;
    const char *title;
    mis_observable observable;
    mis_summary_kind kind;
} mis_measure;

typedef struct {
    const char *text; /* a formula in the case's parameters; null if nothing was published */
    mis_origin origin;
} mis_published;

typedef struct {
    size_t count;
    const mis_setting *items;
} mis_settings;

/* A table of measures, with a row for each value of one parameter and a column for each scheme. */
typedef struct {
    const char *label; /* "" if there is none */
    const mis_case *source;
    mis_settings set;
    mis_settings quick; /* further settings at quick effort, which void the published figures */
    const char *vary;   /* null if nothing varies */
    const char *axis;   /* what the varied parameter is, in words */
    bool merges;        /* the values are the P of nested partitions, on shared samples */
    size_t value_count; /* 1 if nothing varies */
    const char **values;
    double *numbers; /* the values as numbers */
    mis_scheme_list schemes;
    size_t order_count; /* the paper says that the first measure falls along these columns */
    size_t order[MIS_MAX_SCHEMES];
    size_t measure_count;
    const mis_measure **measures;
    mis_published *published; /* by mis_part_entry */
    size_t mean_count;        /* 0: the case's g, with the oracle's I. 1: the same on every axis */
    double *mean;
    uint64_t runs[MIS_EFFORT_THOROUGH + 1];
    uint64_t paper_runs; /* behind a published figure; 0 if there is no such number */
} mis_part;

size_t mis_part_entry_count(const mis_part *part);
size_t mis_part_entry(const mis_part *part, size_t measure, size_t value, size_t scheme);

typedef struct {
    size_t measure;
    size_t value;
    size_t scheme;
} mis_part_place;

/* The inverse of mis_part_entry. */
mis_part_place mis_part_locate(const mis_part *part, size_t entry);

typedef struct {
    const char *name; /* the file's stem */
    const char *title;
    const char *source;
    size_t assumption_count;
    const char **assumptions;
    size_t part_count;
    mis_part *parts;
    size_t case_count;
    mis_case *cases;
    mis_arena arena;
} mis_experiment;

/* Clear the experiment whatever the outcome. Errors give the file and line. */
mis_status mis_experiment_read(const char *path, mis_experiment *experiment, mis_error *error);
mis_status mis_experiment_parse(const char *text, size_t size, const char *path,
                                mis_experiment *experiment, mis_error *error);
void mis_experiment_clear(mis_experiment *experiment);

#endif
