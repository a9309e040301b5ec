#include "study/result.h"

#include <string.h>

struct mis_named_rows {
    const char *name;
    mis_rows rows;
    mis_named_rows *next;
};

static mis_rows *find(const mis_result *result, const char *name)
{
    mis_named_rows *table = result->tables;
    while (table != NULL && strcmp(table->name, name) != 0) {
        table = table->next;
    }
    return table != NULL ? &table->rows : NULL;
}

mis_rows *mis_result_table(mis_result *result, const char *name, const char *columns)
{
    mis_rows *rows = find(result, name);
    mis_named_rows *table = rows == NULL ? MIS_NEW(&result->arena, mis_named_rows, 1) : NULL;
    if (table != NULL) {
        *table =
            (mis_named_rows){mis_arena_format(&result->arena, "%s", name), .next = result->tables};
        result->tables = table;
        rows = &table->rows;
        mis_rows_columns(rows, "%s", columns);
    }
    result->rows.arena.failed |= rows == NULL; /* and a table that has failed takes no cells */
    return rows != NULL ? rows : &result->rows;
}

const mis_rows *mis_result_find(const mis_result *result, const char *name)
{
    static const mis_rows empty;
    const mis_rows *rows = find(result, name);
    return rows != NULL ? rows : &empty;
}

void mis_result_exit(mis_result *result, mis_exit code)
{
    static const int32_t strength[] = {
        [MIS_EXIT_DONE] = 0, [MIS_EXIT_UNDECIDED] = 1, [MIS_EXIT_FAILED] = 2, [MIS_EXIT_ERROR] = 3};
    if (strength[code] > strength[result->exit_code]) {
        result->exit_code = code;
    }
}

MIS_PRINTF(3, 0)
static void add_message(mis_result *result, const char *kind, const char *format, va_list arguments)
{
    mis_rows *messages = mis_result_table(result, "messages", "kind text");
    mis_rows_text(messages, kind);
    mis_rows_text(messages, mis_arena_vformat(&messages->arena, format, arguments));
}

void mis_result_remark(mis_result *result, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add_message(result, "remark", format, arguments);
    va_end(arguments);
}

void mis_result_error(mis_result *result, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add_message(result, "error", format, arguments);
    va_end(arguments);
    mis_result_exit(result, MIS_EXIT_ERROR);
}

void mis_result_append(mis_result *result, const mis_result *part)
{
    mis_rows_append(&result->rows, &part->rows);
    for (const mis_named_rows *table = part->tables; table != NULL; table = table->next) {
        mis_rows_append(mis_result_table(result, table->name, ""), &table->rows);
    }
    mis_result_exit(result, part->exit_code);
    result->arena.failed |= part->arena.failed;
}

mis_status mis_result_check(const mis_result *result, mis_error *error)
{
    bool failed = result->arena.failed || result->rows.arena.failed;
    for (const mis_named_rows *table = result->tables; table != NULL; table = table->next) {
        failed |= table->rows.arena.failed;
    }
    return failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

void mis_result_clear(mis_result *result)
{
    for (mis_named_rows *table = result->tables; table != NULL; table = table->next) {
        mis_rows_clear(&table->rows);
    }
    mis_rows_clear(&result->rows);
    mis_arena_clear(&result->arena);
    *result = (mis_result){0};
}

/* A record is the exit code, the rows, and then each table after its name. */
static mis_status run_task(const mis_job *job, uint64_t task, mis_buffer *record, mis_error *error)
{
    const mis_result_job *self = (const mis_result_job *)job;
    mis_result part = {0};
    mis_status status = self->run(self, task, &part, error);
    const uint8_t code = (uint8_t)part.exit_code;
    mis_buffer_append(record, &code, sizeof code);
    mis_rows_write(&part.rows, record);
    for (const mis_named_rows *table = part.tables; table != NULL; table = table->next) {
        mis_buffer_append_string(record, table->name);
        mis_rows_write(&table->rows, record);
    }
    status = status == MIS_OK ? mis_result_check(&part, error) : status;
    mis_result_clear(&part);
    return status;
}

static mis_status fold_task(mis_job *job, uint64_t task, mis_reader *record, mis_error *error)
{
    (void)task;
    mis_result_job *self = (mis_result_job *)job;
    uint8_t code = 0;
    mis_reader_take(record, &code, sizeof code);
    mis_result part = {.exit_code = (mis_exit)(code & 3)};
    mis_rows_read(&part.rows, record);
    for (const char *name; record->left > 0 && (name = mis_reader_string(record)) != NULL;) {
        mis_rows_read(mis_result_table(&part, name, ""), record);
    }
    mis_status status = mis_result_check(&part, error);
    if (status == MIS_OK && self->fold != NULL) {
        status = self->fold(self, &part, error);
    } else if (status == MIS_OK) {
        mis_result_append(self->result, &part);
    }
    mis_result_clear(&part);
    return status == MIS_OK ? mis_result_check(self->result, error) : status;
}

mis_status mis_result_job_execute(mis_result_job *job, mis_executor *executor, mis_error *error)
{
    job->job.run = run_task;
    job->job.fold = fold_task;
    return mis_job_execute(&job->job, executor, error);
}
