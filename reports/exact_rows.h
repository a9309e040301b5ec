/* The fields of `exact`, which `sweep` shares. */
#ifndef MIS_REPORTS_EXACT_ROWS_H
#define MIS_REPORTS_EXACT_ROWS_H

#include "reports/rows.h"
#include "study/solution.h"

void mis_exact_columns(mis_rows *rows);
void mis_exact_cells(mis_rows *rows, const mis_solution *solution);

/* The field `basis`, which follows all others. */
void mis_basis_cell(mis_rows *rows, const mis_solution *solution);

#endif
