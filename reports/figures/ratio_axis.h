/* An axis for ratios, which may run from 0.99 to 1e50 in one figure. It is logarithmic near 1, and
 * squeezed far from it, so that the place where an order flips can always be seen. */
#ifndef MIS_REPORTS_RATIO_AXIS_H
#define MIS_REPORTS_RATIO_AXIS_H

#include "reports/figures/extent.h"

/* The extent is of log10 of the ratios. For the template, this defines squeeze(log10 ratio), the
 * place on the axis; its ends ratio_low and ratio_high, which always take in the ratio 1; and the
 * arrays ratio_labels and ratio_places, for the tics. */
void mis_ratio_axis_set(const mis_extent *extent, mis_figure *figure);

#endif
