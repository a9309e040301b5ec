/* The page of each command, composed from the tables of a study that has run. */
#ifndef MIS_REPORTS_PAGE_PAGES_H
#define MIS_REPORTS_PAGE_PAGES_H

#include "reports/figures/figures.h"
#include "study/study.h"

void mis_page_exact(mis_page *page, const mis_study *study);
void mis_page_run(mis_page *page, const mis_study *study);
void mis_page_verify(mis_page *page, const mis_study *study);
void mis_page_check(mis_page *page, const mis_study *study);
void mis_page_sweep(mis_page *page, const mis_study *study);
void mis_page_probe(mis_page *page, const mis_study *study);
void mis_page_reproduce(mis_page *page, const mis_study *study);

#endif
