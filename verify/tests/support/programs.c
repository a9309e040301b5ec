#include "support/programs.h"

#include "support/study.h"
#include "support/suite.h"

#include "base/arena.h"
#include "study/rows.h"

#include <gsl/gsl_randist.h>
#include <string.h>

static mis_arena arena;
static mis_study *study;

void mis_test_forget_check(void)
{
    mis_study_free(study);
    study = NULL;
    mis_arena_clear(&arena);
}

/* The list ends with null. */
static mis_texts words_of(const char *text)
{
    mis_texts words = {0};
    for (size_t length = 0; *text != '\0'; text += length + (text[length] == ' ')) {
        length = strcspn(text, " ");
        mis_texts_add(&arena, &words, mis_arena_format(&arena, "%.*s", (int)length, text));
    }
    mis_texts_add(&arena, &words, NULL);
    return words;
}

const mis_rows *mis_test_check(const mis_test_program *program, int32_t variant,
                               const char *options, mis_exit code)
{
    mis_test_forget_check();
    const mis_texts names = words_of(program->columns);
    const size_t width = names.count - 1;
    double *values = MIS_NEW(&arena, double, program->row_count *width);
    mis_random random;
    mis_random_init(&random, 1, 0, "program", 0);
    for (size_t n = 0; n < program->row_count; n++) {
        program->row(&random, n, variant, &values[n * width]);
    }
    study = mis_test_study("check", program->text, words_of(options).items);
    ASSERT_OK(mis_study_set_array(study, values, program->row_count, width,
                                  program->columns[0] != '-' ? names.items : NULL, &error));
    return mis_test_run_study(study, code);
}

const char *mis_test_reason(const mis_rows *rows, const char *check, const char *verdict)
{
    size_t row = 0;
    while (row < mis_rows_length(rows) && !mis_rows_is(rows, row, "check", check)) {
        row++;
    }
    ck_assert_msg(row < mis_rows_length(rows), "there is no check %s", check);
    const char *reason = mis_rows_get_text(rows, row, "reason");
    reason = reason != NULL ? reason : "";
    ck_assert_msg(mis_rows_is(rows, row, "verdict", verdict), "%s is not %s: %.900s", check,
                  verdict, reason);
    return reason;
}

double mis_test_normal(double x, double mean, double deviation)
{
    return gsl_ran_gaussian_pdf(x - mean, deviation);
}
