/* How the program is stopped. Ctrl-C, SIGTERM, SIGHUP and a closed pipe cancel the work, so that it
 * can tidy up. If it is still going a second later, or at a second signal, it ends at once; a
 * checkpoint already holds every finished task. */
#ifndef MIS_RUNTIME_SIGNALS_H
#define MIS_RUNTIME_SIGNALS_H

/* Before any file is opened. It gives the calling thread's context its flag of cancellation. */
void mis_signals_start(void);

/* If a signal came, ends the program by it, which is what a shell expects. */
void mis_signals_deliver(void);

#endif
