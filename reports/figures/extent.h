/* The least and greatest of the values on a figure's axis. */
#ifndef MIS_REPORTS_EXTENT_H
#define MIS_REPORTS_EXTENT_H

#include "reports/figures/figure.h"

/* Start from {0}. */
typedef struct {
    size_t count;
    double low;
    double high;
} mis_extent;

void mis_extent_add(mis_extent *extent, double y);

/* Adds log10 |x| to the figure's data, and takes it into the extent. Zero is a missing cell. */
void mis_extent_add_log10(mis_extent *extent, mis_figure *figure, mis_number x);

/* Sets two variables of the template; both are 0 if there was no value. */
void mis_extent_set(const mis_extent *extent, mis_figure *figure, const char *low,
                    const char *high);

#endif
