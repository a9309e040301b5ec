/* The oracle alone, over a list of cases. */
#ifndef MIS_STUDY_EXACT_H
#define MIS_STUDY_EXACT_H

#include "base/job.h"
#include "study/roster.h"
#include "study/solution.h"

typedef struct {
    const char *error; /* why the case is bad input, or null */
    mis_solutions solutions;
} mis_solved_case;

/* One result for each path, in the arena. A bad case does not stop the others. */
mis_status mis_exact_solve(mis_arena *arena, const mis_roster *roster,
                           const mis_solution_options *options, mis_executor *executor,
                           const mis_solved_case **cases, mis_error *error);

#endif
