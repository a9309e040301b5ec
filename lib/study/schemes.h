/* Lists of schemes, without repeats. */
#ifndef MIS_STUDY_SCHEMES_H
#define MIS_STUDY_SCHEMES_H

#include "problem/problem.h"

typedef struct {
    size_t count;
    mis_scheme items[MIS_MAX_SCHEMES];
} mis_scheme_list;

/* Appends a scheme that is not there yet. */
void mis_scheme_list_add(mis_scheme_list *list, mis_scheme scheme);

/* The scheme's place in the list, or the list's count if it is not there. */
size_t mis_scheme_list_find(const mis_scheme_list *list, mis_scheme scheme);
bool mis_scheme_list_has(const mis_scheme_list *list, mis_scheme scheme);

/* Appends those that the problem's case defines. */
void mis_scheme_list_add_own(mis_scheme_list *list, const mis_problem *problem);

/* The six, pDM if there is a partition, and the case's own. */
mis_scheme_list mis_schemes_by_default(const mis_problem *problem);

#endif
