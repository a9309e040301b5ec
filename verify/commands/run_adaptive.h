/* mislab run, for methods that change as they run. Each prints the rows and writes the report. */
#ifndef MIS_PROGRAM_RUN_ADAPTIVE_H
#define MIS_PROGRAM_RUN_ADAPTIVE_H

#include "verify/invocation.h"

/* For a case with an `adaptive` mapping. */
mis_status mis_run_adaptive(mis_invocation *invocation, const mis_problem *problem,
                            mis_error *error);

/* For --settle: pDM, with subsets merged until the estimate settles. */
mis_status mis_run_settle(mis_invocation *invocation, const mis_problem *problem, mis_error *error);

#endif
