/* The rows and the report of `probe`. */
#ifndef MIS_REPORTS_PROBE_PAGE_H
#define MIS_REPORTS_PROBE_PAGE_H

#include "reports/page/page.h"
#include "study/probe/probe.h"

typedef struct {
    const char *claim;
    const mis_probe_result *results;
    const char *const *witnesses; /* the path of each saved witness, or null */
    size_t count;
} mis_probe_report;

/* It names the columns too. */
void mis_probe_rows(mis_rows *rows, const mis_probe_report *report);

/* A sentence or two. */
const char *mis_probe_summary(mis_arena *arena, const mis_probe_report *report);

void mis_page_probe(mis_page *page, const mis_probe_report *report);

/* The integrand of a probe's case, above its proposals. */
void mis_page_witness(mis_page *page, const mis_probe_result *result);

#endif
