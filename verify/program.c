#include "verify/program.h"

#include <mislab/gsl.h>

#include "base/file.h"
#include "base/threads.h"
#include "base/vector.h"
#include "build_id.h"
#include "reports/format/escape.h"
#include "verify/help.h"
#include "verify/invocation.h"
#include "verify/runtime/signals.h"
#include "verify/runtime/supervisor.h"

#include <gsl/gsl_errno.h>

static mis_status check_operands(const mis_invocation *invocation, mis_error *error)
{
    const mis_command *command = invocation->command;
    if (invocation->operand_count > command->most_operands) {
        return MIS_FAIL(error, MIS_INVALID, "unexpected \"%s\"; the usage is mislab %s %s",
                        invocation->operands[command->most_operands], command->name,
                        command->operands);
    }
    if (invocation->operand_count < command->least_operands) {
        return MIS_FAIL(error, MIS_INVALID, "%s needs %s, as in: %s", command->name,
                        command->operands, command->example);
    }
    return MIS_OK;
}

static mis_status open_checkpoint(mis_invocation *invocation, mis_checkpoint *checkpoint,
                                  mis_error *error)
{
    const char *path = mis_option_text(invocation, "--checkpoint");
    if (path == NULL) {
        return MIS_OK;
    }
    mis_buffer command = {0};
    mis_escape_append(&command, MIS_ESCAPE_LINE, mis_invocation_text(invocation));
    const mis_checkpoint_options options = {
        .command = mis_buffer_text(&command),
        .build = mis_arena_format(&invocation->arena, "%s %s", mis_version(), MIS_BUILD_ID),
        .kernel = mis_vector_kernel_name(),
        .writes = invocation->writes,
        .quiet = invocation->quiet,
    };
    const mis_status status = mis_checkpoint_open(checkpoint, path, &options, error);
    mis_buffer_clear(&command);
    return status;
}

static mis_status run_command(mis_invocation *invocation, mis_cluster *cluster, mis_error *error)
{
    MIS_TRY(check_operands(invocation, error));
    MIS_TRY(mis_vector_check_kernel(error));
    if (invocation->reports) {
        MIS_TRY(mis_page_prepare(invocation->folder, error));
    }
    mis_threads threads = mis_threads_make(invocation->threads);
    if (cluster != NULL && invocation->threads > 0) {
        cluster->threads = threads.count;
    }
    const mis_supervision supervision = {
        .workers = cluster != NULL ? &cluster->executor : &threads.executor,
        .shows_progress = invocation->writes && !invocation->quiet,
    };
    mis_supervisor supervisor = mis_supervisor_make(&supervision);

    mis_status status = open_checkpoint(invocation, &supervisor.checkpoint, error);
    if (status == MIS_OK) {
        invocation->executor = &supervisor.executor;
        status = invocation->command->run(invocation, error);
        invocation->executor = NULL;
    }
    mis_checkpoint_close(&supervisor.checkpoint);
    return status;
}

static mis_status dispatch(mis_invocation *invocation, mis_cluster *cluster, mis_error *error)
{
    const bool help = mis_option_text(invocation, "--help") != NULL;
    const bool version = mis_option_text(invocation, "--version") != NULL;
    if (!help && !version && invocation->command != NULL) {
        return run_command(invocation, cluster, error);
    }
    if (invocation->writes && version) {
        printf("mislab %s\n", mis_version());
    } else if (invocation->writes) {
        mis_help_write(invocation->command, help ? stdout : stderr);
    }
    mis_invocation_exit(invocation, help || version ? MIS_EXIT_DONE : MIS_EXIT_ERROR);
    return fflush(stdout) == 0 ? MIS_OK : mis_file_fail("write", "standard output", error);
}

int mis_program_run(int argc, char **argv, mis_cluster *cluster)
{
    gsl_set_error_handler_off();
    mis_gsl_declare_handler_off();
    mis_signals_start();

    mis_invocation invocation = {.writes = cluster == NULL || cluster->first};
    mis_error error = {0};
    mis_status status =
        mis_invocation_parse(&invocation, argc > 0 ? (size_t)argc - 1 : 0, argv + 1, &error);
    if (status == MIS_OK) {
        status = dispatch(&invocation, cluster, &error);
    }
    if (status != MIS_OK) {
        mis_invocation_complain(&invocation, error.message);
    }
    mis_arena_clear(&invocation.arena);
    mis_signals_deliver();
    return (int)invocation.exit_code;
}
