/* Ctrl-C and SIGTERM, put off while work is under way that should be finished or tidied. */
#ifndef MIS_RUNTIME_SIGNALS_H
#define MIS_RUNTIME_SIGNALS_H

#include <stdbool.h>

/* From here the first signal is only noted. A second one ends the program at once. */
void mis_signals_defer(void);
void mis_signals_allow(void);

bool mis_signals_pending(void);

/* If a signal was noted, ends the program by it, which is what a shell expects. */
void mis_signals_deliver(void);

#endif
