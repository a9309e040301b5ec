/* The figures of one case. `name` begins the names of their files. */
#ifndef MIS_REPORTS_CASE_FIGURES_H
#define MIS_REPORTS_CASE_FIGURES_H

#include "problem/problem.h"
#include "reports/page/page.h"
#include "study/verify/verify.h"

/* In inches: three panels stand side by side on a page. */
#define MIS_PANEL_WIDTH  4.3
#define MIS_PANEL_HEIGHT 3.2

/* The target and the proposals: curves in one dimension, and contours in more. */
void mis_page_portrait(mis_page *page, const char *name, const mis_problem *problem);

/* What is estimated, in a few words. */
const char *mis_trial_title(mis_arena *arena, const char *g, mis_estimator estimator);

/* The simulated variance (side 0) or an end of its error bar (-1, 1); zero if there is none. */
mis_number mis_trial_bar(const mis_trial_result *trial, int32_t side);

/* Whether the check of the variance passed or failed. */
bool mis_trial_is_decided(const mis_trial_result *trial);

/* The variances in order. Only `scheme`, `exact` and `simulated` are read of each trial, and an
 * undecided value is left out. */
void mis_page_variances(mis_page *page, const char *name, const char *title,
                        const mis_trial_result *trials, size_t count);

/* The running variance over the exact one or, where no exact one is finite, by itself. */
void mis_page_running(mis_page *page, const char *name, const char *title,
                      const mis_trial_result *trials, size_t count);

#endif
