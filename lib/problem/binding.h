/* The steps that turn a case into a problem. */
#ifndef MIS_PROBLEM_BINDING_H
#define MIS_PROBLEM_BINDING_H

#include "problem/problem.h"
#include "problem/source.h"

/* What a problem keeps of how it was bound, so that it can be drawn again. */
struct mis_binding {
    const mis_formula **definitions; /* of each parameter and then the seed, after the settings */
    mis_case_field blocks;           /* likewise */
    size_t *counts;                  /* of each entry of `proposals` */
    size_t *samples;
    bool *drawn; /* for each parameter, whether it depends on rand */
    bool domain_drawn;
};

/* The scope for one formula of the case. Each has its own stream for rand, named by `purpose` and
 * `number`, so that two formulas that read alike still draw different numbers. */
mis_scope mis_bind_scope(const mis_problem *problem, const char *purpose, size_t number);

/* The value of a field, or `fallback` if the case leaves it out. */
mis_status mis_bind_real(mis_problem *problem, mis_case_field field, const char *what,
                         double fallback, double *value, mis_error *error);

/* Likewise, for a whole number from 1 to `most`, which is 1 if it is left out. */
mis_status mis_bind_whole(mis_problem *problem, mis_case_field field, const char *what, size_t most,
                          size_t *value, mis_error *error);

/* Fills problem->binding, and the parameters and the key of problem->scope. */
mis_status mis_bind_settings(mis_problem *problem, const mis_setting *settings, size_t count,
                             mis_error *error);
mis_status mis_bind_parameters(mis_problem *problem, mis_error *error);

/* Whether a formula depends on rand, by itself or through parameters. */
bool mis_bind_is_drawn(const mis_problem *problem, const mis_formula *formula);

/* The ends of the domain, and the axes that are whole. Once the functions are bound, the second
 * refuses what does not fit those axes. */
mis_status mis_bind_domain(mis_problem *problem, mis_error *error);
mis_status mis_bind_check_whole_axes(const mis_problem *problem, mis_error *error);

/* Finds N and the techniques. */
mis_status mis_bind_counts(mis_problem *problem, mis_error *error);

/* The domain, proposals, target and g. A problem that has them already gets only those that depend
 * on rand afresh. */
mis_status mis_bind_functions(mis_problem *problem, mis_error *error);

mis_status mis_bind_partition(mis_problem *problem, mis_error *error);

/* Fails if a function g is seen to be undefined where the target is positive. */
mis_status mis_bind_try_g(const mis_problem *problem, mis_error *error);

#endif
