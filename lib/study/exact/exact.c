#include "study/exact/exact.h"

#include "base/hash.h"
#include "problem/case.h"

/* A task is a case. Its record is a message, or null and then the solutions. */
typedef struct {
    mis_job job;
    const mis_roster *roster;
    const mis_solution_options *options;
    mis_arena *arena;
    mis_solved_case *cases;
} exact_job;

static mis_status run(const mis_job *job, uint64_t task, mis_buffer *record, mis_error *error)
{
    const exact_job *exact = (const exact_job *)job;
    mis_case *source = NULL;
    mis_problem *problem = NULL;
    mis_error fault;
    mis_buffer_append_string(record, NULL);
    mis_status status = mis_roster_open(exact->roster, task, &source, &problem, &fault);
    if (status == MIS_OK &&
        (status = mis_solutions_write(problem, exact->options, record, &fault)) != MIS_OK) {
        mis_case_blame(exact->roster->paths[task], &fault);
    }
    mis_problem_free(problem);
    mis_case_free(source);
    if (status == MIS_NO_MEMORY) {
        return MIS_FAIL(error, status, "%s", fault.message);
    }
    if (status != MIS_OK) {
        mis_buffer_clear(record);
        mis_buffer_append_string(record, fault.message);
    }
    return MIS_OK;
}

static mis_status fold(mis_job *job, uint64_t task, mis_reader *record, mis_error *error)
{
    const exact_job *exact = (const exact_job *)job;
    mis_solved_case *solved = &exact->cases[task];
    solved->error = mis_text_read(exact->arena, record);
    solved->solutions.arena = exact->arena;
    return solved->error != NULL ? MIS_OK : mis_solutions_read(&solved->solutions, record, error);
}

mis_status mis_exact_solve(mis_arena *arena, const mis_roster *roster,
                           const mis_solution_options *options, mis_executor *executor,
                           const mis_solved_case **cases, mis_error *error)
{
    uint64_t key = 0;
    MIS_TRY(mis_roster_key(roster, &key, error));
    exact_job exact = {
        .job = {"integrating", mis_hash_integer(key, mis_solution_options_key(options)),
                roster->path_count, run, fold, NULL},
        .roster = roster,
        .options = options,
        .arena = arena,
        .cases = MIS_NEW(arena, mis_solved_case, roster->path_count),
    };
    *cases = exact.cases;
    return exact.cases == NULL ? MIS_FAIL_MEMORY(error)
                               : mis_job_execute(&exact.job, executor, error);
}
