/* The figures of an adaptive run, and of a run that chooses its number of subsets. */
#ifndef MIS_REPORTS_ADAPTIVE_FIGURES_H
#define MIS_REPORTS_ADAPTIVE_FIGURES_H

#include "reports/page/page.h"
#include "study/adapt.h"

/* One curve for each result, all for the same one of their facts. */
void mis_page_errors(mis_page *page, const char *name, const char *title, size_t count,
                     const char *const *schemes, const mis_adapt_result *results, size_t fact);

/* Runs the first replicate again, and follows its proposals. */
mis_status mis_page_paths(mis_page *page, const char *scheme, const mis_problem *problem,
                          const mis_adaptive_settings *settings, uint64_t seed, mis_error *error);

/* How often each number of subsets was chosen. */
void mis_page_choices(mis_page *page, const mis_problem *problem, const mis_adapt_result *result);

#endif
