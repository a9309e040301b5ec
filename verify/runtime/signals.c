#include "verify/runtime/signals.h"

#include "base/context.h"

#include <fcntl.h>
#include <signal.h>
#include <unistd.h>

enum {
    SECONDS_TO_TIDY_UP = 1
};

static atomic_int received;
static atomic_bool cancelled;

/* Without SA_RESTART, so that a read from a terminal or a pipe returns. */
static void set_handler(int number, void (*handler)(int))
{
    struct sigaction action = {.sa_handler = handler, .sa_flags = SA_NODEFER};
    sigemptyset(&action.sa_mask);
    sigaction(number, &action, NULL);
}

static void end_by_received(int number)
{
    (void)number;
    set_handler(received, SIG_DFL);
    raise(received);
}

static void cancel(int number)
{
    int earlier = 0;
    if (atomic_compare_exchange_strong(&received, &earlier, number)) {
        cancelled = true;
        set_handler(SIGALRM, end_by_received);
        alarm(SECONDS_TO_TIDY_UP);
    } else if (number != SIGPIPE) {
        end_by_received(number);
    }
    if (number == SIGPIPE) { /* a reader that has had enough, as `head` has, needs no complaint */
        dup2(open("/dev/null", O_WRONLY), STDERR_FILENO);
    }
}

/* The next file to be opened would take the number of a closed stream, and get what is meant for
 * that. /dev/null holds the number instead, opened the wrong way so that its use still fails. */
static void fill_closed_streams(void)
{
    for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; descriptor++) {
        if (fcntl(descriptor, F_GETFD) < 0 &&
            open("/dev/null", descriptor == STDIN_FILENO ? O_WRONLY : O_RDONLY) < 0) {
            break;
        }
    }
}

void mis_signals_start(void)
{
    static const int numbers[] = {SIGINT, SIGTERM, SIGHUP, SIGPIPE};
    fill_closed_streams();
    set_handler(SIGXFSZ, SIG_IGN); /* so that a quota is a failed write, like a full disk */
    for (size_t k = 0; k < sizeof numbers / sizeof *numbers; k++) {
        struct sigaction old;
        if (sigaction(numbers[k], NULL, &old) == 0 && old.sa_handler != SIG_IGN) {
            set_handler(numbers[k], cancel); /* one that the parent ignores stays ignored */
        }
    }
    mis_context_set((mis_context){.cancelled = &cancelled});
}

void mis_signals_deliver(void)
{
    if (received != 0) {
        end_by_received(received);
    }
}
