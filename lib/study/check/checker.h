/* The inside of a checker. */
#ifndef MIS_STUDY_CHECK_CHECKER_H
#define MIS_STUDY_CHECK_CHECKER_H

#include "judge/bound.h"
#include "study/check/audit.h"
#include "study/check/error_bar.h"
#include "study/check/known.h"
#include "study/check/strata.h"

enum {
    MIS_HEAD_VALUES = 1 << 15
};

/* What the public options have no room for. {0} is a public checker's. */
typedef struct {
    uint32_t checks;        /* 0 for all, or a bit for each kind that is wanted */
    double variance_factor; /* 0, or the variance may be up to so many times the case's */
    double detect;          /* 0 for the usual error */

    bool std_errors; /* each replicate comes with one */
    bool weights;    /* they stand in place of the terms */
    bool logarithms; /* the values were written so */
    bool binary;     /* they were not written as text at all */
    bool unordered;  /* the terms come in no order, and in no replicates */
} mis_check_settings;

struct mis_checker {
    mis_arena arena;
    const mis_problem *problem;
    mis_checker_options options;
    mis_check_settings settings;
    mis_scheme_rule rule;
    bool alike; /* the terms are independent and have one law */
    mis_oracle *oracle;
    mis_value normaliser;
    const char *g;

    mis_trial trial;
    mis_known_law known;
    mis_trial_tally tally;
    mis_trial far; /* the same with a far wider transform, if it has terms: see plan_far */
    mis_trial_tally far_tally;
    mis_size_tally sizes;
    mis_error_bar error_bar;
    bool negative; /* some estimate was */

    mis_number unit; /* of the values that are fed */
    double per_unit; /* from that unit to the trial's; for weights that give the terms of I, to Z */
    mis_digits value_digits;
    mis_digits point_digits;
    mis_digits error_digits;
    mis_number *head; /* the first values, as they were handed in */
    size_t head_count;

    double *waiting; /* terms, or estimates, in the trial's unit, that are not in the tally yet */
    double *means;
    size_t waiting_count;
    size_t capacity;
    double partial_sum; /* of a replicate's terms, where only its estimate is judged */
    size_t partial_count;
    size_t row_length; /* the terms in the replicate that is being fed */
    uint64_t row_count;
    mis_strata *strata; /* null unless replicates must be dealt out from a long table */
    mis_error refusal;  /* of the first value or replicate that was refused */

    mis_weigher *denominator; /* null without samples */
    mis_sample_batch batch;
    mis_sample_batch first_batch;
    mis_samplers *samplers; /* either may be null */
    mis_audit *audit;
    double g_error_squares; /* what rounded points add to terms that were formed from weights */
};

mis_status mis_checker_open(const mis_problem *problem, const mis_checker_options *options,
                            const mis_check_settings *settings, mis_checker **result,
                            mis_error *error);

/* The terms in one of the case's replicates. */
size_t mis_checker_case_terms(const mis_checker *checker);

/* Whether a kind of check is to be made, if the input allows it. */
bool mis_checker_wants(const mis_checker *checker, mis_check_kind kind);

/* Plans the trial again, before any value has reached it. */
mis_status mis_checker_replan(mis_checker *checker, mis_trial_design design, mis_error *error);

/* Before the first value, where the oracle knows nothing of their size. */
mis_status mis_checker_adopt_unit(mis_checker *checker, mis_number unit, mis_error *error);

mis_audit_design mis_checker_audit_design(const mis_checker *checker);

/* These take a value in the checker's unit, whose digits and head the caller has seen to. A
 * sample's `x` is null if there are no points. */
void mis_checker_take_estimate(mis_checker *checker, double estimate);
mis_status mis_checker_take_sample(mis_checker *checker, size_t proposal, const double *x,
                                   double value, size_t line, mis_error *error);
mis_status mis_checker_close_replicate(mis_checker *checker, mis_error *error);

/* Moves all the whole replicates that have been fed into the tally. */
mis_status mis_checker_finish(mis_checker *checker, mis_error *error);

#endif
