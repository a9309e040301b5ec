/* A case as a task has it, and the task's record of a fault in it. */
#include "study/verify/verify.h"

#include "study/verify/generate.h"

#include <string.h>

mis_status mis_staged_case_bind(const mis_verification *run, size_t index, mis_staged_case *open,
                                mis_error *error)
{
    if (index < run->study->cases.count) {
        return mis_case_list_bind(&run->study->cases, index, &open->base, error);
    }
    const uint64_t number = index - run->study->cases.count + 1;
    return mis_case_open_text(run->cases[index].text,
                              mis_generate_name(run->study->seed, number).text, &open->base, error);
}

mis_status mis_staged_case_stage(const mis_verification *run, mis_staged_case *open, size_t stage,
                                 const mis_problem **problem, mis_error *error)
{
    if (stage > 0 && open->frozen.run == NULL) {
        MIS_TRY(mis_frozen_create(open->base.problem, run->study->seed, &open->frozen, error));
    }
    *problem = stage == 0                    ? open->base.problem
               : stage <= open->frozen.count ? &open->frozen.items[stage - 1].problem
                                             : NULL;
    return MIS_OK;
}

void mis_staged_case_clear(mis_staged_case *open)
{
    mis_frozen_clear(&open->frozen);
    mis_open_case_close(&open->base);
}

mis_status mis_verify_write_record(mis_status status, const mis_error *fault, mis_buffer *body,
                                   mis_buffer *record, mis_error *error)
{
    mis_buffer_append_string(record, status == MIS_OK ? NULL : fault->message);
    if (status == MIS_OK) {
        mis_buffer_append(record, body->bytes, body->size);
    }
    record->failed |= body->failed;
    mis_buffer_clear(body);
    if (status == MIS_NO_MEMORY || status == MIS_CANCELLED) {
        return MIS_FAIL(error, status, "%s", fault->message);
    }
    return MIS_OK;
}

bool mis_verify_read_record(mis_verification *run, size_t index, mis_reader *record)
{
    mis_verified_case *result = &run->cases[index];
    const char *fault = mis_reader_string(record);
    if (fault != NULL && result->error == NULL) {
        const mis_case_list *given = &run->study->cases;
        const char *label = index < given->count ? given->entries[index].label : result->name;
        const bool placed = strstr(fault, label) != NULL;
        result->error =
            mis_arena_format(&run->arena, "%s%s%s", placed ? "" : label, placed ? "" : ": ", fault);
    }
    return result->error == NULL;
}
