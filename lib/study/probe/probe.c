/* A probe is two jobs: batches of starts for every N, and then one conclusion for each N. */
#include "study/probe/probe.h"

#include "base/hash.h"
#include "base/number.h"
#include "study/certify.h"
#include "study/probe/search.h"

enum {
    STARTS_PER_TASK = 16
};

typedef struct {
    mis_result_job base;
    const mis_study *study;
    const char *claim_text;
    const mis_claim *claim;
    mis_probe_space space;
    mis_open_case *stand_ins; /* for each N */
    uint64_t tasks_per_count;
    mis_probe_best_points *best_points; /* for each N */
    uint64_t *evaluations;              /* likewise */
} probe_job;

static mis_status create_model(mis_arena *arena, const probe_job *probe, size_t index,
                               mis_probe_model **model, mis_error *error)
{
    mis_probe_space space = probe->space;
    space.proposal_count = space.proposal_counts[index];
    space.stand_in = probe->stand_ins[index].problem;
    return mis_probe_model_create(arena, probe->claim, &space, model, error);
}

static mis_status run_starts(const mis_job *job, uint64_t task, mis_buffer *record,
                             mis_error *error)
{
    const probe_job *probe = (const probe_job *)job;
    const uint64_t first = task % probe->tasks_per_count * STARTS_PER_TASK;
    mis_arena arena = {0};
    mis_probe_model *model = NULL;
    mis_probe_best_points best_points = {0};
    mis_status status = create_model(&arena, probe, task / probe->tasks_per_count, &model, error);
    for (uint64_t start = first; start < first + STARTS_PER_TASK && status == MIS_OK; start++) {
        mis_probe_point point;
        status = mis_probe_start_run(model, start, &point, error);
        mis_probe_best_points_offer(&best_points, &point);
    }
    if (status == MIS_OK) {
        mis_buffer_append(record, &model->evaluations, sizeof model->evaluations);
        mis_buffer_append(record, best_points.points,
                          best_points.count * sizeof *best_points.points);
    }
    mis_arena_clear(&arena);
    return status;
}

static mis_status fold_starts(mis_job *job, uint64_t task, mis_reader *record, mis_error *error)
{
    (void)error;
    probe_job *probe = (probe_job *)job;
    const size_t index = task / probe->tasks_per_count;
    uint64_t evaluations = 0;
    mis_reader_take(record, &evaluations, sizeof evaluations);
    probe->evaluations[index] += evaluations;
    while (record->left > 0 && !record->failed) {
        mis_probe_point point;
        mis_reader_take(record, &point, sizeof point);
        mis_probe_best_points_offer(&probe->best_points[index], &point);
    }
    return MIS_OK;
}

static mis_status list_scores(const mis_job_storage *storage, uint64_t task, mis_reader *record,
                              mis_buffer *numbers, mis_error *error)
{
    (void)storage;
    (void)task;
    (void)error;
    uint64_t evaluations = 0;
    mis_reader_take(record, &evaluations, sizeof evaluations);
    mis_number_write(mis_number_from_double((double)evaluations), numbers);
    while (record->left > 0) {
        mis_probe_point point;
        mis_reader_take(record, &point, sizeof point);
        mis_number_write(mis_number_from_log(point.score), numbers);
    }
    return MIS_OK;
}

/* Holds a witness that is not in fractions to enclosures. One that they contradict is withdrawn. */
static mis_status certify(const probe_job *probe, mis_probe_result *found, bool *proved,
                          mis_result *part, mis_error *error)
{
    mis_open_case open;
    mis_certifier *certifier = NULL;
    mis_claim_outcome outcome = {0};
    mis_status status = mis_case_open_text(found->case_text, "witness", &open, error);
    if (status == MIS_OK) {
        status =
            mis_study_certifier(probe->study, open.problem, 0, MIS_ESTIMATOR_I, &certifier, error);
    }
    if (status == MIS_OK) {
        status = mis_certifier_decide(certifier, probe->claim, &outcome, proved, error);
    }
    if (status == MIS_OK && outcome.holds != MIS_NO) {
        found->refuted = !*proved;
        found->note = *proved ? "the search saw a violation, which enclosures show to be none"
                              : mis_arena_format(&part->arena, "%s", outcome.reason);
        mis_result_exit(part, *proved ? MIS_EXIT_DONE : MIS_EXIT_UNDECIDED);
    }
    mis_certifier_free(certifier);
    mis_open_case_close(&open);
    return status;
}

static mis_status run_conclusion(const mis_result_job *job, uint64_t task, mis_result *part,
                                 mis_error *error)
{
    const probe_job *probe = (const probe_job *)job;
    mis_probe_model *model = NULL;
    mis_probe_result found = {0};
    MIS_TRY(create_model(&part->arena, probe, task, &model, error));
    MIS_TRY(mis_probe_conclude(&part->arena, model, &probe->best_points[task], &found, error));
    bool proved = false;
    if (found.refuted && !found.exact && mis_study_has(probe->study, "certify")) {
        MIS_TRY(certify(probe, &found, &proved, part, error));
    }

    mis_rows *rows = &part->rows;
    mis_rows_columns(rows, MIS_PROBE_COLUMNS);
    mis_rows_text(rows, probe->claim_text);
    mis_rows_count(rows, model->space.proposal_count);
    mis_rows_text(rows, found.refuted ? "refuted" : "not refuted");
    mis_rows_text(rows, !found.refuted ? NULL
                        : found.exact  ? "exact"
                        : proved       ? "proved"
                                       : "numerical");
    mis_rows_value(rows, &found.left);
    mis_rows_value(rows, &found.right);
    mis_rows_double(rows, found.ratio);
    mis_rows_text(rows, NULL);
    mis_rows_count(rows, probe->tasks_per_count * STARTS_PER_TASK);
    mis_rows_count(rows, probe->evaluations[task] + model->evaluations);
    mis_rows_text(rows, found.note);
    mis_rows *witnesses = mis_result_table(part, "witnesses", "text unbounded");
    mis_rows_text(witnesses, found.case_text);
    mis_rows_count(witnesses, found.unbounded);
    return MIS_OK;
}

static uint64_t key_of(const probe_job *probe, const char *partition)
{
    const mis_probe_space *space = &probe->space;
    uint64_t key = mis_hash_text(0, probe->claim_text);
    key = mis_hash_text(key, space->family->name);
    key = mis_hash_text(key, partition == NULL ? "" : partition);
    key = mis_hash_double(key, space->given_floor);
    const uint64_t numbers[] = {space->cells, space->nonnegative, space->distinct, space->effort,
                                space->seed};
    for (size_t i = 0; i < MIS_COUNT(numbers); i++) {
        key = mis_hash_integer(key, numbers[i]);
    }
    key = space->schemes_text[0] != '\0' ? mis_hash_text(key, space->schemes_text) : key;
    for (size_t i = 0; i < space->count; i++) {
        key = mis_hash_integer(key, space->proposal_counts[i]);
    }
    return key;
}

/* A bad claim is refused before any work. */
static mis_status open_stand_ins(mis_study *study, probe_job *probe, mis_error *error)
{
    const bool needed = mis_probe_schemes_read(study, probe->claim, &probe->space);
    mis_status status = study->arena.failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
    for (size_t k = 0; k < (needed ? probe->space.count : 1) && status == MIS_OK; k++) {
        mis_arena arena = {0};
        mis_probe_model *model = NULL;
        if (needed) {
            status = mis_probe_stand_in_open(&probe->space, probe->space.proposal_counts[k],
                                             &probe->stand_ins[k], error);
        }
        status = status == MIS_OK ? create_model(&arena, probe, k, &model, error) : status;
        mis_arena_clear(&arena);
    }
    return status;
}

static mis_status search(mis_study *study, probe_job *probe, mis_error *error)
{
    MIS_TRY(open_stand_ins(study, probe, error));
    const size_t count = probe->space.count;
    const uint64_t key = key_of(probe, mis_study_text(study, "partition"));
    probe->tasks_per_count = mis_probe_start_count(&probe->space) / STARTS_PER_TASK;
    mis_job_storage storage = {
        .version = 1, .format_1_key = key, .fingerprint = list_scores, .trial_count = 1};
    probe->base.job = (mis_job){"searching", key,         count * probe->tasks_per_count,
                                run_starts,  fold_starts, &storage};
    MIS_TRY(mis_job_execute(&probe->base.job, study->executor, error));
    const char *purpose =
        mis_study_has(study, "certify") ? mis_study_command_line(study) : "conclusion";
    probe->base.job = (mis_job){"certifying", mis_hash_text(key, purpose), .task_count = count};
    return mis_result_job_execute(&probe->base, study->executor, error);
}

mis_status mis_probe_run(mis_study *study, mis_error *error)
{
    probe_job probe = {.base = {.result = &study->result, .run = run_conclusion},
                       .study = study,
                       .claim_text = mis_study_text(study, "claim")};
    MIS_TRY(mis_claim_parse(&study->arena, probe.claim_text, (mis_origin){.file = "the claim"},
                            NULL, &probe.claim, error));
    MIS_TRY(mis_probe_space_init(study, MIS_PROBE_MAX_PROPOSALS, &probe.space, error));
    const size_t count = probe.space.count;
    probe.best_points = MIS_NEW(&study->arena, mis_probe_best_points, count);
    probe.evaluations = MIS_NEW(&study->arena, uint64_t, count);
    probe.stand_ins = MIS_NEW(&study->arena, mis_open_case, count);
    if (study->arena.failed) {
        return MIS_FAIL_MEMORY(error);
    }
    const mis_status status = search(study, &probe, error);
    for (size_t k = 0; k < count; k++) {
        mis_open_case_close(&probe.stand_ins[k]);
    }
    return status;
}
