/* The registry of commands. */
#include "study/study.h"

#include "base/suggest.h"

#include <stdlib.h>

extern const mis_study_type mis_verify_study, mis_exact_study, mis_run_study, mis_check_study,
    mis_sweep_study, mis_optimise_study, mis_probe_study, mis_prove_study, mis_reproduce_study;

static const mis_study_type *const types[] = {
    &mis_verify_study,   &mis_exact_study, &mis_run_study,   &mis_check_study,     &mis_sweep_study,
    &mis_optimise_study, &mis_probe_study, &mis_prove_study, &mis_reproduce_study,
};

const mis_command *mis_command_at(size_t index)
{
    return index < MIS_COUNT(types) ? &types[index]->command : NULL;
}

mis_status mis_study_type_find(const char *name, const mis_study_type **type, mis_error *error)
{
    mis_suggestion suggestion = {.typed = name};
    for (size_t k = 0; k < MIS_COUNT(types); k++) {
        if (mis_name_is_spelled(name, types[k]->command.name)) {
            *type = types[k];
            return MIS_OK;
        }
        mis_suggestion_offer(&suggestion, types[k]->command.name);
    }
    return MIS_FAIL(error, MIS_INVALID,
                    "unknown command \"%s\"; did you mean %s? See mislab --help", name,
                    suggestion.nearest);
}

mis_status mis_study_create(const char *command, mis_study **result, mis_error *error)
{
    MIS_REQUIRE_RESULT(error, result, command != NULL);
    const mis_study_type *type = NULL;
    MIS_TRY(mis_study_type_find(command, &type, error));
    *result = calloc(1, sizeof **result);
    if (*result == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    (*result)->type = type;
    (*result)->threads = mis_threads_make(0);
    (*result)->writes = true;
    return MIS_OK;
}
