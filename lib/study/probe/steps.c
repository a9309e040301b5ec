/* Step densities on the unit cells 0, 1, 2, ... With m cells and a floor f, the heights are
 * f + (1 - m f) softmax(y), where the last y is 0: witnesses have heights of every magnitude. */
#include "study/probe/family.h"

#include <inttypes.h>
#include <math.h>

/* A share of exp(-24) is well below the least floor. */
static const double widest_logit = 24;

static void box_of(mis_probe_slot slot, mis_probe_box *box)
{
    box->count = slot.cell_count - 1;
    for (size_t c = 0; c < box->count; c++) {
        box->lower[c] = -widest_logit;
        box->upper[c] = widest_logit;
    }
}

/* A height at the floor starts a little above it, where the search can still feel it. */
static double log_excess(double height, double floor)
{
    return log(fmax(height - floor, 1e-3 * floor));
}

static void encode(mis_probe_slot slot, const mis_probe_density *density, double *coordinates)
{
    const double last = log_excess(density->values[slot.cell_count - 1], slot.floor);
    for (size_t c = 0; c + 1 < slot.cell_count; c++) {
        coordinates[c] = log_excess(density->values[c], slot.floor) - last;
    }
}

static void decode(mis_probe_slot slot, const double *coordinates, mis_probe_density *density)
{
    double total = 0;
    for (size_t c = 0; c < slot.cell_count; c++) {
        density->values[c] = c + 1 < slot.cell_count ? exp(coordinates[c]) : 1;
        total += density->values[c];
    }
    const double room = 1 - (double)slot.cell_count * slot.floor;
    for (size_t c = 0; c < slot.cell_count; c++) {
        density->values[c] = slot.floor + room * density->values[c] / total;
    }
}

static void draw(mis_probe_slot slot, mis_random *random, mis_probe_density *density)
{
    const double spread = 0.5 + 3.5 * mis_random_uniform(random);
    const double last = mis_random_normal(random);
    double coordinates[MIS_PROBE_MAX_CELLS] = {0};
    for (size_t c = 0; c + 1 < slot.cell_count; c++) {
        coordinates[c] = spread * (mis_random_normal(random) - last);
    }
    decode(slot, coordinates, density);
}

static void tabulate(const mis_probe_family *family, const mis_probe_point *point,
                     mis_probe_table *table)
{
    (void)family;
    table->node_count = point->cell_count;
    for (size_t c = 0; c < point->cell_count; c++) {
        for (size_t i = 0; i < point->cell_count; i++) {
            table->basis[i][c] = i == c ? 1 : 0;
        }
        for (size_t g = 0; g < point->group_count; g++) {
            table->q[g][c] = point->densities[g].values[c];
        }
    }
}

static size_t highest_cell(const mis_probe_density *density, size_t cell_count)
{
    size_t highest = 0;
    for (size_t c = 1; c < cell_count; c++) {
        highest = density->values[c] > density->values[highest] ? c : highest;
    }
    return highest;
}

/* The highest cell takes up the slack, because it feels it least. */
static bool round_heights(mis_probe_slot slot, int64_t denominator, mis_probe_density *density)
{
    const double whole = (double)denominator;
    double least = floor(slot.floor * whole);
    least += least / whole < slot.floor ? 1 : 0;
    const size_t highest = highest_cell(density, slot.cell_count);
    double rest = whole;
    for (size_t c = 0; c < slot.cell_count; c++) {
        if (c != highest) {
            const double units = fmax(round(density->values[c] * whole), least);
            density->values[c] = units / whole;
            rest -= units;
        }
    }
    density->values[highest] = rest / whole;
    density->denominator = denominator;
    return rest >= least;
}

static bool perturb(mis_probe_slot slot, size_t units, mis_probe_density *density)
{
    const size_t from = highest_cell(density, slot.cell_count);
    size_t to = from == 0 ? 1 : 0;
    for (size_t c = 0; c < slot.cell_count; c++) {
        to = c != from && density->values[c] > density->values[to] ? c : to;
    }
    const double whole = (double)density->denominator;
    density->values[from] = (round(density->values[from] * whole) - (double)units) / whole;
    density->values[to] = (round(density->values[to] * whole) + (double)units) / whole;
    return density->values[from] >= slot.floor;
}

void mis_probe_write_fraction(double value, int64_t denominator, mis_buffer *text)
{
    const int64_t numerator = llround(value * (double)denominator);
    int64_t divisor = denominator;
    for (int64_t rest = imaxabs(numerator); rest != 0;) {
        const int64_t next = divisor % rest;
        divisor = rest;
        rest = next;
    }
    mis_buffer_format(text, "%" PRId64, numerator / divisor);
    if (denominator != divisor) {
        mis_buffer_format(text, "/%" PRId64, denominator / divisor);
    }
}

static void write_steps(mis_probe_slot slot, const mis_probe_density *density, mis_buffer *text)
{
    const size_t cell_count = slot.cell_count;
    mis_buffer_format(text, "piecewise([0");
    for (size_t c = 1; c <= cell_count; c++) {
        mis_buffer_format(text, ", %zu", c);
    }
    for (size_t c = 0; c < cell_count; c++) {
        mis_buffer_format(text, "%s", c == 0 ? "], [" : ", ");
        mis_probe_write_fraction(density->values[c], density->denominator, text);
    }
    mis_buffer_format(text, "])");
}

static void write_integrand(const mis_probe_family *family, const mis_probe_point *point,
                            mis_buffer *text)
{
    write_steps((mis_probe_slot){.family = family, .cell_count = point->cell_count}, &point->u,
                text);
}

double mis_probe_mean_height(const mis_probe_point *point, size_t cell)
{
    double sum = 0;
    double count = 0;
    for (size_t g = 0; g < point->group_count; g++) {
        sum += (double)point->sizes[g] * point->densities[g].values[cell];
        count += (double)point->sizes[g];
    }
    return sum / count;
}

/* Part c comes from cell c mod m. Going downward leaves each cell unread until its own turn. */
static void split_density(mis_probe_density *density, size_t from, size_t to)
{
    for (size_t c = to; c-- > 0;) {
        const size_t parts = (to - c % from + from - 1) / from;
        density->values[c] = density->values[c % from] / (double)parts;
    }
}

void mis_probe_steps_split(mis_probe_point *point, size_t cell_count)
{
    for (size_t g = 0; g < point->group_count; g++) {
        split_density(&point->densities[g], point->cell_count, cell_count);
    }
    split_density(&point->u, point->cell_count, cell_count);
    point->cell_count = cell_count;
}

const mis_probe_family mis_probe_steps = {
    .name = "steps",
    .least_cells = 2,
    .most_cells = MIS_PROBE_MAX_CELLS,
    .box = box_of,
    .encode = encode,
    .decode = decode,
    .draw = draw,
    .tabulate = tabulate,
    .round = round_heights,
    .perturb = perturb,
    .write_proposal = write_steps,
    .write_integrand = write_integrand,
};
