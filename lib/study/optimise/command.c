/* optimise: the best parameters, shares, samples or partition for a formula in the oracle's values.
 * A task is one g, and gives two rows: the best choice, and the case as given. */
#include "study/optimise/search.h"

#include <math.h>

#define COLUMNS_BEFORE "choice objective"
#define COLUMNS_AFTER                                                                              \
    "shares samples partition optimality method gain improvement case g estimator rel_error "      \
    "rational basis evaluations reason"

typedef struct {
    mis_result_job base;
    const mis_choice_space *space;
    const char *columns;
    bool profiles;
} optimise_job;

/* A choice, with its value and what is said of it. */
typedef struct {
    const char *name;
    mis_choice choice;
    bool listed; /* its partition is not a random one */
    mis_value value;
    const char *optimality;
    const char *method;
    const char *reason;
} reported_choice;

/* As a case would have it. Subsets that are alike come in the order of their first members. */
static const char *show_partition(mis_arena *arena, const mis_problem *given,
                                  const size_t *subset_of)
{
    const mis_partition *partition = &given->partition;
    bool *shown = MIS_NEW(arena, bool, partition->subset_count);
    mis_buffer text = {0};
    for (size_t p = 0; shown != NULL && p < partition->subset_count; p++) {
        size_t first = 0;
        while (shown[subset_of[first]] || !mis_partition_alike(partition, p, subset_of[first])) {
            first++;
        }
        shown[subset_of[first]] = true;
        mis_buffer_format(&text, "%s[%zu", p == 0 ? "[" : "], ", first + 1);
        for (size_t n = first + 1; n < given->proposal_count; n++) {
            if (subset_of[n] == subset_of[first]) {
                mis_buffer_format(&text, ", %zu", n + 1);
            }
        }
    }
    mis_buffer_format(&text, "]]");
    return mis_arena_take(arena, &text);
}

static const char *show_list(mis_arena *arena, size_t count, const double *shares,
                             const size_t *samples)
{
    if (shares == NULL && samples == NULL) {
        return NULL;
    }
    mis_buffer text = {0};
    for (size_t k = 0; k < count; k++) {
        mis_buffer_format(&text, "%s%.7g%s", k == 0 ? "[" : ", ",
                          shares != NULL ? shares[k] : (double)samples[k],
                          k + 1 == count ? "]" : "");
    }
    return mis_arena_take(arena, &text);
}

/* The gain is the factor by which a positive objective has fallen, or risen if it is maximised. */
static void add_gain(int32_t sense, const mis_value *best, const mis_value *given, mis_rows *rows)
{
    const bool known = best->status == MIS_FINITE && given->status != MIS_UNDECIDED;
    const mis_number from =
        given->status == MIS_INFINITE ? (mis_number){INFINITY, given->number.sign} : given->number;
    const mis_number above = sense > 0 ? from : best->number;
    const mis_number below = sense > 0 ? best->number : from;
    const bool has_ratio = known && above.sign > 0 && below.sign >= 0;
    mis_rows_value(rows, &(mis_value){has_ratio ? MIS_FINITE : MIS_UNDECIDED,
                                      .number = mis_number_from_log(mis_number_log(above) -
                                                                    mis_number_log(below))});
    mis_rows_value(rows, &(mis_value){known ? given->status : MIS_UNDECIDED,
                                      .number = given->status == MIS_INFINITE
                                                    ? mis_number_scale(from, sense)
                                                    : mis_number_subtract(above, below)});
}

static void add_row(const mis_choice_search *search, const reported_choice *row,
                    const mis_value *given, mis_rows *rows)
{
    const mis_choice_space *space = search->space;
    const mis_problem *problem = space->given;
    const mis_value *value = &row->value;
    const bool exists = given == NULL || value->status == MIS_FINITE;
    const mis_choice *choice = exists ? &row->choice : &(mis_choice){0};
    mis_rows_text(rows, row->name);
    mis_rows_value(rows, value);
    for (size_t k = 0; k < space->range_count; k++) {
        mis_rows_double(rows, exists ? choice->parameters[k] : NAN);
    }
    mis_rows_text(rows, show_list(&rows->arena, problem->technique_count, choice->shares, NULL));
    mis_rows_text(rows, show_list(&rows->arena, problem->technique_count, NULL, choice->samples));
    mis_rows_text(rows, choice->subset_of == NULL ? NULL
                        : row->listed ? show_partition(&rows->arena, problem, choice->subset_of)
                                      : "random");
    mis_rows_text(rows, row->optimality);
    mis_rows_text(rows, row->method);
    add_gain(space->sense, value, given != NULL ? given : &(mis_value){0}, rows);
    mis_rows_text(rows, problem->name);
    mis_rows_text(rows, mis_g_text(problem, space->study->estimator, search->objective.g));
    mis_rows_text(rows, mis_estimator_name(space->study->estimator));
    const double relative =
        value->error.sign == 0 ? 0 : fabs(mis_number_ratio(value->error, value->number));
    mis_rows_double(rows, value->status == MIS_FINITE && isfinite(relative) ? relative : NAN);
    mis_rows_text(rows, value->rational);
    mis_rows_text(rows, mis_basis_name(mis_value_basis(value)));
    mis_rows_count(rows, given != NULL ? search->objective.evaluations : 1);
    mis_rows_text(rows, row->reason);
}

static void remark(mis_arena *arena, reported_choice *row, const char *text)
{
    if (text != NULL) {
        row->reason = mis_arena_format(arena, "%s%s%s", row->reason != NULL ? row->reason : "",
                                       row->reason != NULL ? "; " : "", text);
    }
}

/* Fills the row's value, with strings of its own. */
static mis_status confirm(mis_choice_search *search, const mis_choice *choice, reported_choice *row,
                          const char **biased, mis_error *error)
{
    mis_arena *arena = &search->arena;
    MIS_TRY(mis_objective_confirm(&search->objective, choice, biased, error));
    row->value = search->objective.value;
    const char **texts[] = {&row->value.rational, &row->value.reason};
    for (size_t k = 0; k < MIS_COUNT(texts); k++) {
        *texts[k] = *texts[k] != NULL ? mis_arena_format(arena, "%s", *texts[k]) : NULL;
    }
    remark(arena, row, row->value.reason);
    if (search->space->study->estimator == MIS_ESTIMATOR_SELF && search->space->uses_variance) {
        remark(arena, row, "approximate: a scheme's name is its first-order variance");
    }
    if (*biased != NULL && !search->space->minds_bias) {
        remark(arena, row,
               mis_arena_format(arena, "%s is biased here, which mse(%s) would count", *biased,
                                *biased));
    }
    return MIS_OK;
}

/* The best is proved only if nothing that was passed over could be better. */
static void judge(mis_choice_search *search, reported_choice *best)
{
    const mis_choice_space *space = search->space;
    const mis_objective *objective = &search->objective;
    mis_arena *arena = &search->arena;
    const bool complete = search->enumerated && search->certified;
    const bool sure = objective->undecided == 0 && objective->unbounded == 0;
    best->optimality = complete && sure && !objective->heuristic ? "proved" : "found";
    best->method = !complete ? "search" : space->shares ? "convex" : "enumerated";
    if (objective->unbounded > 0) {
        remark(arena, best,
               "the objective is infinite elsewhere, and this is its best finite value");
    }
    if (!complete && search->cut_short) {
        remark(arena, best, "the search ran out of work, and more --effort may do better");
    }
    if (objective->undecided > 0) {
        remark(arena, best, "choices at which the objective is undecided were passed over");
    }
    if (complete && objective->heuristic) {
        remark(arena, best, "some of the values that were compared rest on evidence");
    }
    for (size_t k = 0; k < space->range_count; k++) {
        const mis_parameter_range *range = &space->ranges[k];
        if (best->choice.parameters[k] == range->low || best->choice.parameters[k] == range->high) {
            remark(arena, best,
                   mis_arena_format(arena, "%s is at an end of its range", range->name));
        }
    }
}

static mis_status optimise(const optimise_job *job, mis_choice_search *search, mis_result *part,
                           mis_error *error)
{
    const mis_choice_space *space = job->space;
    mis_objective *objective = &search->objective;
    reported_choice given = {"given", mis_choice_given(&search->arena, space),
                             .listed = !space->given->partition.random};
    reported_choice best = {"best", .listed = true};
    const char *biased = NULL;
    MIS_TRY(confirm(search, NULL, &given, &biased, error));
    MIS_TRY(mis_choice_search_run(search, &best.choice, error));
    if (mis_choice_is_scored(&best.choice)) {
        MIS_TRY(confirm(search, &best.choice, &best, &biased, error));
    } else if (objective->invalid == objective->evaluations) {
        return MIS_FAIL(error, MIS_INVALID, "the case is bad input at every choice: %s",
                        objective->fault.message);
    } else {
        best.reason =
            mis_arena_format(&search->arena, "no choice that was tried has a finite value: %s",
                             objective->fault.message);
    }
    if (best.value.status == MIS_FINITE) {
        judge(search, &best);
    } else {
        best.value = (mis_value){0};
        mis_result_exit(part, MIS_EXIT_UNDECIDED);
    }
    mis_rows_columns(&part->rows, "%s", job->columns);
    add_row(search, &best, &given.value, &part->rows);
    add_row(search, &given, NULL, &part->rows);
    if (job->profiles && best.value.status == MIS_FINITE) {
        MIS_TRY(mis_choice_profiles(search, &best.choice, part, error));
    }
    return search->arena.failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

static mis_status run_function(const mis_result_job *base, uint64_t task, mis_result *part,
                               mis_error *error)
{
    const optimise_job *job = (const optimise_job *)base;
    mis_choice_search search = {.space = job->space, .objective = {.space = job->space, .g = task}};
    const mis_status status = optimise(job, &search, part, error);
    mis_objective_clear(&search.objective);
    mis_arena_clear(&search.arena);
    return status;
}

static mis_status run_case(mis_study *study, const mis_open_case *open, mis_error *error)
{
    mis_choice_space space;
    MIS_TRY(mis_choice_space_read(study, open, &space, error));
    mis_open_case_remark(open, &study->result);
    const char *parameters = "";
    for (size_t k = 0; k < space.range_count; k++) {
        parameters =
            mis_arena_format(&study->arena, "%s param_%s", parameters, space.ranges[k].name);
    }
    optimise_job job = {
        {{.label = "optimising", .task_count = mis_g_count(open->problem, study->estimator)},
         &study->result,
         .run = run_function},
        &space,
        mis_arena_format(&study->arena, COLUMNS_BEFORE "%s " COLUMNS_AFTER, parameters),
        /* Not `draws`, since all the ranks of a cluster must run the same jobs. */
        .profiles = study->default_folder == NULL || !mis_study_has(study, "no-report")};
    mis_rows_clear(&study->result.rows);
    mis_rows_columns(&study->result.rows, "%s", job.columns);
    MIS_TRY(mis_study_key(study, &job.base.job.key, error));
    return mis_result_job_execute(&job.base, study->executor, error);
}

static mis_status run(mis_study *study, mis_error *error)
{
    mis_open_case open;
    mis_status status = mis_case_list_bind(&study->cases, 0, &open, error);
    status = status == MIS_OK ? run_case(study, &open, error) : status;
    mis_open_case_close(&open);
    return status;
}

static const mis_option own_options[] = {
    MIS_CASE_OPERAND(MIS_OPTION_REQUIRED),
    {"minimise", "FORMULA", "make this least, such as N3 or R2*cost(R2)", .kind = MIS_OPTION_TEXT},
    {"maximise", "FORMULA", "or make this greatest", .kind = MIS_OPTION_TEXT},
    {"over", "WHAT", "NAME=LOW:HIGH, shares, samples or partition; repeatable", MIS_OPTION_TEXT,
     .traits = MIS_OPTION_REQUIRED | MIS_OPTION_REPEATS},
    {0},
};

const mis_study_type mis_optimise_study = {
    .command = {"optimise", "CASE",
                "Find the best parameters, shares, sample counts or partition for a formula",
                "mislab optimise row-of-normal --minimise N3 --over scale=0.5:3",
                COLUMNS_BEFORE " " COLUMNS_AFTER},
    .options = own_options,
    .takes = "schemes estimator set",
    .reports = true,
    .run = run,
};
