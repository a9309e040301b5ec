/* Verdicts summed up, for the terminal and for the top of a page. */
#ifndef MIS_REPORTS_VERDICT_PAGE_H
#define MIS_REPORTS_VERDICT_PAGE_H

#include "reports/page/page.h"
#include "study/verify/verify.h"

/* A sentence or two. */
const char *mis_verdict_summary(mis_arena *arena, const mis_verified_case *cases, size_t count,
                                double alpha);

/* A row for each case, with its counts of verdicts. It names the columns too. */
void mis_verdict_tally(mis_rows *rows, const mis_verified_case *cases, size_t count);

/* The summary, and then what is bad input, what failed and what is undecided. */
void mis_page_verdicts(mis_page *page, const mis_verified_case *cases, size_t count, double alpha);

#endif
