#include "study/run/data_files.h"

#include "base/context.h"
#include "problem/domain.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum {
    DIGITS = 17 /* so that a double reads back as itself */
};

static const char *const option_names[MIS_DATA_FORMS] = {"estimates", "terms", "samples"};

static void write_value(FILE *stream, double multiple, mis_number unit, char end)
{
    if (unit.log_abs == 0 || !isfinite(multiple)) {
        fprintf(stream, "%.*g%c", DIGITS, multiple, end);
    } else {
        fprintf(stream, "%s%c", mis_number_format(mis_number_scale(unit, multiple), DIGITS).text,
                end);
    }
}

static void write_samples(const mis_data_files *data, FILE *stream, uint64_t first,
                          const mis_draws *draws)
{
    const size_t block_size = data->block_size;
    for (size_t k = 0; k < draws->replicate_count * draws->term_count && !mis_cancel_requested();
         k++) {
        const size_t n = k % draws->term_count;
        fprintf(stream, "%" PRIu64 ",%zu,%zu,%zu,", first + k / draws->term_count + 1,
                n / block_size + 1, n % block_size + 1, draws->proposal[k] + 1);
        double x[MIS_MAX_DIMENSION];
        mis_problem_write_point(data->problem, &draws->points, k, x);
        for (size_t axis = 0; axis < mis_problem_coordinate_count(data->problem); axis++) {
            fprintf(stream, "%.*g,", DIGITS, isnan(x[axis]) ? NAN : x[axis]);
        }
        write_value(stream, draws->terms[k], draws->unit, '\n');
    }
}

static mis_status take(mis_run_sink *sink, uint64_t first, const mis_draws *draws, mis_error *error)
{
    const mis_data_files *data = (const mis_data_files *)sink;
    FILE *stream = data->files[MIS_KEEP_ESTIMATES].stream;
    for (size_t r = 0; stream != NULL && r < draws->replicate_count; r++) {
        write_value(stream, draws->estimates[r], draws->unit, '\n');
    }
    stream = data->files[MIS_KEEP_TERMS].stream;
    for (size_t k = 0; stream != NULL && k < draws->replicate_count * draws->term_count &&
                       !mis_cancel_requested();
         k++) {
        write_value(stream, draws->terms[k], draws->unit,
                    (k + 1) % draws->term_count == 0 ? '\n' : ',');
    }
    stream = data->files[MIS_KEEP_SAMPLES].stream;
    if (stream != NULL) {
        write_samples(data, stream, first, draws);
    }
    for (size_t form = 0; form < MIS_DATA_FORMS; form++) {
        if (data->files[form].stream != NULL && ferror(data->files[form].stream)) {
            return mis_file_fail("write", data->files[form].path, error);
        }
    }
    return mis_cancel_check(error);
}

static void write_header(FILE *stream, mis_run_keep form, const mis_problem *problem, size_t terms)
{
    if (form == MIS_KEEP_ESTIMATES) {
        fputs("estimate", stream);
    } else if (form == MIS_KEEP_TERMS) {
        for (size_t n = 0; n < terms; n++) {
            fprintf(stream, "%sterm%zu", n > 0 ? "," : "", n + 1);
        }
    } else {
        fputs("replicate,block,n,proposal,", stream);
        for (size_t axis = 0; axis < mis_problem_coordinate_count(problem); axis++) {
            fprintf(stream, "x%zu,", axis + 1);
        }
        fputs("term", stream);
    }
    fputc('\n', stream);
}

mis_status mis_data_files_open(mis_data_files *data, mis_study *study, const mis_problem *problem,
                               size_t blocks, size_t draws, mis_error *error)
{
    *data = (mis_data_files){.sink = {.take = take}, .problem = problem, .block_size = draws};
    for (size_t form = 0; form < MIS_DATA_FORMS; form++) {
        const char *path = mis_study_text(study, option_names[form]);
        if (path == NULL) {
            continue;
        }
        data->wanted = true;
        study->owns_stdout |= strcmp(path, "-") == 0;
        data->sink.keep = (mis_run_keep)form;
        if (study->writes) {
            MIS_TRY(mis_file_open(&data->files[form], path, error));
            write_header(data->files[form].stream, (mis_run_keep)form, problem, blocks * draws);
        }
    }
    return MIS_OK;
}

mis_status mis_data_files_close(mis_data_files *data, mis_status status, mis_error *error)
{
    for (size_t form = 0; form < MIS_DATA_FORMS; form++) {
        if (status == MIS_OK && data->files[form].stream != NULL) {
            status = mis_file_commit(&data->files[form], error);
        }
        mis_file_abandon(&data->files[form]);
    }
    return status;
}
