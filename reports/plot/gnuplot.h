/* Running gnuplot. */
#ifndef MIS_REPORTS_PLOT_GNUPLOT_H
#define MIS_REPORTS_PLOT_GNUPLOT_H

#include "base/error.h"

/* Fails, naming the package, unless gnuplot is on the PATH. */
mis_status mis_gnuplot_find(mis_error *error);

/* Runs a script in a folder, with no shell between. A failure carries gnuplot's last words. */
mis_status mis_gnuplot_run(const char *folder, const char *script, mis_error *error);

#endif
