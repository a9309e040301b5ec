#include "study/check/cells.h"

#include <math.h>

enum {
    MOST_PICTURES = 6
};

typedef struct {
    size_t axes[2]; /* the same, in a table of one axis */
    double expected[MIS_CONTINGENCY_SIZE][MIS_CONTINGENCY_SIZE];
    double observed[MIS_CONTINGENCY_SIZE][MIS_CONTINGENCY_SIZE];
    double misfit;
} projection;

/* The signed root of a count's Poisson deviance, which is about standard normal. */
static double residual_of(double observed, double expected)
{
    const double mean = fmax(expected, 1e-6);
    const double deviance =
        2 * ((observed > 0 ? observed * log(observed / mean) : 0) - observed + mean);
    return copysign(sqrt(fmax(deviance, 0)), observed - mean);
}

static void project(const mis_contingency *table, size_t across, size_t up, projection *result)
{
    *result = (projection){.axes = {across, up}};
    double count = 0;
    for (size_t cell = 0; cell < mis_contingency_size(table); cell++) {
        count += (double)table->counts[cell];
    }
    for (size_t cell = 0; cell < mis_contingency_size(table); cell++) {
        const size_t i = mis_contingency_place(table, cell, across);
        const size_t j = up != across ? mis_contingency_place(table, cell, up) : 0;
        result->expected[i][j] += count * table->mass[cell];
        result->observed[i][j] += (double)table->counts[cell];
    }
    for (size_t i = 0; i < MIS_CONTINGENCY_SIZE; i++) {
        for (size_t j = 0; j < MIS_CONTINGENCY_SIZE; j++) {
            result->misfit += pow(residual_of(result->observed[i][j], result->expected[i][j]), 2);
        }
    }
}

/* Of three axes, the two along which the fit is worst are shown. */
static void add_table(const mis_contingency *table, const mis_check *check, mis_rows *rows)
{
    projection shown;
    project(table, 0, table->axis_count > 1 ? 1 : 0, &shown);
    for (size_t across = 0; table->axis_count == 3 && across < 2; across++) {
        projection other;
        project(table, across, 2, &other);
        shown = other.misfit > shown.misfit ? other : shown;
    }
    const mis_contingency_axis *x = &table->axes[shown.axes[0]];
    const mis_contingency_axis *y = table->axis_count > 1 ? &table->axes[shown.axes[1]] : NULL;
    for (size_t i = 0; i < x->size; i++) {
        for (size_t j = 0; j < (y != NULL ? y->size : 1); j++) {
            mis_rows_text(rows, check->source);
            mis_rows_text(rows, mis_verdict_name(check->verdict));
            mis_rows_text(rows, x->name);
            mis_rows_double(rows, x->edges[i]);
            mis_rows_double(rows, x->edges[i + 1]);
            mis_rows_text(rows, y != NULL ? y->name : NULL);
            mis_rows_double(rows, y != NULL ? y->edges[j] : NAN);
            mis_rows_double(rows, y != NULL ? y->edges[j + 1] : NAN);
            mis_rows_double(rows, shown.expected[i][j]);
            mis_rows_double(rows, shown.observed[i][j]);
            mis_rows_double(rows, residual_of(shown.observed[i][j], shown.expected[i][j]));
        }
    }
}

void mis_check_add_cells(const mis_checker *checker, const mis_checks *checks, mis_result *result)
{
    if (checker->samplers == NULL) {
        return;
    }
    mis_rows *rows = mis_result_table(
        result, "cells", "source verdict x x_low x_high y y_low y_high expected observed residual");
    const mis_rounding rounding = mis_digits_rounding(&checker->point_digits).plain;
    size_t pictures = 0;
    for (size_t pass = 0; pass < 2; pass++) {
        for (size_t k = 0, index = 0; k < checks->count && pictures < MOST_PICTURES; k++) {
            const mis_check *check = &checks->items[k];
            index += check->kind == MIS_CHECK_SAMPLER;
            if (check->kind != MIS_CHECK_SAMPLER ||
                (check->verdict == MIS_VERDICT_FAIL) != (pass == 0)) {
                continue;
            }
            mis_arena arena = {0};
            const mis_contingency table =
                mis_samplers_worst_table(&arena, checker->samplers, index - 1, &rounding);
            if (table.axis_count > 0 && !arena.failed) {
                add_table(&table, check, rows);
                pictures++;
            }
            mis_arena_clear(&arena);
        }
    }
}
