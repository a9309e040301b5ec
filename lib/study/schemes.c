#include "study/schemes.h"

size_t mis_scheme_list_find(const mis_scheme_list *list, mis_scheme scheme)
{
    size_t k = 0;
    while (k < list->count && list->items[k] != scheme) {
        k++;
    }
    return k;
}

bool mis_scheme_list_has(const mis_scheme_list *list, mis_scheme scheme)
{
    return mis_scheme_list_find(list, scheme) < list->count;
}

void mis_scheme_list_add(mis_scheme_list *list, mis_scheme scheme)
{
    if (!mis_scheme_list_has(list, scheme) && list->count < MIS_MAX_SCHEMES) {
        list->items[list->count++] = scheme;
    }
}

void mis_scheme_list_add_own(mis_scheme_list *list, const mis_problem *problem)
{
    for (size_t k = 0; k < problem->own_scheme_count; k++) {
        mis_scheme_list_add(list, mis_scheme_number(problem->own_schemes[k].name));
    }
}

mis_scheme_list mis_schemes_by_default(const mis_problem *problem)
{
    mis_scheme_list list = {0};
    for (size_t k = 0; k < MIS_BASIC_SCHEME_COUNT; k++) {
        mis_scheme_list_add(&list, (mis_scheme)k);
    }
    if (problem->partition.subset_count > 0) {
        mis_scheme_list_add(&list, MIS_PDM);
    }
    mis_scheme_list_add_own(&list, problem);
    return list;
}
