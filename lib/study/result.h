/* What a study or one of its tasks has found: named tables, and an exit code. A task's record is
 * such a result, and folding it appends its tables to the study's. */
#ifndef MIS_STUDY_RESULT_H
#define MIS_STUDY_RESULT_H

#include <mislab/study.h>

#include "base/job.h"
#include "study/rows.h"

typedef struct mis_named_rows mis_named_rows;

/* Start from {0}. */
typedef struct {
    mis_rows rows; /* those that the command prints */
    mis_exit exit_code;
    mis_arena arena;
    mis_named_rows *tables;
} mis_result;

/* The table of this name, which is made with these columns when it is first asked for. */
mis_rows *mis_result_table(mis_result *result, const char *name, const char *columns);

/* An empty table if there is none. */
const mis_rows *mis_result_find(const mis_result *result, const char *name);

/* Keeps the stronger of this code and the one so far: 2, then 1, then 3, then 0. */
void mis_result_exit(mis_result *result, mis_exit code);

/* These add to the table "messages", whose columns are `kind` and `text`. An error is one that does
 * not stop the study, such as one bad case, and it sets exit code 2. */
void mis_result_remark(mis_result *result, const char *format, ...) MIS_PRINTF(2, 3);
void mis_result_error(mis_result *result, const char *format, ...) MIS_PRINTF(2, 3);

void mis_result_append(mis_result *result, const mis_result *part);

/* MIS_NO_MEMORY if anything could not be added. */
mis_status mis_result_check(const mis_result *result, mis_error *error);

void mis_result_clear(mis_result *result);

/* A job whose tasks yield results. A kind of job embeds this as its first member, and sets the
 * label, key and count of `job`. */
typedef struct mis_result_job mis_result_job;
struct mis_result_job {
    mis_job job;
    mis_result *result;
    mis_status (*run)(const mis_result_job *job, uint64_t task, mis_result *part, mis_error *error);

    /* Null to append each part to the result. */
    mis_status (*fold)(mis_result_job *job, mis_result *part, mis_error *error);
};

mis_status mis_result_job_execute(mis_result_job *job, mis_executor *executor, mis_error *error);

#endif
