/* Verdicts with a proved false-alarm rate: on a problem's own densities and samplers, and on the
 * numbers that another implementation of a scheme produces. */
#ifndef MISLAB_VERDICT_H
#define MISLAB_VERDICT_H

#include <mislab/case.h>
#include <mislab/number.h>
#include <mislab/scheme.h>

#include <stdbool.h>

#define MIS_DEFAULT_ALPHA 1e-6

typedef enum {
    MIS_VERDICT_UNDECIDED = 0,
    MIS_VERDICT_PASS,
    MIS_VERDICT_FAIL,
    MIS_VERDICT_SKIPPED /* a hypothesis is not met */
} mis_verdict;

MIS_API const char *mis_verdict_name(mis_verdict verdict);

typedef enum {
    MIS_CHECK_MEAN,
    MIS_CHECK_VARIANCE,
    MIS_CHECK_BOUNDED_MEAN,
    MIS_CHECK_BOUNDED_VARIANCE,
    MIS_CHECK_SAMPLER,
    MIS_CHECK_TERMS, /* the terms of a file of samples, recomputed from its points */
    MIS_CHECK_THEOREM,
    MIS_CHECK_EXPECT
} mis_check_kind;

/* A value that is missing has the status MIS_UNDECIDED, and a double that is missing is NaN. For a
 * claim, `observed` is its left side and `expected` its right side. */
typedef struct {
    mis_check_kind kind;
    const char *name;   /* "mean", "bounded-variance", ..., or a claim's text */
    const char *source; /* a theorem's stable name, "expect", "proposal-3", or null */
    const char *g;      /* the formula's text; null where g plays no part */
    bool has_scheme;
    mis_scheme scheme;
    bool has_estimator;
    mis_estimator estimator;

    mis_verdict verdict;
    mis_value expected;
    mis_value observed;
    mis_value std_error;      /* exact where the oracle knows it, and otherwise the sample's */
    uint64_t replicates;      /* 0 if nothing was sampled */
    double detectable;        /* the smallest relative error that the check would catch */
    double replicates_needed; /* for a decision; infinite if no number would do */
    const char *reason;       /* never null but for a pass */
} mis_check;

/* A list of checks, which owns their strings. */
typedef struct mis_verdicts mis_verdicts;

MIS_API size_t mis_verdicts_count(const mis_verdicts *verdicts);

/* Null past the end. */
MIS_API const mis_check *mis_verdicts_at(const mis_verdicts *verdicts, size_t index);

/* A fail if any check failed; otherwise undecided if no check of spread was decided; otherwise a
 * pass. */
MIS_API mis_verdict mis_verdicts_overall(const mis_verdicts *verdicts);
MIS_API void mis_verdicts_free(mis_verdicts *verdicts);

/* Start from {0}. */
typedef struct {
    const mis_scheme *schemes; /* none: the six, and those that the problem calls for */
    size_t scheme_count;
    uint64_t seed;
    uint64_t replicates; /* 0 to plan them */
    double alpha;        /* the false-alarm rate of all the checks together; 0 for the default */
    uint32_t threads;    /* 0 or 1 for the calling thread alone; results do not depend on it */
} mis_problem_verify_options;

/* What `mislab verify` does for a case: the engine against the oracle, each proposal's sampler
 * against its density, and the theorems. */
MIS_API mis_status mis_problem_verify(const mis_problem *problem,
                                      const mis_problem_verify_options *options,
                                      mis_verdicts **result, mis_error *error);

/* Judges another implementation of a scheme: feed it values, and then ask for the verdicts. Its
 * memory does not grow with the values. How many are fed must not depend on what they are. It
 * serves one thread at a time. */
typedef struct mis_checker mis_checker;

typedef enum {
    MIS_INPUT_ESTIMATES,
    MIS_INPUT_TERMS,
    MIS_INPUT_SAMPLES
} mis_input;

/* Start from {0}. */
typedef struct {
    mis_scheme scheme;
    mis_estimator estimator;
    size_t g; /* from 0, in the case's list */
    mis_input input;
    double alpha; /* the false-alarm rate of all the checks together; 0 for the default */
} mis_checker_options;

/* The problem must outlive the checker. */
MIS_API mis_status mis_checker_create(const mis_problem *problem,
                                      const mis_checker_options *options, mis_checker **result,
                                      mis_error *error);
MIS_API void mis_checker_free(mis_checker *checker);

/* The checks that the input allows, undecided, with the replicates that each needs. */
MIS_API mis_status mis_checker_plan(const mis_checker *checker, mis_verdicts **result,
                                    mis_error *error);

/* Estimates and terms are fed as multiples of this. It is 1 unless they are beyond a double. */
MIS_API mis_number mis_checker_unit(const mis_checker *checker);

/* A value that is not finite is MIS_INVALID, here and below. Leaving it out would bias the rest, so
 * once a value or a replicate has been refused, mis_checker_judge gives the same error. */
MIS_API mis_status mis_checker_add_estimate(mis_checker *checker, double estimate,
                                            mis_error *error);

/* Terms and samples come in the order drawn, and each replicate is then ended. It has blocks * N
 * of them, or any number if the scheme's terms are independent and alike, as in R1 and R3.
 * Proposals count from 0. */
MIS_API mis_status mis_checker_add_term(mis_checker *checker, double term, mis_error *error);
MIS_API mis_status mis_checker_add_sample(mis_checker *checker, size_t proposal, const double *x,
                                          double term, mis_error *error);
MIS_API mis_status mis_checker_end_replicate(mis_checker *checker, mis_error *error);

/* It allows for as much rounding as the values' digits leave possible. If the values fail and fit
 * another scheme, the reasons say so. */
MIS_API mis_status mis_checker_judge(mis_checker *checker, mis_verdicts **result, mis_error *error);

#endif
