/* The second job. A task draws a few pieces of one case's trials, or checks its samplers, which is
 * the case's last task. A trial is judged as soon as its last piece has been folded. */
#include "study/verify/draw.h"

#include "base/hash.h"

enum {
    PIECES_IN_A_TASK = 4
};

typedef struct {
    mis_job job;
    mis_verification *run;
    uint64_t *first_task;  /* of each case, and then the number of tasks */
    mis_trial_tally tally; /* of the trial that is being folded */
} sample_job;

/* A task's case, and its pieces there. The samplers' task has none. */
typedef struct {
    size_t index;
    uint64_t first;
    uint64_t end;
} share;

static share share_of(const sample_job *job, uint64_t task)
{
    size_t low = 0;
    size_t high = job->run->case_count;
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        *(job->first_task[middle] <= task ? &low : &high) = middle;
    }
    const uint64_t count = job->run->plans[low].piece_count;
    const uint64_t first = (task - job->first_task[low]) * PIECES_IN_A_TASK;
    return (share){low, first, first + PIECES_IN_A_TASK < count ? first + PIECES_IN_A_TASK : count};
}

/* Turns a piece's number in its case into its number in its trial. */
static const mis_planned_trial *trial_of(const mis_planned_case *plan, uint64_t *piece)
{
    const mis_planned_trial *planned = plan->trials;
    for (; *piece >= planned->piece_count; planned++) {
        *piece -= planned->piece_count;
    }
    return planned;
}

static mis_status draw_share(const mis_verification *run, share part, mis_staged_case *open,
                             mis_buffer *body, mis_error *error)
{
    const mis_planned_case *plan = &run->plans[part.index];
    MIS_TRY(mis_staged_case_bind(run, part.index, open, error));
    if (open->base.problem->key != plan->key) {
        return MIS_FAIL(error, MIS_IO, "the file changed while it was being verified");
    }
    for (uint64_t number = part.first; number < part.end; number++) {
        uint64_t index = number;
        const mis_planned_trial *planned = trial_of(plan, &index);
        const mis_problem *problem = NULL;
        mis_piece piece;
        MIS_TRY(mis_staged_case_stage(run, open, planned->stage, &problem, error));
        MIS_TRY(mis_verify_draw_piece(run, problem, planned, index, &piece, error));
        mis_buffer_append(body, &piece, sizeof piece);
    }
    if (part.first < part.end) {
        return MIS_OK;
    }
    mis_arena arena = {0};
    mis_checks checks = {.arena = &arena};
    const mis_status status =
        plan->samples ? mis_verify_samplers(run, open->base.problem, &checks, error) : MIS_OK;
    mis_checks_write(&checks, body);
    mis_arena_clear(&arena);
    return status;
}

static mis_status run_task(const mis_job *job, uint64_t task, mis_buffer *record, mis_error *error)
{
    const sample_job *self = (const sample_job *)job;
    mis_error fault = {0};
    mis_buffer body = {0};
    mis_staged_case open = {0};
    const mis_status status = draw_share(self->run, share_of(self, task), &open, &body, &fault);
    mis_staged_case_clear(&open);
    return mis_verify_write_record(status, &fault, &body, record, error);
}

static void add_refusal(const mis_planned_trial *planned, mis_checks *checks)
{
    const mis_trial_design *design = &planned->trial.design;
    const mis_law *law = &planned->trial.laws[MIS_STATISTIC_PLAIN];
    const mis_check_kind last = design->mean_only ? MIS_CHECK_MEAN : MIS_CHECK_VARIANCE;
    for (mis_check_kind kind = MIS_CHECK_MEAN; kind <= last; kind++) {
        mis_check check = mis_trial_check(design, kind, planned->g_text);
        check.expected = kind == MIS_CHECK_MEAN ? law->exact_mean : law->exact_variance;
        check.verdict =
            design->scheme == MIS_N2_PRINTED ? MIS_VERDICT_SKIPPED : MIS_VERDICT_UNDECIDED;
        check.reason = planned->refusal;
        mis_checks_add(checks, &check);
    }
}

static void judge_trial(const mis_planned_trial *planned, const mis_trial_tally *tally,
                        mis_verified_case *verified)
{
    mis_checks *checks = &verified->checks;
    const size_t first = checks->count;
    if (planned->refusal != NULL) {
        add_refusal(planned, checks);
    } else {
        mis_trial_judge(&planned->trial, tally, (mis_rounding){0}, planned->g_text, checks);
    }
    if (checks->arena->failed) {
        return;
    }
    const mis_checks own = {.items = checks->items + first, .count = checks->count - first};
    for (size_t k = 0; k < own.count && planned->stage > 0; k++) {
        own.items[k].source = mis_arena_format(checks->arena, "iteration-%zu", planned->iteration);
    }
    if (planned->trial.design.mean_only) {
        return;
    }
    mis_trial_result *result = &verified->trials[verified->trial_count++];
    const mis_check *variance = &own.items[MIS_MOMENT_VARIANCE];
    result->g = planned->g_text;
    result->iteration = planned->iteration;
    result->estimator = variance->estimator;
    result->scheme = variance->scheme;
    result->exact = variance->expected;
    result->is_true = !planned->trial.laws[MIS_STATISTIC_PLAIN].frame.approximate;
    result->simulated = variance->observed;
    result->verdict = variance->verdict;
    result->spread_decided = mis_checks_reach_goal(&own);
}

static void extend_trace(const mis_planned_trial *planned, const mis_trial_tally *before,
                         const mis_piece *piece, mis_trial_result *result)
{
    for (size_t k = 0; k < piece->mark_count && result->trace_count < MIS_TRACE_POINTS; k++) {
        mis_tally so_far = before->statistics[MIS_STATISTIC_PLAIN];
        mis_tally_merge(&so_far, &piece->marks[k]);
        const mis_value variance =
            mis_tally_variance(&so_far, &planned->trial.laws[MIS_STATISTIC_PLAIN]);
        if (variance.status == MIS_FINITE) {
            result->trace[result->trace_count++] = (mis_trace_point){so_far.count, variance.number};
        }
    }
}

static mis_status fold_task(mis_job *job, uint64_t task, mis_reader *record, mis_error *error)
{
    sample_job *self = (sample_job *)job;
    const share part = share_of(self, task);
    const mis_planned_case *plan = &self->run->plans[part.index];
    mis_verified_case *result = &self->run->cases[part.index];
    if (!mis_verify_read_record(self->run, part.index, record)) {
        return MIS_OK;
    }
    for (uint64_t number = part.first; number < part.end; number++) {
        uint64_t index = number;
        const mis_planned_trial *planned = trial_of(plan, &index);
        mis_piece piece;
        mis_reader_take(record, &piece, sizeof piece);
        if (index == 0) {
            self->tally = (mis_trial_tally){0};
        }
        if (!planned->trial.design.mean_only) {
            extend_trace(planned, &self->tally, &piece, &result->trials[result->trial_count]);
        }
        mis_trial_merge(&self->tally, &piece.tally);
        if (index + 1 == planned->piece_count) {
            judge_trial(planned, &self->tally, result);
        }
    }
    if (part.first >= part.end) {
        mis_checks_read(&result->checks, record);
        for (size_t k = 0; k < plan->claims.count; k++) {
            mis_checks_add(&result->checks, &plan->claims.items[k]);
        }
    }
    return result->checks.arena->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

mis_status mis_verify_sample(mis_verification *run, mis_error *error)
{
    const size_t count = run->case_count;
    uint64_t *first_task = MIS_NEW(&run->arena, uint64_t, count + 1);
    if (first_task == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t k = 0; k < count; k++) {
        const uint64_t tasks =
            (run->plans[k].piece_count + PIECES_IN_A_TASK - 1) / PIECES_IN_A_TASK;
        first_task[k + 1] = first_task[k] + (run->cases[k].error == NULL ? tasks + 1 : 0);
    }
    sample_job job = {.job = {.label = "sampling",
                              .key = mis_hash_text(run->key, "sampling"),
                              .task_count = first_task[count],
                              .run = run_task,
                              .fold = fold_task},
                      .run = run,
                      .first_task = first_task};
    return mis_job_execute(&job.job, run->study->executor, error);
}
