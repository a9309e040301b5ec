/* Checks of estimates of whose law little is known: the mean, and either a bound on the variance or
 * that no estimate is negative. The proofs are in docs/verdicts.md. */
#ifndef MIS_JUDGE_BOUND_H
#define MIS_JUDGE_BOUND_H

#include "judge/tally.h"
#include "judge/verdict.h"

enum {
    MIS_SIZE_CLASSES = 512 /* two to an octave, around the law's unit */
};

/* The deviations from the law's mean that have one sign and about one size. */
typedef struct {
    double count;
    double sum; /* of their sizes */
    double squares;
    double cubes;
} mis_size_class;

/* The best place to cut deviations off depends on their number, which a stream does not tell in
 * advance. These sums serve for any cut. {0} is empty. */
typedef struct {
    mis_size_class above[MIS_SIZE_CLASSES];
    mis_size_class below[MIS_SIZE_CLASSES];
} mis_size_tally;

void mis_size_tally_add(mis_size_tally *tally, const mis_law *law, size_t count,
                        const double *values);

typedef struct {
    const mis_law *law; /* of which only the mean is trusted */
    double variance;    /* at most this, in the law's unit; it may be infinite */
    double alpha;
    double slack; /* as in a mis_test */
} mis_bound_test;

/* The replicates that decide the mean, or infinity. */
double mis_bound_replicates(const mis_bound_test *test);

/* Each of these sets the verdict and the reason of a check, which has the false-alarm rate alpha.
 * The mean may pass. An excess of variance can only fail, and is otherwise skipped. */
void mis_bound_judge_mean(mis_arena *arena, const mis_bound_test *test, const mis_tally *tally,
                          const mis_size_tally *sizes, mis_check *check);
void mis_bound_judge_variance(mis_arena *arena, const mis_bound_test *test, const mis_tally *tally,
                              const mis_size_tally *sizes, mis_check *check);

/* Whether estimates that cannot be negative are too high for their mean, whatever their variance.
 */
bool mis_bound_exceeds_mean(const mis_bound_test *test, const mis_size_tally *sizes);

#endif
