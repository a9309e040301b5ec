/* Tail inequalities, turned into thresholds. None of them assumes that anything is normal. */
#ifndef MIS_JUDGE_TAIL_H
#define MIS_JUDGE_TAIL_H

/* Unless another is asked for, a check is decided when it would catch this relative error. */
#define MIS_DECIDING_ERROR 0.1

/* By Cantelli's inequality a statistic falls this many standard errors short of its mean at most
 * one time in ten. An error is detectable when it clears the threshold by this margin. */
#define MIS_POWER_MARGIN 3.0

/* How far a number that was handed in may be from the one that was computed. */
typedef struct {
    double relative;
    double absolute;
} mis_rounding;

/* The mean of `count` independent variables, each of the given variance and at most `range` above
 * its expectation, exceeds that expectation by more than this with at most the given probability.
 * It is infinite if the variance or the range is. */
double mis_tail_bennett(double variance, double range, double count, double probability);

/* The empirical distribution function of `count` independent draws strays further than this from
 * the true one with at most the given probability. */
double mis_tail_dkw(double count, double probability);

/* The least number of two significant digits that is not below `count`. */
double mis_round_count(double count);

/* The least such count at which a test detects the error, or infinity. */
typedef double mis_detectable_error(const void *test, double count);
double mis_least_count(mis_detectable_error *detectable, const void *test, double error);

#endif
