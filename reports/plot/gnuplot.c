#include "reports/plot/gnuplot.h"

#include "base/buffer.h"
#include "base/context.h"
#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    LAST_WORDS = 500,
    POLL_MILLISECONDS = 100
};

/* The full path, since the child changes folder before it starts. The caller frees it. */
static char *locate(void)
{
    const char *folders = getenv("PATH");
    char *found = NULL;
    for (const char *at = folders != NULL ? folders : "/usr/bin"; found == NULL && *at != '\0';) {
        const size_t length = strcspn(at, ":");
        mis_buffer path = {0};
        mis_buffer_format(&path, "%.*s/gnuplot", (int)length, at);
        if (access(mis_buffer_text(&path), X_OK) == 0) {
            found = realpath(mis_buffer_text(&path), NULL);
        }
        mis_buffer_clear(&path);
        at += length + (at[length] == ':');
    }
    return found;
}

mis_status mis_gnuplot_find(mis_error *error)
{
    char *program = locate();
    if (program == NULL) {
        return MIS_FAIL(error, MIS_IO,
                        "gnuplot is not on the PATH, and the report needs it; install it (the "
                        "package gnuplot-nox on Debian), or pass --no-report");
    }
    free(program);
    return MIS_OK;
}

/* Until the child ends, which it is made to do if the call is cancelled. */
static void read_all(pid_t child, int descriptor, mis_buffer *text)
{
    for (bool open = child > 0; open;) {
        struct pollfd ready = {.fd = descriptor, .events = POLLIN};
        if (mis_cancel_requested()) {
            kill(child, SIGKILL);
            open = false;
        } else if (poll(&ready, 1, POLL_MILLISECONDS) > 0) {
            char block[4096];
            const ssize_t size = read(descriptor, block, sizeof block);
            mis_buffer_append(text, block, size > 0 ? (size_t)size : 0);
            open = size > 0 || (size < 0 && errno == EINTR);
        }
    }
    while (text->size > 0 && text->bytes[text->size - 1] <= ' ') {
        text->bytes[--text->size] = 0;
    }
}

mis_status mis_gnuplot_run(const char *folder, const char *script, mis_error *error)
{
    int ends[2];
    if (pipe(ends) != 0) {
        return mis_file_fail("start", "gnuplot", error);
    }
    char *program = locate();
    const pid_t child = program == NULL ? -1 : fork();
    if (child == 0) {
        dup2(open("/dev/null", O_RDONLY), STDIN_FILENO);
        dup2(ends[1], STDOUT_FILENO);
        dup2(ends[1], STDERR_FILENO);
        if (chdir(folder) == 0) {
            execl(program, "gnuplot", "--default-settings", script, (char *)NULL);
        }
        _exit(127);
    }
    mis_status status = child < 0 ? mis_file_fail("start", "gnuplot", error) : MIS_OK;
    free(program);
    close(ends[1]);
    mis_buffer words = {0};
    read_all(child, ends[0], &words);
    close(ends[0]);

    int result = 0;
    if (child > 0 && (waitpid(child, &result, 0) < 0 || result != 0)) {
        const size_t start = words.size > LAST_WORDS ? words.size - LAST_WORDS : 0;
        status = MIS_FAIL(error, MIS_IO, "gnuplot failed: %s",
                          words.size > 0 ? mis_buffer_text(&words) + start : "it gave no reason");
    }
    mis_buffer_clear(&words);
    return status;
}
