/* Normal and Student t proposals. The integrand is a combination of bumps of the same family, the
 * first of them standard. Locations and scales are kept where every variance is finite, and where
 * one fixed rule resolves it well enough to steer by. */
#include "study/probe/family.h"

#include "base/vector.h"

#include <math.h>

enum {
    LOCATION,
    SCALE,
    NODE_COUNT = MIS_PROBE_MAX_NODES
};

struct mis_probe_kernel {
    const char *opening;      /* of its formula, up to the location */
    double least_scale;       /* of a proposal */
    double core;              /* the nodes are core * sinh(t), at equal steps of t ... */
    double bound;             /* ... out to this distance */
    void (*shape)(double *z); /* the density at each node, up to a factor, in place */
};

static const double farthest_proposal = 6;
static const double farthest_bump = 3;
static const double widest_proposal = 6;
static const double narrowest_bump = 0.3;

static void normal_shape(double *z)
{
    for (size_t n = 0; n < NODE_COUNT; n++) {
        z[n] = fmax(-0.5 * z[n] * z[n], -600);
    }
    mis_vector_exp(NODE_COUNT, z, z);
}

static void student_shape(double *z)
{
    for (size_t n = 0; n < NODE_COUNT; n++) {
        const double base = 1 + 0.25 * z[n] * z[n];
        z[n] = 1 / (base * base * sqrt(base));
    }
}

/* No bump is wider than 1, so u^2/q has a finite integral for normals once sd > sqrt(1/2). */
static const mis_probe_kernel normal = {"normal(", 0.8, 8, 28, normal_shape};
static const mis_probe_kernel student = {"student_t(4, ", 0.25, 3, 120, student_shape};

static void box_of(mis_probe_slot slot, mis_probe_box *box)
{
    box->count = 2;
    box->upper[LOCATION] = slot.bump ? farthest_bump : farthest_proposal;
    box->lower[LOCATION] = -box->upper[LOCATION];
    box->lower[SCALE] = 2 * log(slot.bump ? narrowest_bump : slot.family->kernel->least_scale);
    box->upper[SCALE] = 2 * log(slot.bump ? 1 : widest_proposal);
}

static void encode(mis_probe_slot slot, const mis_probe_density *density, double *coordinates)
{
    (void)slot;
    coordinates[LOCATION] = density->values[LOCATION];
    coordinates[SCALE] = 2 * log(density->values[SCALE]);
}

static void decode(mis_probe_slot slot, const double *coordinates, mis_probe_density *density)
{
    (void)slot;
    density->values[LOCATION] = coordinates[LOCATION];
    density->values[SCALE] = exp(0.5 * coordinates[SCALE]);
}

/* As in practice, most proposals lie near the integrand, and some far from it. */
static void draw(mis_probe_slot slot, mis_random *random, mis_probe_density *density)
{
    const double remoteness = mis_random_uniform(random);
    const double octaves = remoteness * mis_random_uniform(random);
    const double bound = slot.bump ? farthest_bump : remoteness * farthest_proposal;
    density->values[SCALE] = exp2(slot.bump ? -octaves : octaves);
    density->values[LOCATION] = bound * (2 * mis_random_uniform(random) - 1);
}

static void fill_row(const mis_probe_kernel *kind, const mis_probe_density *density,
                     const double *x, const double *weight, double *row)
{
    const double precision = 1 / density->values[SCALE];
    for (size_t n = 0; n < NODE_COUNT; n++) {
        row[n] = (x[n] - density->values[LOCATION]) * precision;
    }
    kind->shape(row);
    double total = 0;
    for (size_t n = 0; n < NODE_COUNT; n++) {
        row[n] *= weight[n];
        total += row[n];
    }
    const double factor = 1 / total;
    for (size_t n = 0; n < NODE_COUNT; n++) {
        row[n] *= factor;
    }
}

static const mis_probe_density *bump_at(const mis_probe_point *point, size_t index)
{
    static const mis_probe_density standard = {{0, 1}, 1};
    return index == 0 ? &standard : &point->densities[point->group_count + index - 1];
}

static void tabulate(const mis_probe_family *family, const mis_probe_point *point,
                     mis_probe_table *table)
{
    const mis_probe_kernel *kind = family->kernel;
    const double end = asinh(kind->bound / kind->core);
    const double growth = exp(2 * end / (NODE_COUNT - 1));
    double x[NODE_COUNT];
    double weight[NODE_COUNT];
    double exp_t = exp(-end);
    for (size_t n = 0; n < NODE_COUNT; n++) {
        x[n] = 0.5 * kind->core * (exp_t - 1 / exp_t);
        weight[n] = exp_t + 1 / exp_t;
        exp_t *= growth;
    }
    table->node_count = NODE_COUNT;
    for (size_t i = 0; i < point->cell_count; i++) {
        fill_row(kind, bump_at(point, i), x, weight, table->basis[i]);
    }
    for (size_t g = 0; g < point->group_count; g++) {
        fill_row(kind, &point->densities[g], x, weight, table->q[g]);
    }
}

static bool round_to(mis_probe_slot slot, int64_t denominator, mis_probe_density *density)
{
    const double whole = (double)denominator;
    density->values[LOCATION] = round(density->values[LOCATION] * whole) / whole;
    density->values[SCALE] = round(density->values[SCALE] * whole) / whole;
    density->denominator = denominator;
    return density->values[SCALE] >=
           (slot.bump ? narrowest_bump : slot.family->kernel->least_scale);
}

static bool perturb(mis_probe_slot slot, size_t units, mis_probe_density *density)
{
    (void)slot;
    const double shift = (double)units / (double)density->denominator;
    density->values[LOCATION] += shift;
    return shift <= density->values[SCALE];
}

static void write_density(mis_probe_slot slot, const mis_probe_density *density, mis_buffer *text)
{
    mis_buffer_format(text, "%s", slot.family->kernel->opening);
    mis_probe_write_fraction(density->values[LOCATION], density->denominator, text);
    mis_buffer_format(text, ", ");
    mis_probe_write_fraction(density->values[SCALE], density->denominator, text);
    mis_buffer_format(text, ")");
}

static void write_sum(const mis_probe_family *family, const mis_probe_point *point,
                      mis_buffer *text)
{
    const char *plus = "";
    const char *minus = "-";
    for (size_t i = 0; i < point->cell_count; i++) {
        const double weight = point->u.values[i];
        if (weight == 0) {
            continue;
        }
        mis_buffer_format(text, "%s", weight > 0 ? plus : minus);
        if (fabs(weight) != 1) {
            mis_probe_write_fraction(fabs(weight), point->u.denominator, text);
            mis_buffer_format(text, "*");
        }
        write_density((mis_probe_slot){.family = family}, bump_at(point, i), text);
        plus = " + ";
        minus = " - ";
    }
}

#define SMOOTH_OPERATIONS                                                                          \
    .least_cells = 1, .most_cells = MIS_PROBE_MAX_BUMPS, .box = box_of, .encode = encode,          \
    .decode = decode, .draw = draw, .tabulate = tabulate, .round = round_to, .perturb = perturb,   \
    .write_proposal = write_density, .write_integrand = write_sum

const mis_probe_family mis_probe_normal = {.name = "normal", .kernel = &normal, SMOOTH_OPERATIONS};
const mis_probe_family mis_probe_student = {
    .name = "student_t", .kernel = &student, SMOOTH_OPERATIONS};
