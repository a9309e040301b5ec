#include "reports/figures/figure.h"

#include <math.h>

enum {
    INTERVALS = 7,
    MOST_TICS = 2 * INTERVALS + 1
};

/* The nearest of 1, 2, 3 and 5 times a power of ten. */
static double round_number(double x)
{
    const double power = pow(10, floor(log10(x)));
    const double digits = x / power;
    return power * (digits < 1.42   ? 1
                    : digits < 2.45 ? 2
                    : digits < 3.9  ? 3
                    : digits < 7.1  ? 5
                                    : 10);
}

static double one_digit(double x)
{
    const double power = pow(10, floor(log10(fabs(x))));
    return power * round(x / power);
}

/* Moves log10 of a ratio to that of one which is short to write. */
static double round_log(double log_ratio)
{
    if (fabs(log_ratio) > 2) {
        return one_digit(log_ratio);
    }
    const double ratio = pow(10, log_ratio);
    return log10(ratio > 2 || ratio < 0.3 ? round_number(ratio) : 1 + one_digit(ratio - 1));
}

/* The same, but never beyond `end`, which is on the same side of 0. */
static double round_within(double log_ratio, double end)
{
    double aim = fabs(log_ratio) < fabs(end) ? log_ratio : end;
    while (fabs(aim) > 1e-9 && fabs(round_log(aim)) > fabs(end)) {
        aim *= 0.9;
    }
    return fabs(aim) > 1e-9 ? round_log(aim) : 0;
}

static const char *label_of(mis_arena *arena, double log_ratio)
{
    return fabs(log_ratio) > 3.5 ? mis_arena_format(arena, "1e%.0f", log_ratio)
                                 : mis_arena_format(arena, "%.10g", pow(10, log_ratio));
}

void mis_ratio_axis_set(const mis_extent *extent, mis_figure *figure)
{
    const bool flat = extent->count == 0 || fmax(extent->high, -extent->low) < 1e-8;
    const double low = flat ? -0.05 : fmin(extent->low, 0);
    const double high = flat ? 0.05 : fmax(extent->high, 0);
    const double narrower = fmin(-low, high);
    const double softness = fmin(narrower > 1e-8 ? fmax(narrower / 2, 0.002) : 1, 1);
    const double ends[] = {asinh(low / softness), asinh(high / softness)};
    const double spacing = (ends[1] - ends[0]) / INTERVALS;

    mis_arena *arena = &figure->data.arena;
    const char *labels[MOST_TICS] = {"1"};
    const char *places[MOST_TICS] = {"0"};
    size_t count = 1;
    for (int32_t side = -1; side <= 1; side += 2) {
        double last = 0;
        for (int32_t k = 1; k <= INTERVALS; k++) {
            const double end = side > 0 ? high : low;
            const double log_ratio = round_within(softness * sinh(side * k * spacing), end);
            const double place = asinh(log_ratio / softness);
            if (fabs(place - last) > 0.45 * spacing) {
                labels[count] = label_of(arena, log_ratio);
                places[count++] = mis_arena_format(arena, "%.9g", place);
                last = place;
            }
        }
    }
    mis_figure_double(figure, "softness", softness);
    mis_buffer_format(&figure->values, "squeeze(log10_ratio) = asinh(log10_ratio/softness)\n");
    mis_figure_double(figure, "ratio_low", ends[0]);
    mis_figure_double(figure, "ratio_high", ends[1]);
    mis_figure_texts(figure, "ratio_labels", labels, count);
    mis_figure_texts(figure, "ratio_places", places, count);
}
