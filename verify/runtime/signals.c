#include "verify/runtime/signals.h"

#include <signal.h>
#include <stdatomic.h>
#include <stddef.h>

static atomic_int noted;

static void note(int number)
{
    noted = number;
}

/* A signal that the parent chose to ignore stays ignored. */
static void handle(int number, void (*handler)(int))
{
    struct sigaction action = {.sa_handler = handler, .sa_flags = (int)SA_RESETHAND | SA_RESTART};
    struct sigaction old;
    sigemptyset(&action.sa_mask);
    if (sigaction(number, NULL, &old) == 0 && old.sa_handler != SIG_IGN) {
        sigaction(number, &action, NULL);
    }
}

void mis_signals_defer(void)
{
    handle(SIGINT, note);
    handle(SIGTERM, note);
}

void mis_signals_allow(void)
{
    handle(SIGINT, SIG_DFL);
    handle(SIGTERM, SIG_DFL);
}

bool mis_signals_pending(void)
{
    return noted != 0;
}

void mis_signals_deliver(void)
{
    mis_signals_allow();
    if (noted != 0) {
        raise(noted);
    }
}
