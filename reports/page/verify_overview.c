/* The figures that cover every case of a verification. */
#include "reports/page/verify.h"

#include "reports/figures/case.h"

#include <math.h>
#include <string.h>

enum {
    MOST_THEOREMS = 32
};

static bool is_comparable(const mis_trial_result *trial)
{
    return trial->exact.status == MIS_FINITE && trial->exact.number.sign > 0 &&
           mis_trial_bar(trial, 0).sign > 0;
}

/* Gives the number of trials that cannot be drawn. */
static size_t fill_agreement(mis_figure *figure, const mis_verification *verification)
{
    bool present[MIS_SCHEME_COUNT] = {0};
    size_t omitted = 0;
    mis_rows_columns(&figure->data, "case scheme decided exact simulated low high");
    for (size_t k = 0; k < verification->case_count; k++) {
        const mis_verified_case *verified = &verification->cases[k];
        for (size_t j = 0; j < verified->trial_count; j++) {
            const mis_trial_result *trial = &verified->trials[j];
            if (!is_comparable(trial)) {
                omitted++;
                continue;
            }
            present[trial->scheme] = true;
            mis_rows_text(&figure->data, verified->name);
            mis_rows_text(&figure->data, mis_scheme_name(trial->scheme));
            mis_rows_count(&figure->data, mis_trial_is_decided(trial));
            mis_rows_log10(&figure->data, trial->exact.number);
            mis_rows_log10(&figure->data, mis_trial_bar(trial, 0));
            mis_rows_log10(&figure->data, mis_trial_bar(trial, -1));
            mis_rows_log10(&figure->data, mis_trial_bar(trial, 1));
        }
    }
    const char *schemes[MIS_SCHEME_COUNT];
    size_t count = 0;
    for (size_t scheme = 0; scheme < MIS_SCHEME_COUNT; scheme++) {
        if (present[scheme]) {
            schemes[count++] = mis_scheme_name((mis_scheme)scheme);
        }
    }
    mis_figure_texts(figure, "schemes", schemes, count);
    return omitted;
}

static bool any_decided(const mis_verification *verification)
{
    for (size_t k = 0; k < verification->case_count; k++) {
        const mis_verified_case *verified = &verification->cases[k];
        for (size_t j = 0; j < verified->trial_count; j++) {
            if (is_comparable(&verified->trials[j]) && mis_trial_is_decided(&verified->trials[j])) {
                return true;
            }
        }
    }
    return false;
}

void mis_page_agreement(mis_page *page, const mis_verification *verification)
{
    mis_figure scatter = {
        .name = "agreement",
        .template_name = "agreement.gp",
        .caption = "Simulated against exact variance, with two standard errors. Grey marks are "
                   "undecided checks: far below the line, the variance comes from events too rare "
                   "to simulate. A value beyond an axis stands at its edge.",
        .height = 4.6,
    };
    mis_figure ratios = {
        .name = "agreement-ratios",
        .template_name = "agreement_ratios.gp",
        .caption = "The same, close up, for the checks that are decided: the ratio of simulated to "
                   "exact variance, with two standard errors, case after case.",
        .height = 4.6,
    };
    const size_t omitted = fill_agreement(&scatter, verification);
    fill_agreement(&ratios, verification);
    if (mis_rows_length(&scatter.data) > 0) {
        mis_page_heading(page, 2, "Engine against oracle");
        if (omitted > 0) {
            mis_page_paragraph(
                page, "Not drawn here: %zu variances that are zero, infinite or unknown.", omitted);
        }
        mis_page_plot(page, &scatter);
    }
    if (any_decided(verification)) {
        mis_page_plot(page, &ratios);
    }
    mis_figure_clear(&scatter);
    mis_figure_clear(&ratios);
}

/* log10 of the left side over the right. NaN where the sides have no ratio. */
static double margin(const mis_check *check)
{
    const mis_value *left = &check->observed;
    const mis_value *right = &check->expected;
    if (check->kind != MIS_CHECK_THEOREM || check->verdict == MIS_VERDICT_SKIPPED ||
        left->status == MIS_UNDECIDED || right->status == MIS_UNDECIDED) {
        return NAN;
    }
    const double top = left->status == MIS_INFINITE ? INFINITY : mis_number_log(left->number);
    const double bottom = right->status == MIS_INFINITE ? INFINITY : mis_number_log(right->number);
    return (top - bottom) / M_LN10;
}

void mis_page_margins(mis_page *page, const mis_verification *verification)
{
    mis_figure figure = {
        .name = "margins",
        .template_name = "margins.gp",
        .caption = "Each theorem's left side over its right side, with a dot for each case. An "
                   "equality lies on the line at 1. A cross is a failure.",
        .width = 9,
    };
    const char *claims[MOST_THEOREMS];
    const char *sources[MOST_THEOREMS];
    size_t count = 0;
    mis_rows_columns(&figure.data, "case claim place failed infinite margin");
    for (size_t k = 0; k < verification->case_count; k++) {
        const mis_verified_case *verified = &verification->cases[k];
        for (size_t j = 0; j < verified->checks.count; j++) {
            const mis_check *check = &verified->checks.items[j];
            const double y = margin(check);
            size_t place = 0;
            while (place < count && strcmp(claims[place], check->name) != 0) {
                place++;
            }
            if (isnan(y) || place == MOST_THEOREMS) {
                continue;
            }
            claims[place] = check->name;
            sources[place] = check->source != NULL ? check->source : "";
            count += place == count;
            mis_rows_text(&figure.data, verified->name);
            mis_rows_text(&figure.data, check->name);
            mis_rows_count(&figure.data, place + 1);
            mis_rows_count(&figure.data, check->verdict == MIS_VERDICT_FAIL);
            mis_rows_double(&figure.data, isinf(y) ? copysign(1, y) : 0);
            mis_rows_double(&figure.data, isinf(y) ? NAN : y);
        }
    }
    if (count > 0) {
        figure.height = 1.2 + 0.32 * (double)count;
        mis_figure_texts(&figure, "claims", claims, count);
        mis_figure_texts(&figure, "sources", sources, count);
        mis_page_heading(page, 2, "Theorems");
        mis_page_plot(page, &figure);
    }
    mis_figure_clear(&figure);
}
