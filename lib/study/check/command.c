/* check: judges someone else's implementation from its estimates, terms or samples. */
#include "study/check/cells.h"
#include "study/check/file.h"
#include "study/check/plan.h"
#include "study/verdicts.h"

#include <math.h>
#include <strings.h>

typedef struct {
    mis_study *study;
    mis_checker_options options;
    mis_check_settings settings;
    mis_data_form form;

    mis_open_case open;
    mis_datafile *file;
    mis_checker *checker;
    mis_verdicts *verdicts;
} check_state;

static mis_status read_checks(check_state *self, mis_error *error)
{
    static const char *const names[] = {[MIS_CHECK_MEAN] = "mean",
                                        [MIS_CHECK_VARIANCE] = "variance",
                                        [MIS_CHECK_BOUNDED_MEAN] = "bounded-mean",
                                        [MIS_CHECK_BOUNDED_VARIANCE] = "bounded-variance",
                                        [MIS_CHECK_SAMPLER] = "sampler",
                                        [MIS_CHECK_TERMS] = "terms",
                                        [MIS_CHECK_ERROR_BAR] = "error-bar"};
    const mis_texts wanted = mis_study_texts(self->study, "checks", ", ");
    for (size_t n = 0; n < wanted.count; n++) {
        size_t k = 0;
        while (k < MIS_COUNT(names) &&
               (names[k] == NULL || strcasecmp(names[k], wanted.items[n]) != 0)) {
            k++;
        }
        if (k == MIS_COUNT(names)) {
            return MIS_FAIL(
                error, MIS_INVALID,
                "there is no check \"%s\"; --checks takes mean, variance, bounded-mean, "
                "bounded-variance, sampler, terms and error-bar",
                wanted.items[n]);
        }
        self->settings.checks |= 1U << k;
    }
    return wanted.count == 0 && mis_study_has(self->study, "checks")
               ? MIS_FAIL(error, MIS_INVALID, "--checks needs a name, such as mean")
               : MIS_OK;
}

static mis_status read_settings(check_state *self, mis_error *error)
{
    const mis_study *study = self->study;
    mis_check_settings *settings = &self->settings;
    settings->detect = mis_study_number(study, "detect", MIS_DECIDING_ERROR);
    if (!(settings->detect >= 1e-9 && settings->detect < 1)) {
        return MIS_FAIL(
            error, MIS_INVALID,
            "--detect is a relative error from 1e-9 to below 1, such as 0.01 for 1%%, not %g",
            settings->detect);
    }
    settings->variance_factor = mis_study_number(study, "variance-at-most", 0);
    if (mis_study_has(study, "variance-at-most") && !(settings->variance_factor > 0)) {
        return MIS_FAIL(error, MIS_INVALID,
                        "--variance-at-most is a positive multiple of the case's variance, not %g",
                        settings->variance_factor);
    }
    settings->std_errors = mis_study_has(study, "std-error");
    return read_checks(self, error);
}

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
    MIS_TRY(read_settings(self, error));
    if (mis_study_has(study, "input")) {
        self->form = (mis_data_form)(MIS_DATA_ESTIMATES + mis_study_choice(study, "input", 0));
    }
    self->options = (mis_checker_options){.scheme = study->schemes.items[0],
                                          .estimator = study->estimator,
                                          .g = mis_study_count(study, "g", 1) - 1};
    return mis_study_alpha(study, &self->options.alpha, error);
}

static mis_status make_checker(check_state *self, mis_error *error)
{
    const mis_problem *problem = self->open.problem;
    MIS_TRY(mis_checker_open(problem, &self->options, &self->settings, &self->checker, error));
    const mis_estimator estimator = self->checker->options.estimator;
    if (estimator != self->options.estimator) {
        mis_result_remark(&self->study->result, "The weights are judged by the estimator of %s%s.",
                          mis_estimator_name(estimator),
                          estimator == MIS_ESTIMATOR_Z
                              ? ", since that of I needs their points and Z"
                              : ", since they are in no estimates yet");
    }
    if (mis_g_count(problem, estimator) > 1) {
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
    const bool ratio = self->options.estimator == MIS_ESTIMATOR_SELF;
    self->options.input =
        self->form != MIS_DATA_UNKNOWN ? (mis_input)(self->form - MIS_DATA_ESTIMATES)
        : ratio                        ? MIS_INPUT_ESTIMATES
        : (self->settings.checks >> MIS_CHECK_SAMPLER & 1) != 0 ? MIS_INPUT_SAMPLES
                                                                : MIS_INPUT_TERMS;
    MIS_TRY(make_checker(self, error));
    MIS_TRY(mis_checker_plan(self->checker, &self->verdicts, error));
    mis_checks_cells(self->study, self->open.problem->name, &self->verdicts->checks);
    mis_plan_advise(self->checker, &self->verdicts->checks, &self->study->result);
    return MIS_OK;
}

static mis_status open_with(check_state *self, const mis_data_options *layout, mis_error *error)
{
    const mis_study *study = self->study;
    return study->array.values != NULL
               ? mis_datafile_open_array(&study->array, layout, &self->file, error)
               : mis_datafile_open(mis_study_text(study, "file"), layout, &self->file, error);
}

static mis_status judge(check_state *self, mis_error *error)
{
    mis_study *study = self->study;
    mis_data_options layout = mis_check_data_options(self->open.problem, self->options.scheme);
    layout.form = self->form;
    layout.columns = mis_study_text(study, "columns");
    layout.logarithms = mis_study_has(study, "log");
    layout.std_error = mis_study_text(study, "std-error");
    layout.ratios = self->options.estimator == MIS_ESTIMATOR_SELF;
    MIS_TRY(open_with(self, &layout, error));
    mis_result_remark(&study->result, "Reading %s: %s.", mis_datafile_label(self->file),
                      mis_datafile_summary(self->file));
    mis_check_describe_data(mis_datafile_content(self->file), &self->options, &self->settings);
    MIS_TRY(make_checker(self, error));
    MIS_TRY(mis_checker_read(self->checker, self->file, error));
    MIS_TRY(mis_checker_judge(self->checker, &self->verdicts, error));
    mis_study_add_verdicts(
        study, &(mis_verified_case){self->open.problem->name, .checks = self->verdicts->checks});
    mis_study_sum_up_verdicts(study, self->options.alpha);
    if (study->draws) {
        mis_check_add_cells(self->checker, &self->verdicts->checks, &study->result);
    }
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
        mis_open_case_remark(&self.open, &study->result);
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
    {"file", "FILE", "the data, as text or .npy; - is standard input", MIS_OPTION_TEXT,
     .traits = MIS_OPTION_OPERAND | MIS_OPTION_INPUT},
    {"input", "estimates|terms|samples", "what the file holds, if its header and shape do not tell",
     .kind = MIS_OPTION_CHOICE},
    {"columns", "LIST", "the columns to read: names, numbers from 1 and ranges, as in 2-5,7",
     .kind = MIS_OPTION_TEXT},
    {"g", "K", "which of the case's functions g the data are for (default 1)", MIS_OPTION_COUNT,
     .least = 1, .most = MIS_MAX_FUNCTIONS},
    {"checks", "LIST",
     "of mean, variance, bounded-mean, bounded-variance, sampler, terms, error-bar",
     MIS_OPTION_TEXT, .traits = MIS_OPTION_REPEATS},
    {"variance-at-most", "F", "allow any variance up to F times the case's, and judge the mean",
     .kind = MIS_OPTION_NUMBER},
    {"detect", "E", "the relative error that a pass must rule out (default 0.1)",
     .kind = MIS_OPTION_NUMBER},
    {"std-error", "COLUMN", "also check the program's own standard errors, in this column",
     .kind = MIS_OPTION_TEXT},
    {"log", NULL, "the values are logarithms; a column called sign may give their signs",
     .kind = MIS_OPTION_FLAG},
    {"plan", NULL, "say how many replicates a decision needs, without reading data",
     .kind = MIS_OPTION_FLAG},
    {0},
};

const mis_study_type mis_check_study = {
    .command = {"check", "CASE FILE",
                "Test your own program's estimates, terms or samples against the exact values",
                "./my-sampler | mislab check my-case.yaml - --scheme N3", MIS_CHECK_COLUMNS},
    .options = own_options,
    .takes = "alpha strict junit scheme schemes estimator set",
    .reports = true,
    .prepare = prepare,
    .run = run,
};
