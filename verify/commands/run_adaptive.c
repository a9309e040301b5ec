#include "verify/commands/run_adaptive.h"

#include "adaptive/denominator.h"
#include "adaptive/mover.h"
#include "reports/figures/adaptive.h"
#include "reports/figures/case.h"
#include "reports/run_rows.h"
#include "verify/cases.h"
#include "verify/commands/data_files.h"

enum {
    MOST_DRAWN_G = 6
};

/* A variant is the case's own denominator, or the one that a scheme of --scheme stands for. */
typedef struct {
    mis_invocation *invocation;
    const mis_problem *problem;
    double tolerance;
    bool adaptive;
    size_t variant_count;
    mis_adaptive_settings settings[MIS_SCHEME_COUNT];
    const char *names[MIS_SCHEME_COUNT];
    mis_adapt_result results[MIS_SCHEME_COUNT];
    size_t fact_count;
    mis_run_facts *facts;
    mis_rows rows;
    mis_page page;
} runner;

static mis_status find_facts(runner *r, mis_error *error)
{
    const mis_estimator estimator = r->invocation->estimator;
    mis_g_range range;
    MIS_TRY(mis_cases_choose_g(r->invocation, r->problem, &range, error));
    r->fact_count = range.count;
    r->facts = MIS_NEW(&r->invocation->arena, mis_run_facts, r->fact_count);
    if (r->facts == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t g = 0; g < r->fact_count; g++) {
        MIS_TRY(mis_run_prepare(r->problem, range.first + g, estimator, &r->facts[g], error));
    }
    return MIS_OK;
}

static mis_status simulate(runner *r, mis_data_files *data, mis_problem *unrolled, mis_error *error)
{
    mis_invocation *invocation = r->invocation;
    if (r->adaptive) {
        unrolled->blocks = r->settings->iterations * r->settings->samples;
    }
    MIS_TRY(mis_data_files_open(data, invocation, unrolled, error));
    MIS_TRY(find_facts(r, error));
    if (data->wanted && r->variant_count * r->fact_count > 1) {
        return MIS_FAIL(error, MIS_INVALID,
                        "a data file holds one scheme and one g; choose with --scheme and --g");
    }
    for (size_t k = 0; k < r->variant_count; k++) {
        const mis_adapt_options options = {.settings = r->adaptive ? &r->settings[k] : NULL,
                                           .tolerance = r->tolerance,
                                           .seed = invocation->seed,
                                           .replicates = invocation->replicates,
                                           .effort = invocation->effort,
                                           .trace = mis_option_text(invocation, "--out") != NULL,
                                           .sink = data->wanted ? &data->sink : NULL};
        MIS_TRY(mis_adapt(&invocation->arena, r->problem, r->fact_count, r->facts, &options,
                          invocation->executor, &r->results[k], error));
    }
    return MIS_OK;
}

static size_t median_subsets(const mis_problem *problem, const mis_adapt_result *result)
{
    size_t subsets = problem->proposal_count;
    uint64_t seen = result->stopped[0];
    for (size_t level = 1; 2 * seen < result->estimates->run.replicates; level++) {
        subsets = (subsets + 1) / 2;
        seen += result->stopped[level];
    }
    return subsets;
}

static void add_rows(runner *r)
{
    mis_rows *rows = &r->rows;
    mis_run_columns(rows);
    mis_rows_columns(rows, "%s", r->adaptive ? "method move denominator iterations" : "subsets");
    for (size_t g = 0; g < r->fact_count; g++) {
        for (size_t k = 0; k < r->variant_count; k++) {
            mis_run_cells(rows, r->problem, &r->facts[g], r->names[k],
                          &r->results[k].estimates[g].run);
            if (r->adaptive) {
                mis_rows_text(rows, r->settings[k].method->name);
                mis_rows_text(rows, r->settings[k].mover->name);
                mis_rows_text(rows, r->settings[k].denominator->name);
                mis_rows_count(rows, r->settings[k].iterations);
            } else {
                mis_rows_count(rows, median_subsets(r->problem, &r->results[k]));
            }
        }
    }
}

static mis_status report(runner *r, mis_error *error)
{
    const mis_problem *problem = r->problem;
    mis_page *page = &r->page;
    mis_page_paragraph(page, "%s", problem->description);
    mis_page_table(page, &r->rows);
    if (!r->adaptive) {
        mis_page_choices(page, problem, r->results);
    }
    for (size_t g = 0; r->adaptive && g < r->fact_count && g < MOST_DRAWN_G; g++) {
        const char *title =
            mis_trial_title(&page->arena, problem->g[r->facts[g].g].text, r->facts->estimator);
        mis_page_errors(page, problem->name, title, r->variant_count, r->names, r->results, g);
    }
    for (size_t k = 0; r->adaptive && k < r->variant_count; k++) {
        const uint64_t seed = r->invocation->seed;
        MIS_TRY(mis_page_paths(page, r->names[k], problem, &r->settings[k], seed, error));
    }
    return mis_invocation_report(
        r->invocation, mis_arena_format(&r->rows.arena, "Simulation of %s", problem->name), page,
        error);
}

/* What a run had to survive is told on standard error too, for those who read only the numbers. */
static void tell_notes(const runner *r)
{
    for (size_t k = 0; r->invocation->format != MIS_FORMAT_TEXT && k < r->variant_count; k++) {
        const char *note = r->results[k].estimates->run.note;
        if (note[0] != '\0') {
            mis_invocation_remark(r->invocation, "%s: %s", r->names[k], note);
        }
    }
}

static mis_status execute(runner *r, mis_error *error)
{
    mis_data_files data = {0};
    mis_problem unrolled = *r->problem;
    mis_status status = mis_data_files_close(&data, simulate(r, &data, &unrolled, error), error);
    if (status == MIS_OK) {
        add_rows(r);
        tell_notes(r);
        status = data.on_stdout ? MIS_OK : mis_invocation_print(r->invocation, &r->rows, error);
    }
    if (status == MIS_OK && r->invocation->reports) {
        status = report(r, error);
    }
    mis_rows_clear(&r->rows);
    mis_page_clear(&r->page);
    return status;
}

mis_status mis_run_adaptive(mis_invocation *invocation, const mis_problem *problem,
                            mis_error *error)
{
    runner r = {.invocation = invocation,
                .problem = problem,
                .adaptive = true,
                .variant_count = invocation->scheme_count > 0 ? invocation->scheme_count : 1};
    for (size_t k = 0; k < r.variant_count; k++) {
        mis_adaptive_settings *settings = &r.settings[k];
        MIS_TRY(mis_adaptive_read(problem, settings, error));
        if (invocation->scheme_count > 0) {
            MIS_TRY(mis_adaptive_use_scheme(problem, invocation->schemes[k], settings, error));
        }
        r.names[k] = settings->denominator->pooled
                         ? settings->denominator->name
                         : mis_scheme_name(mis_denominator_scheme(settings));
    }
    return execute(&r, error);
}

mis_status mis_run_settle(mis_invocation *invocation, const mis_problem *problem, mis_error *error)
{
    runner r = {.invocation = invocation,
                .problem = problem,
                .variant_count = 1,
                .names = {mis_scheme_name(MIS_PDM)}};
    MIS_TRY(mis_option_double(invocation, "--settle", &r.tolerance, error));
    if (r.tolerance < 0) {
        return MIS_FAIL(error, MIS_INVALID, "--settle takes a relative change, such as 0.01");
    }
    if (problem->adaptive_count > 0) {
        return MIS_FAIL(error, MIS_INVALID, "--settle is for a case that is not adaptive");
    }
    if (invocation->scheme_count > (invocation->schemes[0] == MIS_PDM ? 1 : 0)) {
        return MIS_FAIL(error, MIS_INVALID, "--settle runs pDM, and no other scheme");
    }
    return execute(&r, error);
}
