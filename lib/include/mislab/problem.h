/* A problem made in code, with no case file behind it; and the schemes of any problem. */
#ifndef MISLAB_PROBLEM_H
#define MISLAB_PROBLEM_H

#include <mislab/case.h>
#include <mislab/function.h>
#include <mislab/number.h>
#include <mislab/scheme.h>

/* Start from {0}. The members mean what the keys of a case file mean. */
typedef struct {
    const char *name;
    size_t dimension;           /* 0 for 1 */
    const mis_function *target; /* null if g is the whole integrand */
    const mis_function *g;      /* null for 1 */
    const mis_function *proposals;
    size_t proposal_count;
    const size_t *samples; /* how many from each proposal; null for one each */
    size_t blocks;         /* 0 for 1 */
    double power_exponent; /* 0 for 2 */
    mis_number z;          /* the target's integral; zero to have it computed */
} mis_problem_options;

/* All but the callbacks' contexts is copied. A tail or an order that the callback's own values
 * contradict is MIS_INVALID. Release the problem with mis_problem_free. */
MIS_API mis_status mis_problem_create(const mis_problem_options *options, mis_problem **result,
                                      mis_error *error);

/* As mis_scheme_parse and mis_scheme_name, but they also know the schemes that the problem's case
 * defines. Such a name lasts as long as the case. */
MIS_API mis_status mis_problem_find_scheme(const mis_problem *problem, const char *name,
                                           mis_scheme *scheme, mis_error *error);
MIS_API const char *mis_problem_scheme_name(const mis_problem *problem, mis_scheme scheme);

#endif
