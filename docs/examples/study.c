/* `mislab sweep` as a call: where does R2 beat R3, as the proposals widen? */
#include <mislab/mislab.h>

#include <stdio.h>

static const char *const options[][2] = {
    {"case", "row-of-normal"}, {"set", "N=16"}, {"vary", "scale=0.8:1.2:5"}, {"compare", "R2/R3"}};

int main(void)
{
    mis_study *study = NULL;
    mis_error error;
    mis_status status = mis_study_create("sweep", &study, &error);
    for (size_t k = 0; status == MIS_OK && k < sizeof options / sizeof *options; k++) {
        status = mis_study_set(study, options[k][0], options[k][1], &error);
    }
    if (status != MIS_OK || mis_study_run(study, &error) != MIS_OK) {
        fprintf(stderr, "%s\n", error.message);
    }

    const mis_rows *rows = mis_study_rows(study);
    for (size_t row = 0; row < mis_rows_length(rows); row++) {
        printf("scale %.1f: R2/R3 = %.4g\n", mis_rows_get_double(rows, row, "param_scale"),
               mis_rows_get_double(rows, row, "ratio"));
    }
    const mis_exit code = mis_study_exit(study);
    mis_study_free(study);
    return (int)code;
}
