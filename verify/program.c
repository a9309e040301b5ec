#include "verify/program.h"

#include <mislab/gsl.h>

#include "base/context.h"
#include "base/file.h"
#include "base/threads.h"
#include "base/vector.h"
#include "build_id.h"
#include "reports/report.h"
#include "verify/commands/command_line.h"
#include "verify/runtime/signals.h"
#include "verify/runtime/supervisor.h"

#include <gsl/gsl_errno.h>

static mis_status open_checkpoint(mis_study *study, mis_checkpoint *checkpoint, mis_error *error)
{
    const char *path = mis_study_text(study, "checkpoint");
    if (path == NULL) {
        return MIS_OK;
    }
    mis_buffer command = {0};
    mis_escape_append(&command, MIS_ESCAPE_LINE, mis_study_command_line(study));
    const mis_checkpoint_options options = {
        .command = mis_buffer_text(&command),
        .build = mis_arena_format(&study->arena, "%s %s", mis_version(), MIS_BUILD_ID),
        .kernel = mis_vector_kernel_name(),
        .outputs = &study->outputs,
        .writes = study->writes,
        .quiet = mis_study_has(study, "quiet"),
    };
    const mis_status status = mis_checkpoint_open(checkpoint, path, &options, error);
    mis_buffer_clear(&command);
    return status;
}

static mis_status run_study(mis_study *study, mis_cluster *cluster, mis_error *error)
{
    study->default_folder = "mislab-report";
    MIS_TRY(mis_study_prepare(study, error));
    mis_threads threads = mis_threads_make((uint32_t)mis_study_count(study, "threads", 0));
    if (cluster != NULL && mis_study_has(study, "threads")) {
        cluster->threads = threads.count;
    }
    mis_context context = mis_context_get();
    context.threads = cluster != NULL ? cluster->threads : threads.count;
    mis_context_set(context);
    mis_supervisor supervisor =
        mis_supervisor_make(cluster != NULL ? &cluster->executor : &threads.executor,
                            study->writes && !mis_study_has(study, "quiet"));

    mis_status status = open_checkpoint(study, &supervisor.checkpoint, error);
    if (status == MIS_OK) {
        study->executor = &supervisor.executor;
        status = mis_study_run(study, error);
        study->executor = NULL;
    }
    mis_checkpoint_close(&supervisor.checkpoint);
    return status;
}

static mis_status dispatch(mis_study *study, mis_cluster *cluster, mis_exit *code, mis_error *error)
{
    const bool help = mis_study_has(study, "help");
    const bool version = mis_study_has(study, "version");
    if (!help && !version && study->type != NULL) {
        mis_printer printer;
        MIS_TRY(mis_printer_attach(&printer, study, error));
        const mis_status status = run_study(study, cluster, error);
        mis_printer_tell(&printer);
        mis_writer_clear(&printer.writer);
        if (printer.waiting != NULL) {
            fclose(printer.waiting);
        }
        *code = mis_study_exit(study);
        return status;
    }
    if (study->writes && version) {
        printf("mislab %s\n", mis_version());
    } else if (study->writes) {
        mis_help_write((const mis_command *)study->type, help ? stdout : stderr);
    }
    *code = help || version ? MIS_EXIT_DONE : MIS_EXIT_ERROR;
    return fflush(stdout) == 0 ? MIS_OK : mis_file_fail("write", "standard output", error);
}

int mis_program_run(int argc, char **argv, mis_cluster *cluster)
{
    gsl_set_error_handler_off();
    mis_gsl_declare_handler_off();
    mis_signals_start();

    const bool writes = cluster == NULL || cluster->first;
    mis_study *study = NULL;
    mis_exit code = MIS_EXIT_ERROR;
    mis_error error = {0};
    mis_status status =
        mis_command_line_parse(argc > 0 ? (size_t)argc - 1 : 0, argv + 1, &study, &error);
    if (status == MIS_OK) {
        study->writes = writes;
        status = dispatch(study, cluster, &code, &error);
    }
    if (status != MIS_OK && writes) {
        mis_tell("mislab: ", error.message);
    }
    mis_study_free(study);
    mis_signals_deliver();
    return status == MIS_OK ? (int)code : MIS_EXIT_ERROR;
}
