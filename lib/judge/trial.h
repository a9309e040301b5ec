/* A trial is the four checks of one scheme: the mean and the variance of its estimate, and of the
 * bounded estimate, in which each term t becomes tanh((t - centre)/scale). Plan it with the oracle,
 * add replicates from anywhere, and judge it. Neither struct holds pointers. */
#ifndef MIS_JUDGE_TRIAL_H
#define MIS_JUDGE_TRIAL_H

#include "judge/moment.h"
#include "judge/tail.h"

typedef enum {
    MIS_STATISTIC_PLAIN,
    MIS_STATISTIC_BOUNDED,
    MIS_STATISTIC_COUNT
} mis_statistic;

enum {
    MIS_TRIAL_CHECKS = MIS_STATISTIC_COUNT * MIS_MOMENT_COUNT
};

typedef struct {
    mis_scheme scheme;
    mis_estimator estimator;
    size_t term_count; /* in a replicate; other than blocks * N only if the terms are all alike */
    bool with_terms;   /* without them there is no bounded estimate */
    bool mean_only;
    mis_number
        unit; /* estimates and terms are handed in as multiples of this; 0 to have it chosen */
    mis_transform transform; /* not bounded, to have it chosen */
    double alpha;            /* of each check */
    double detect;           /* as in a mis_law_frame */
    double most_replicates;  /* the most replicates that will be judged, if that is known */
} mis_trial_design;

typedef struct {
    mis_trial_design design; /* with its choices made */
    double centre;           /* of the transform, in the unit */
    double scale;
    double proposal_evaluations; /* in a replicate, or NaN */
    double empty;                /* the chance that a self-normalised estimate is 0/0 */
    size_t statistic_count;
    size_t moment_count;
    mis_law laws[MIS_STATISTIC_COUNT];
    double needed[MIS_STATISTIC_COUNT][MIS_MOMENT_COUNT]; /* replicates, for a decision */
} mis_trial;

/* {0} is empty. */
typedef struct {
    mis_tally statistics[MIS_STATISTIC_COUNT];
    double term_squares; /* the sum, over replicates, of the mean square of their terms */
    uint64_t empty;      /* replicates that were 0/0, where that may be: they are set aside */
    uint64_t broken;     /* replicates that were infinite or not a number */
} mis_trial_tally;

mis_status mis_trial_plan(mis_oracle *oracle, const mis_problem *problem,
                          const mis_trial_design *design, mis_trial *trial, mis_error *error);

/* Makes the trial fit to judge so many replicates, whose number must not depend on their values. */
mis_status mis_trial_extend(mis_oracle *oracle, double replicates, mis_trial *trial,
                            mis_error *error);

/* One of the checks, as planned, for questions about its power. It refers to the trial. */
mis_test mis_trial_test(const mis_trial *trial, mis_statistic statistic, mis_moment moment);

/* Adds `count` replicates. `terms` is null just when the design is without them. */
void mis_trial_add(const mis_trial *trial, size_t count, const double *estimates,
                   const double *terms, mis_trial_tally *tally);
void mis_trial_merge(mis_trial_tally *tally, const mis_trial_tally *other);

/* The tally that `to` would have had of the same replicates, but for the cut-off sums, which are
 * left at 0. The trials must share their unit and transform. */
mis_trial_tally mis_trial_transfer(const mis_trial *from, const mis_trial_tally *tally,
                                   const mis_trial *to);

/* A blank check that names the trial. */
mis_check mis_trial_check(const mis_trial_design *design, mis_check_kind kind, const char *g);

/* A bound on the root mean square of what rounding and the mean's error add to a statistic. */
double mis_trial_slack(const mis_trial *trial, mis_statistic statistic,
                       const mis_trial_tally *tally, mis_rounding rounding);

/* Appends the checks, the mean's first and the variance's second. The absolute rounding is in the
 * trial's unit. */
void mis_trial_judge(const mis_trial *trial, const mis_trial_tally *tally, mis_rounding rounding,
                     const char *g, mis_checks *checks);

#endif
