/* check: judges someone else's implementation from its estimates, terms or samples. */
#include "study/check/file.h"
#include "study/verdicts.h"

#include <math.h>

typedef struct {
    mis_study *study;
    mis_checker_options options;
    mis_data_form form;

    mis_open_case open;
    mis_datafile *file;
    mis_checker *checker;
    mis_verdicts *verdicts;
} check_state;

static mis_status read_options(check_state *self, mis_error *error)
{
    const mis_study *study = self->study;
    if (study->schemes.count != 1) {
        return MIS_FAIL(
            error, MIS_INVALID,
            "check needs the one scheme that the data should follow, as in --scheme N3");
    }
    if (!mis_study_has(study, "plan") && !mis_study_has(study, "file")) {
        return MIS_FAIL(
            error, MIS_INVALID,
            "check needs a data file after the case, or - for standard input; --plan needs none");
    }
    if (mis_study_has(study, "input") || study->estimator == MIS_ESTIMATOR_SELF) {
        self->form = (mis_data_form)(MIS_DATA_ESTIMATES + mis_study_choice(study, "input", 0));
    }
    self->options = (mis_checker_options){.scheme = study->schemes.items[0],
                                          .estimator = study->estimator,
                                          .g = mis_study_count(study, "g", 1) - 1};
    return mis_study_alpha(study, &self->options.alpha, error);
}

static mis_status make_checker(check_state *self, mis_data_form form, mis_error *error)
{
    const mis_problem *problem = self->open.problem;
    self->options.input = mis_check_input_of(form);
    MIS_TRY(mis_checker_create(problem, &self->options, &self->checker, error));
    if (mis_g_count(problem, self->options.estimator) > 1) {
        mis_result_remark(&self->study->result,
                          "The data are taken to be for g = %s; --g chooses another.",
                          problem->g[self->options.g].text);
    }
    if (self->study->on_messages != NULL) {
        self->study->on_messages(self->study->rows_context);
    }
    return MIS_OK;
}

static mis_status plan(check_state *self, mis_error *error)
{
    mis_result *result = &self->study->result;
    MIS_TRY(
        make_checker(self, self->form == MIS_DATA_UNKNOWN ? MIS_DATA_TERMS : self->form, error));
    MIS_TRY(mis_checker_plan(self->checker, &self->verdicts, error));
    const mis_checks *checks = &self->verdicts->checks;
    mis_checks_cells(self->study, self->open.problem->name, checks);
    for (size_t k = 0; k < checks->count; k++) {
        const mis_check *check = &checks->items[k];
        const char *form = check->kind == MIS_CHECK_VARIANCE ? "estimates" : "terms";
        if (check->kind != MIS_CHECK_VARIANCE && check->kind != MIS_CHECK_BOUNDED_VARIANCE) {
            continue;
        }
        if (isfinite(check->replicates_needed)) {
            mis_result_remark(result,
                              "With %s, bring %.9g replicates to decide the check of the spread.",
                              form, check->replicates_needed);
        } else {
            mis_result_remark(result, "No number of %s decides the %s check.", form, check->name);
        }
    }
    return MIS_OK;
}

static mis_status judge(check_state *self, mis_error *error)
{
    mis_study *study = self->study;
    mis_data_options layout = mis_check_data_options(self->open.problem, self->options.scheme);
    layout.form = self->form;
    layout.columns = mis_study_text(study, "columns");
    MIS_TRY(study->array.values != NULL
                ? mis_datafile_open_array(&study->array, &layout, &self->file, error)
                : mis_datafile_open(mis_study_text(study, "file"), &layout, &self->file, error));
    mis_result_remark(&study->result, "Reading %s: %s.", mis_datafile_label(self->file),
                      mis_datafile_summary(self->file));
    MIS_TRY(make_checker(self, mis_datafile_form(self->file), error));
    MIS_TRY(mis_checker_read(self->checker, self->file, error));
    MIS_TRY(mis_checker_judge(self->checker, &self->verdicts, error));
    mis_study_add_verdicts(
        study, &(mis_verified_case){self->open.problem->name, .checks = self->verdicts->checks});
    mis_study_sum_up_verdicts(study, self->options.alpha);
    return MIS_OK;
}

static mis_status prepare(mis_study *study, mis_outputs *outputs, mis_error *error)
{
    (void)outputs;
    study->reports = study->reports && !mis_study_has(study, "plan");
    return read_options(&(check_state){.study = study}, error);
}

/* There is one stream to read, so on a cluster the other ranks have nothing to do. */
static mis_status run(mis_study *study, mis_error *error)
{
    check_state self = {.study = study};
    MIS_TRY(read_options(&self, error));
    if (!study->writes) {
        return MIS_OK;
    }
    mis_status status = mis_case_list_bind(&study->cases, 0, &self.open, error);
    if (status == MIS_OK) {
        status = mis_study_has(study, "plan") ? plan(&self, error) : judge(&self, error);
    }
    mis_verdicts_free(self.verdicts);
    mis_checker_free(self.checker);
    mis_datafile_close(self.file);
    mis_open_case_close(&self.open);
    return status;
}

static const mis_option own_options[] = {
    MIS_CASE_OPERAND(MIS_OPTION_REQUIRED),
    {"file", "FILE", "the data; - is standard input", MIS_OPTION_TEXT,
     .traits = MIS_OPTION_OPERAND | MIS_OPTION_INPUT},
    {"input", "estimates|terms|samples", "what the file holds, if that is not plain from it",
     .kind = MIS_OPTION_CHOICE},
    {"columns", "LIST", "the columns to read: names, numbers from 1 and ranges, as in 2-5,7",
     .kind = MIS_OPTION_TEXT},
    {"g", "K", "which of the case's functions g the data are for (default 1)", MIS_OPTION_COUNT,
     .least = 1, .most = MIS_MAX_FUNCTIONS},
    {"plan", NULL, "say how many replicates to bring, and read nothing", .kind = MIS_OPTION_FLAG},
    {0},
};

const mis_study_type mis_check_study = {
    .command = {"check", "CASE FILE",
                "Judge another implementation from its estimates, terms or samples",
                "./my-sampler | mislab check my-case.yaml - --scheme N3", MIS_CHECK_COLUMNS},
    .options = own_options,
    .takes = "alpha strict junit scheme schemes estimator set",
    .reports = true,
    .prepare = prepare,
    .run = run,
};
