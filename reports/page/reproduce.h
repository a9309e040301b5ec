/* A reproduced experiment as rows, and as a section of a page. */
#ifndef MIS_REPORTS_EXPERIMENT_PAGE_H
#define MIS_REPORTS_EXPERIMENT_PAGE_H

#include "reports/page/page.h"
#include "study/reproduce/reproduce.h"

/* With `assumptions`, a last column holds them all, for readers that get nothing but the rows. */
void mis_experiment_columns(mis_rows *rows, bool assumptions);
void mis_experiment_cells(mis_rows *rows, bool assumptions, const mis_experiment *experiment,
                          const mis_reproduced_part *results);

/* How the part's published figures fared, its order, and its size. "" if there is nothing to say.
 */
const char *mis_part_summary(mis_arena *arena, const mis_reproduced_part *result);

void mis_page_experiment(mis_page *page, const mis_experiment *experiment,
                         const mis_reproduced_part *results);

/* The figure of one measure of a part. */
void mis_page_measure(mis_page *page, const char *name, const mis_reproduced_part *result,
                      size_t measure);

#endif
