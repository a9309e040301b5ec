/* The user's choices for the figures: the values of --figure. */
#ifndef MIS_REPORTS_PLOT_STYLE_H
#define MIS_REPORTS_PLOT_STYLE_H

#include "reports/plot/figure.h"

/* Each setting is KEY=VALUE, or KIND.KEY=VALUE for one kind of figure. A failure gives the choices.
 */
mis_status mis_style_check(mis_texts settings, mis_error *error);

/* Applies settings that have been checked, and gives the figure the usual size if it has none.
 *
 * A label, scale or range that names no kind is meant for the report's leading figure, which may be
 * this one. It holds wherever an axis shows what that figure's does. */
void mis_style_apply(mis_texts settings, const mis_figure *leading, mis_figure *figure);

#endif
