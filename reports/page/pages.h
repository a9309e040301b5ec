/* The page of each command, composed from the tables of a study that has run, and the answer that
 * leads it: what was found, in a sentence or two, or null. */
#ifndef MIS_REPORTS_PAGE_PAGES_H
#define MIS_REPORTS_PAGE_PAGES_H

#include "reports/figures/figures.h"
#include "study/study.h"

void mis_page_exact(mis_page *page, const mis_study *study);
void mis_page_run(mis_page *page, const mis_study *study);
void mis_page_verify(mis_page *page, const mis_study *study);
void mis_page_check(mis_page *page, const mis_study *study);
void mis_page_sweep(mis_page *page, const mis_study *study);
void mis_page_optimise(mis_page *page, const mis_study *study);
void mis_page_probe(mis_page *page, const mis_study *study);
void mis_page_reproduce(mis_page *page, const mis_study *study);

const char *mis_answer_exact(mis_arena *arena, const mis_study *study);
const char *mis_answer_run(mis_arena *arena, const mis_study *study);
const char *mis_answer_verify(mis_arena *arena, const mis_study *study);
const char *mis_answer_check(mis_arena *arena, const mis_study *study);
const char *mis_answer_sweep(mis_arena *arena, const mis_study *study);
const char *mis_answer_optimise(mis_arena *arena, const mis_study *study);
const char *mis_answer_probe(mis_arena *arena, const mis_study *study);
const char *mis_answer_reproduce(mis_arena *arena, const mis_study *study);

/* Which schemes have the least and the greatest `variance`, for the first g of the rows. */
const char *mis_answer_ranking(mis_arena *arena, const mis_rows *rows, const char *adjective);

/* A case's text, with the settings that override it. */
void mis_page_problem(mis_page *page, const mis_study *study, const mis_open_case *open);

/* "s" unless the count is 1. */
static inline const char *mis_plural(size_t count)
{
    return count == 1 ? "" : "s";
}

#endif
