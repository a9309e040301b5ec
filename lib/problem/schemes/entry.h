/* The key `schemes` of a case, as it was read and as it is bound. */
#ifndef MIS_PROBLEM_SCHEMES_ENTRY_H
#define MIS_PROBLEM_SCHEMES_ENTRY_H

#include "problem/problem.h"
#include "problem/source.h"

/* One number for each technique: a list of formulas, or one formula in k. */
typedef struct {
    const char *name;
    const mis_yaml *node; /* null where the case leaves it out */
    mis_case_fields fields;
} mis_list_entry;

struct mis_scheme_entry {
    const mis_yaml *key;
    mis_scheme_descriptor form; /* all that needs no parameter */
    mis_case_field draws;
    mis_list_entry shares;
    const mis_list_entry *lists; /* form.list_count of them */
};

/* read.c. They are called once the case's parameters have been read. */
mis_status mis_case_read_schemes(mis_case *source, const mis_yaml *mapping, mis_error *error);
mis_status mis_case_read_costs(mis_case *source, const mis_yaml *mapping, mis_error *error);

/* bind.c. The case's own schemes, `cutoff_fraction` and the prices, once its functions are bound.
 */
mis_status mis_bind_schemes(mis_problem *problem, mis_error *error);

/* trial.c. Binds the scheme's formula, and fails if it is seen to have no proper value. */
mis_status mis_bind_try_scheme(mis_arena *scratch, const mis_problem *problem,
                               const mis_scheme_descriptor *scheme, const mis_technique *techniques,
                               mis_error *error);

#endif
