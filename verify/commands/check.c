/* mislab check: judges someone else's implementation from its estimates, terms or samples. */
#include "reports/checks.h"
#include "reports/page/verdicts.h"
#include "study/check/file.h"
#include "verify/cases.h"
#include "verify/commands/verdicts.h"

#include <math.h>

typedef struct {
    mis_invocation *invocation;
    mis_checker_options options;
    mis_data_form form;
    bool plans;

    mis_case *source;
    mis_problem *problem;
    mis_datafile *file;
    mis_checker *checker;
    mis_verdicts *verdicts;
} inspection;

static mis_status read_options(inspection *self, mis_error *error)
{
    const mis_invocation *invocation = self->invocation;
    const char *input = mis_option_text(invocation, "--input");
    uint64_t g = 1;
    self->plans = mis_option_text(invocation, "--plan") != NULL;
    if (invocation->scheme_count != 1) {
        return MIS_FAIL(
            error, MIS_INVALID,
            "check needs the one scheme that the data should follow, as in --scheme N3");
    }
    if (!self->plans && invocation->operand_count < 2) {
        return MIS_FAIL(
            error, MIS_INVALID,
            "check needs a data file after the case, or - for standard input; --plan needs none");
    }
    MIS_TRY(input != NULL ? mis_data_form_parse(input, &self->form, error) : MIS_OK);
    if (input == NULL && invocation->estimator == MIS_ESTIMATOR_SELF) {
        self->form = MIS_DATA_ESTIMATES;
    }
    MIS_TRY(mis_option_count(invocation, "--g", 1, UINT32_MAX, &g, error));
    self->options = (mis_checker_options){
        .scheme = invocation->schemes[0], .estimator = invocation->estimator, .g = g - 1};
    return mis_verdicts_prepare(invocation, &self->options.alpha, error);
}

static mis_status make_checker(inspection *self, mis_data_form form, mis_error *error)
{
    self->options.input = mis_check_input_of(form);
    MIS_TRY(mis_checker_create(self->problem, &self->options, &self->checker, error));
    if (self->problem->g_count > 1 && self->options.estimator != MIS_ESTIMATOR_Z) {
        mis_invocation_remark(self->invocation,
                              "The data are taken to be for g = %s; --g chooses another.",
                              self->problem->g[self->options.g].text);
    }
    return MIS_OK;
}

static void advise(const mis_invocation *invocation, const mis_check *check)
{
    const char *form = check->kind == MIS_CHECK_VARIANCE ? "estimates" : "terms";
    if (isfinite(check->replicates_needed)) {
        mis_invocation_remark(invocation,
                              "With %s, bring %.9g replicates to decide the check of the spread.",
                              form, check->replicates_needed);
    } else {
        mis_invocation_remark(invocation, "No number of %s decides the %s check.", form,
                              check->name);
    }
}

static mis_status plan(inspection *self, mis_error *error)
{
    mis_invocation *invocation = self->invocation;

    MIS_TRY(
        make_checker(self, self->form == MIS_DATA_UNKNOWN ? MIS_DATA_TERMS : self->form, error));
    MIS_TRY(mis_checker_plan(self->checker, &self->verdicts, error));
    const mis_checks checks = self->verdicts->checks;

    mis_rows rows = {0};
    mis_check_columns(&rows);
    for (size_t k = 0; k < checks.count; k++) {
        mis_check_cells(&rows, self->problem->name, &checks.items[k]);
    }
    const mis_status status = mis_invocation_print(invocation, &rows, error);
    mis_rows_clear(&rows);
    for (size_t k = 0; k < checks.count; k++) {
        const mis_check *check = &checks.items[k];
        if (check->kind == MIS_CHECK_VARIANCE || check->kind == MIS_CHECK_BOUNDED_VARIANCE) {
            advise(invocation, check);
        }
    }
    return status;
}

static mis_status report(const inspection *self, const mis_verified_case *verified,
                         mis_error *error)
{
    mis_page page = {0};
    mis_page_verdicts(&page, verified, 1, verified->alpha);
    return mis_invocation_report(self->invocation, "Check", &page, error);
}

static mis_status judge(inspection *self, mis_error *error)
{
    mis_invocation *invocation = self->invocation;
    mis_data_options layout = mis_check_data_options(self->problem, self->options.scheme);
    layout.form = self->form;
    layout.columns = mis_option_text(invocation, "--columns");
    MIS_TRY(mis_datafile_open(invocation->operands[1], &layout, &self->file, error));
    mis_invocation_remark(invocation, "Reading %s: %s.", mis_datafile_label(self->file),
                          mis_datafile_summary(self->file));
    MIS_TRY(make_checker(self, mis_datafile_form(self->file), error));
    MIS_TRY(mis_checker_read(self->checker, self->file, error));

    MIS_TRY(mis_checker_judge(self->checker, &self->verdicts, error));

    const mis_verified_case verified = {
        .name = self->problem->name,
        .path = invocation->operands[0],
        .alpha = self->options.alpha,
        .failed = mis_verdicts_overall(self->verdicts) == MIS_VERDICT_FAIL,
        .undecided = !mis_checks_decide_spread(&self->verdicts->checks),
        .checks = self->verdicts->checks};
    MIS_TRY(mis_verdicts_give(invocation, &verified, 1, verified.alpha, error));
    return invocation->reports ? report(self, &verified, error) : MIS_OK;
}

/* There is one stream to read, so on a cluster the other ranks have nothing to do. */
static mis_status run(mis_invocation *invocation, mis_error *error)
{
    inspection self = {.invocation = invocation};
    MIS_TRY(read_options(&self, error));
    if (!invocation->writes) {
        return MIS_OK;
    }
    mis_status status =
        mis_cases_open(invocation, invocation->operands[0], &self.source, &self.problem, error);
    if (status == MIS_OK) {
        status = self.plans ? plan(&self, error) : judge(&self, error);
    }
    mis_verdicts_free(self.verdicts);
    mis_checker_free(self.checker);
    mis_datafile_close(self.file);
    mis_problem_free(self.problem);
    mis_case_free(self.source);
    return status;
}

static const mis_option own_options[] = {
    {"--input", "estimates|terms|samples", "what the file holds, if that is not plain from it"},
    {"--columns", "LIST", "the columns to read: names, numbers from 1 and ranges, as in 2-5,7"},
    {"--g", "K", "which of the case's functions g the data are for (default 1)"},
    {"--plan", NULL, "say how many replicates to bring, and read nothing"},
    MIS_VERDICT_OPTIONS,
    {0},
};

const mis_command mis_command_check = {
    .name = "check",
    .operands = "CASE FILE",
    .least_operands = 1,
    .most_operands = 2,
    .summary = "Judge another implementation from its estimates, terms or samples",
    .example = "./my-sampler | mislab check my-case.yaml - --scheme N3",
    .options = own_options,
    .takes = MIS_TAKES_SCHEME | MIS_TAKES_ESTIMATOR | MIS_TAKES_SET,
    .reports = true,
    .run = run,
};
