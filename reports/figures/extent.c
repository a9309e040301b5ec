#include "reports/figures/extent.h"

#include <math.h>

void mis_extent_add(mis_extent *extent, double y)
{
    extent->low = extent->count > 0 ? fmin(extent->low, y) : y;
    extent->high = extent->count > 0 ? fmax(extent->high, y) : y;
    extent->count++;
}

void mis_extent_add_log10(mis_extent *extent, mis_figure *figure, mis_number x)
{
    const double y = mis_number_log(x) / M_LN10;
    mis_rows_double(&figure->data, isfinite(y) ? y : NAN);
    if (isfinite(y)) {
        mis_extent_add(extent, y);
    }
}

void mis_extent_set(const mis_extent *extent, mis_figure *figure, const char *low, const char *high)
{
    mis_figure_double(figure, low, extent->low);
    mis_figure_double(figure, high, extent->high);
}
