/* The fields of `run`. */
#ifndef MIS_REPORTS_RUN_ROWS_H
#define MIS_REPORTS_RUN_ROWS_H

#include "reports/rows.h"
#include "study/run/run.h"

void mis_run_columns(mis_rows *rows);

/* `scheme` is its name, or that of an adaptive method. */
void mis_run_cells(mis_rows *rows, const mis_problem *problem, const mis_run_facts *facts,
                   const char *scheme, const mis_run_result *result);

#endif
