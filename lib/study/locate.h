/* Finding the cases that a name stands for. */
#ifndef MIS_STUDY_LOCATE_H
#define MIS_STUDY_LOCATE_H

#include "study/cases.h"

/* The path of a file that stands beside the library, or beside the program if the library is part
 * of it. Null if there is none. */
const char *mis_installed_path(mis_arena *arena, const char *name);

/* The folder of the shipped cases. */
mis_status mis_cases_folder(mis_arena *arena, const char **folder, mis_error *error);

/* Appends to the list. A name that is no path but that of a shipped case stands for that case. If
 * `folders` are allowed, one gives every case under it, in the order of their names, but for hidden
 * entries and the shipped experiments. */
mis_status mis_cases_locate(mis_arena *arena, const char *name, bool folders, mis_case_list *list,
                            mis_error *error);

#endif
