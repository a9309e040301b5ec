/* prove: for each N the known theorems, then a probe, and then sums of squares. The tables "proofs"
 * and "witnesses" hold each row's certificate or case as text. */
#include "base/file.h"
#include "base/hash.h"
#include "study/probe/objective.h"
#include "study/probe/probe.h"
#include "study/prove/check.h"
#include "study/prove/linear.h"
#include "study/prove/search.h"

#include <string.h>

/* What is known at one N. */
typedef struct {
    const char *verdict; /* null until it is decided */
    const char *method;
    const char *text; /* of the certificate, or of the witness */
    const char *witness;
    const char *reason;
} standing;

typedef struct {
    mis_result_job base;
    mis_study *study;
    const char *claim; /* on one line */
    mis_probe_space space;
    standing *standings; /* for each N */
    bool squares;        /* the second of the two searches */
} prove_job;

static mis_status run_search(const mis_result_job *job, uint64_t task, mis_result *part,
                             mis_error *error)
{
    const prove_job *prove = (const prove_job *)job;
    const mis_probe_partition *partition = &prove->space.partition;
    const mis_prove_goal goal = {prove->claim, prove->space.proposal_counts[task],
                                 partition->proposal_count == 0 ? partition->subset_count : 0};
    mis_rows_columns(&part->rows, "task text method reason");
    if (prove->standings[task].verdict != NULL) {
        return MIS_OK;
    }
    mis_prove_attempt attempt;
    MIS_TRY(prove->squares ? mis_prove_by_squares(&part->arena, &goal, &attempt, error)
                           : mis_prove_by_theorems(&part->arena, &goal, &attempt, error));
    const bool proved = attempt.certificate != NULL;
    mis_rows_count(&part->rows, task);
    mis_rows_text(&part->rows, attempt.certificate);
    mis_rows_text(&part->rows, proved ? mis_prove_method(&attempt.report) : NULL);
    mis_rows_text(&part->rows,
                  proved ? mis_prove_grounds(&part->arena, &attempt.report) : attempt.reason);
    return MIS_OK;
}

static const char *copy_text(mis_study *study, const mis_rows *rows, size_t row, const char *column)
{
    const char *text = mis_rows_get_text(rows, row, column);
    return text != NULL ? mis_arena_format(&study->arena, "%s", text) : NULL;
}

static mis_status fold_search(mis_result_job *job, mis_result *part, mis_error *error)
{
    prove_job *prove = (prove_job *)job;
    const mis_rows *rows = &part->rows;
    const size_t task = mis_rows_get_count(rows, 0, "task");
    if (mis_rows_length(rows) > 0 && task < prove->space.count) {
        const char *text = copy_text(prove->study, rows, 0, "text");
        prove->standings[task] =
            (standing){text != NULL ? "proved" : NULL, copy_text(prove->study, rows, 0, "method"),
                       text, NULL, copy_text(prove->study, rows, 0, "reason")};
    }
    return prove->study->arena.failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

static mis_status search(prove_job *prove, bool squares, mis_error *error)
{
    const char *label = squares ? "seeking certificates" : "combining theorems";
    uint64_t key = 0;
    MIS_TRY(mis_study_key(prove->study, &key, error));
    prove->squares = squares;
    prove->base.job = (mis_job){label, mis_hash_text(key, label), .task_count = prove->space.count};
    return mis_result_job_execute(&prove->base, prove->study->executor, error);
}

static void take_witnesses(prove_job *prove, const mis_result *found)
{
    mis_study *study = prove->study;
    for (size_t k = 0, row = 0; k < prove->space.count; k++) {
        if (prove->standings[k].verdict != NULL) {
            continue;
        }
        if (mis_rows_is(&found->rows, row, "verdict", "refuted")) {
            const bool exact = mis_rows_is(&found->rows, row, "certificate", "exact");
            prove->standings[k] = (standing){
                "refuted", "witness",
                copy_text(study, mis_result_find(found, "witnesses"), row, "text"),
                copy_text(study, &found->rows, row, "witness"),
                exact ? "the witness's two sides were compared as fractions"
                      : "the witness's two sides differ by far more than their estimated errors"};
        }
        row++;
    }
}

/* Runs `probe` as a study of its own, at each N that is still open and within its reach. */
static mis_status refute(prove_job *prove, mis_error *error)
{
    const mis_study *study = prove->study;
    mis_study probe = {.type = &mis_probe_study,
                       .executor = study->executor,
                       .writes = study->writes,
                       .cases = study->cases,
                       .own_schemes = study->own_schemes,
                       .effort = study->effort,
                       .seed = study->seed,
                       .folder = study->folder};
    mis_buffer counts = {0};
    for (size_t k = 0; k < prove->space.count; k++) {
        if (prove->standings[k].verdict == NULL &&
            prove->space.proposal_counts[k] <= MIS_PROBE_MAX_PROPOSALS) {
            mis_buffer_format(&counts, "%s%zu", counts.size > 0 ? "," : "",
                              prove->space.proposal_counts[k]);
        }
    }
    if (counts.size == 0 && !counts.failed) {
        return MIS_OK;
    }
    mis_status status = mis_study_set(&probe, "N", mis_arena_take(&probe.arena, &counts), error);
    static const char *const shared[] = {"claim", "partition", "save"};
    for (size_t k = 0; k < MIS_COUNT(shared) && status == MIS_OK; k++) {
        const char *value = mis_study_text(study, shared[k]);
        status = value != NULL ? mis_study_set(&probe, shared[k], value, error) : MIS_OK;
    }
    mis_rows_columns(&probe.result.rows, MIS_PROBE_COLUMNS);
    status = status == MIS_OK ? mis_probe_study.run(&probe, error) : status;
    if (status == MIS_OK) {
        take_witnesses(prove, &probe.result);
    }
    mis_result_clear(&probe.result);
    mis_arena_clear(&probe.arena);
    return status;
}

static bool is_open(const prove_job *prove)
{
    size_t k = 0;
    while (k < prove->space.count && prove->standings[k].verdict != NULL) {
        k++;
    }
    return k < prove->space.count;
}

static mis_status decide(prove_job *prove, mis_error *error)
{
    mis_study *study = prove->study;
    const char *text = mis_study_text(study, "claim");
    const char *reason = NULL;
    const mis_claim *claim = NULL;
    MIS_TRY(mis_claim_parse(&study->arena, text, (mis_origin){.file = "the claim"}, NULL, &claim,
                            error));
    MIS_TRY(mis_prove_linear_test(&study->arena, text, &reason, error));
    MIS_TRY(reason == NULL ? search(prove, false, error) : MIS_OK);
    if (!is_open(prove)) {
        return MIS_OK;
    }
    /* The probe knows the names of the schemes, and which of them have a variance to compute. */
    mis_error refusal = {0};
    mis_probe_space space = prove->space;
    const size_t largest = MIS_PROBE_MAX_PROPOSALS;
    space.proposal_counts = space.proposal_counts[0] > largest ? &largest : space.proposal_counts;
    const mis_status status = mis_probe_objective_try(study, claim, &space, &refusal);
    if (status != MIS_OK && status != MIS_UNSUPPORTED) {
        return MIS_FAIL(error, status, "%s", refusal.message);
    }
    if (reason == NULL && status == MIS_OK) {
        MIS_TRY(refute(prove, error));
        return search(prove, true, error);
    }
    reason = reason != NULL ? reason : mis_arena_format(&study->arena, "%s", refusal.message);
    for (size_t k = 0; k < prove->space.count; k++) {
        standing *known = &prove->standings[k];
        known->reason = known->verdict == NULL ? reason : known->reason;
    }
    return MIS_OK;
}

static const char *folder_of(const mis_study *study)
{
    return mis_study_has(study, "save") ? mis_study_text(study, "save") : study->folder;
}

static mis_status add_row(const prove_job *prove, size_t k, mis_error *error)
{
    mis_study *study = prove->study;
    const standing *known = &prove->standings[k];
    const size_t count = prove->space.proposal_counts[k];
    const bool proved = known->verdict != NULL && strcmp(known->verdict, "proved") == 0;
    const char *folder = folder_of(study);
    const char *path =
        proved && folder != NULL ? mis_probe_path(study, folder, count, ".proof") : NULL;
    if (study->arena.failed) {
        return MIS_FAIL_MEMORY(error);
    }
    if (path != NULL && study->writes) {
        MIS_TRY(mis_folder_make(folder, error));
        MIS_TRY(mis_file_write(path, known->text, error));
    }
    mis_rows *rows = &study->result.rows;
    mis_rows_text(rows, mis_study_text(study, "claim"));
    mis_rows_count(rows, count);
    mis_rows_text(rows, known->verdict != NULL ? known->verdict : "undecided");
    mis_rows_text(rows, known->method);
    mis_rows_text(rows, path);
    mis_rows_text(rows, known->witness);
    mis_rows_text(rows, known->reason);
    mis_rows_text(mis_result_table(&study->result, "proofs", "text"), proved ? known->text : NULL);
    mis_rows_text(mis_result_table(&study->result, "witnesses", "text"),
                  proved ? NULL : known->text);
    mis_result_exit(&study->result, proved                   ? MIS_EXIT_DONE
                                    : known->verdict != NULL ? MIS_EXIT_FAILED
                                                             : MIS_EXIT_UNDECIDED);
    return MIS_OK;
}

static const char *sum_up(mis_arena *arena, const mis_rows *rows)
{
    static const char *const verdicts[][2] = {
        {"proved", "Proved"}, {"refuted", "Refuted"}, {"undecided", "Undecided"}};
    const char *summary = "";
    for (size_t k = 0; k < MIS_COUNT(verdicts); k++) {
        const char *counts = mis_probe_list_counts(arena, rows, verdicts[k][0]);
        if (counts != NULL) {
            summary = mis_arena_format(arena, "%s%s%s at N = %s.", summary,
                                       *summary != '\0' ? " " : "", verdicts[k][1], counts);
        }
    }
    return summary;
}

static mis_status run(mis_study *study, mis_error *error)
{
    if (mis_study_has(study, "check")) {
        return mis_prove_check_files(study, error);
    }
    prove_job prove = {.base = {.result = &study->result, .run = run_search, .fold = fold_search},
                       .study = study};
    MIS_TRY(mis_probe_space_init(study, MIS_PROOF_MAX_PROPOSALS, &prove.space, error));
    const char *typed = mis_study_text(study, "claim");
    char *line = MIS_NEW(&study->arena, char, strlen(typed) + 1);
    prove.standings = MIS_NEW(&study->arena, standing, prove.space.count);
    if (study->arena.failed) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t k = 0; typed[k] != '\0'; k++) {
        line[k] = (char)(typed[k] == '\n' || typed[k] == '\r' ? ' ' : typed[k]);
    }
    prove.claim = line;
    MIS_TRY(decide(&prove, error));
    for (size_t k = 0; k < prove.space.count; k++) {
        MIS_TRY(add_row(&prove, k, error));
    }
    study->summary = sum_up(&study->arena, &study->result.rows);
    mis_result_remark(&study->result, "%s", study->summary);
    return MIS_OK;
}

static mis_status prepare(mis_study *study, mis_outputs *outputs, mis_error *error)
{
    if (mis_study_has(study, "check")) {
        study->reports = study->reports && mis_study_has(study, "out");
        return mis_study_has(study, "N") || mis_study_has(study, "partition") ||
                       mis_study_has(study, "save")
                   ? MIS_FAIL(error, MIS_INVALID,
                              "--check takes the claim and N from the file, and saves nothing")
                   : MIS_OK;
    }
    if (mis_study_texts(study, "claim", "").count != 1) {
        return MIS_FAIL(error, MIS_INVALID,
                        "prove needs one CLAIM in quotes, or --check, as in: %s",
                        study->type->command.example);
    }
    MIS_TRY(mis_probe_study.prepare(study, outputs, error));
    return mis_outputs_add_pattern(outputs, "a proof", folder_of(study), "*-at-*.proof", error);
}

static const mis_option own_options[] = {
    {"claim", "CLAIM", "linear in the variances, such as R2 >= 0.8*R3", MIS_OPTION_TEXT,
     .traits = MIS_OPTION_OPERAND | MIS_OPTION_REPEATS},
    {"N", "N", "how many proposals: 6, a range 2..10, or a list 2,4,8 (default 2..6)",
     .kind = MIS_OPTION_TEXT},
    {"partition", "SUBSETS", "for pDM: subsets such as 1,2/3,4, or a number of random subsets",
     .kind = MIS_OPTION_TEXT},
    {"save", "FOLDER", "where proofs and counterexamples are saved (default: the report's folder)",
     MIS_OPTION_TEXT, .traits = MIS_OPTION_FOLDER},
    {"check", "FILE", "check this saved proof, and any others that follow, without searching",
     MIS_OPTION_TEXT, .traits = MIS_OPTION_INPUT | MIS_OPTION_REPEATS},
    {0},
};

const mis_study_type mis_prove_study = {
    .command = {"prove", "CLAIM", "Prove or refute a claim that is linear in the variances",
                "mislab prove 'R2 >= 0.8*R3' -N 2..4",
                "claim N verdict method proof witness reason"},
    .options = own_options,
    .takes = "schemes",
    .reports = true,
    .prepare = prepare,
    .run = run,
};
