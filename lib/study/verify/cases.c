/* Reading, generating and binding the cases of a verification. */
#include "study/verify/run.h"

#include "study/cases.h"
#include "study/verify/generate.h"

#include <string.h>

mis_status mis_staged_case_bind(const mis_verify_run *run, size_t index, mis_staged_case *open,
                                mis_error *error)
{
    if (index < run->options.cases.count) {
        return mis_case_list_bind(&run->options.cases, index, &open->base, error);
    }
    const uint64_t number = index - run->options.cases.count + 1;
    return mis_case_open_text(run->result->cases[index].text,
                              mis_generate_name(run->options.seed, number).text, &open->base,
                              error);
}

mis_status mis_staged_case_stage(const mis_verify_run *run, mis_staged_case *open, size_t stage,
                                 const mis_problem **problem, mis_error *error)
{
    if (stage > 0 && open->frozen.run == NULL) {
        MIS_TRY(mis_frozen_create(open->base.problem, run->options.seed, &open->frozen, error));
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

bool mis_verify_read_record(mis_verify_run *run, size_t index, mis_reader *record)
{
    mis_verified_case *result = &run->result->cases[index];
    const char *fault = mis_reader_string(record);
    if (fault != NULL && result->error == NULL) {
        const char *label = result->path != NULL ? result->path : result->name;
        const bool placed = strstr(fault, label) != NULL;
        result->error = mis_arena_format(&run->result->arena, "%s%s%s", placed ? "" : label,
                                         placed ? "" : ": ", fault);
    }
    return result->error == NULL;
}

mis_status mis_verify_load(mis_verify_run *run, mis_error *error)
{
    const mis_verify_options *options = &run->options;
    if (options->cases.setting_count > 0 && options->cases.count == 0) {
        return MIS_FAIL(error, MIS_INVALID, "generated cases have no parameters to set");
    }
    mis_arena *arena = &run->result->arena;
    for (size_t k = 0; k < run->result->case_count; k++) {
        mis_verified_case *result = &run->result->cases[k];
        if (k < options->cases.count) {
            result->name = result->path =
                mis_arena_format(arena, "%s", options->cases.entries[k].label);
            continue;
        }
        const uint64_t number = k - options->cases.count + 1;
        mis_buffer text = {0};
        mis_generate_case(options->seed, number, &text);
        result->name = mis_arena_format(arena, "%s", mis_generate_name(options->seed, number).text);
        result->text = mis_arena_format(arena, "%s", mis_buffer_text(&text));
        arena->failed |= text.failed;
        mis_buffer_clear(&text);
    }
    return arena->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}
