/* A target, a proposal or a g, given as a formula or as the caller's own code. */
#ifndef MISLAB_FUNCTION_H
#define MISLAB_FUNCTION_H

#include <mislab/export.h>

#include <stdbool.h>
#include <stddef.h>

/* The random numbers that a sampler must draw from, so that a seed fixes the results. */
typedef struct mis_stream mis_stream;

MIS_API double mis_stream_uniform(mis_stream *stream); /* strictly between 0 and 1 */
MIS_API double mis_stream_normal(mis_stream *stream);

/* A place where a function has a mode, a jump, a kink, a pole or a zero. */
typedef struct {
    size_t axis; /* from 0 */
    double at;
    double width; /* of a mode; 0 for the other kinds */
    double order; /* f goes as |x - at|^order: negative at a pole, positive at a zero, else 0 */
} mis_breakpoint;

typedef enum {
    MIS_TAIL_UNKNOWN = 0,
    MIS_TAIL_POWER,      /* f/|x|^power tends to a constant other than 0 */
    MIS_TAIL_EXPONENTIAL /* log |f|/|x|^power tends to -rate: 2 and 1/(2 sd^2) for a normal */
} mis_tail_kind;

typedef struct {
    mis_tail_kind kind;
    double power;
    double rate;
} mis_tail;

/* Start from {0}, and set one of `formula`, `log_density` and `value`. The callbacks may be called
 * from several threads at once, and only inside the support. */
typedef struct {
    const char *formula; /* as in a case file; then no other member is read */

    double (*log_density)(const double *x, void *context); /* -INFINITY where it is zero */
    double (*value)(const double *x, void *context);       /* for a function that may be negative */
    void (*sample)(mis_stream *stream, double *x, void *context); /* may be null */
    void *context;
    bool normalised; /* it integrates to 1; a proposal that does not is scaled so that it does */

    const double *lower; /* the support, with a value for each axis; null for no bound */
    const double *upper;

    /* The oracle cannot see inside a callback. Unless `described` is true it answers "undecided".
     * True promises that the function is smooth and not zero but at these breakpoints, and that
     * they name every mode. An end of the support that is not among them is a plain jump. */
    bool described;
    const mis_breakpoint *breakpoints;
    size_t breakpoint_count;
    mis_tail left; /* at the infinite ends, in one dimension */
    mis_tail right;
} mis_function;

#endif
