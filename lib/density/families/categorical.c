/* Probability p[k] at k = 1 ... K. It is held as the steps from k - 1/2 to k + 1/2, whose samples
 * are rounded. */
#include "base/hash.h"
#include "density/cells.h"
#include "density/families/families.h"

#include <math.h>

/* Probabilities that were written with six digits add up to 1 within this. */
static const double TOTAL_SLACK = 1e-5;

typedef struct {
    mis_density base;
    const mis_density *steps;
} categorical;

static const mis_density *steps_of(const mis_density *density)
{
    return ((const categorical *)density)->steps;
}

static void log_density(const mis_density *density, const mis_points *points, double *log_abs)
{
    mis_density_evaluate(steps_of(density), points, log_abs, NULL);
}

static void sample(const mis_density *density, mis_random *random, mis_points *points)
{
    mis_density_sample(steps_of(density), random, points);
    for (size_t n = 0; n < points->count; n++) {
        points->x[n] = floor(points->x[n] + 0.5);
    }
}

static mis_interval support(const mis_density *density, size_t axis)
{
    const mis_interval cells = mis_density_support(steps_of(density), axis);
    return (mis_interval){ceil(cells.lower), floor(cells.upper)};
}

static void landmarks(const mis_density *density, size_t axis, mis_landmarks *list)
{
    mis_density_landmarks(steps_of(density), axis, list);
}

static const mis_density_operations operations = {
    .log_density = log_density,
    .sample = sample,
    .support = support,
    .landmarks = landmarks,
};

const mis_density *mis_categorical_steps(const mis_density *density)
{
    return density->operations == &operations ? steps_of(density) : NULL;
}

static mis_status create(mis_arena *arena, const mis_argument *arguments,
                         const mis_density **density, mis_error *error)
{
    const size_t count = arguments[0].columns;
    categorical *self = MIS_NEW(arena, categorical, 1);
    mis_constant *edges = MIS_NEW(arena, mis_constant, count + 1);
    mpq_ptr halves = mis_arena_fractions(arena, count + 1);
    if (arena->failed) {
        return MIS_FAIL_MEMORY(error);
    }
    double total = 0;
    for (size_t k = 0; k <= count; k++) {
        mpq_set_ui(halves + k, 2 * k + 1, 2);
        edges[k] = mis_constant_from_fraction(halves + k);
        total += k < count ? arguments[0].items[k].value : 0;
    }
    if (fabs(total - 1) > TOTAL_SLACK) {
        return MIS_FAIL(error, MIS_INVALID, "the probabilities must add up to 1, but give %.9g",
                        total);
    }
    MIS_TRY(mis_cells_create_normalised(arena, &(mis_cells){count, edges, arguments[0].items},
                                        &self->steps, error));
    self->base = (mis_density){&operations, 1, mis_hash_text(self->steps->key, "categorical"),
                               .normalised = true, .can_sample = true};
    *density = &self->base;
    return MIS_OK;
}

const mis_family mis_family_categorical = {
    .name = "categorical",
    .signature = "categorical([p1, p2, ...])",
    .argument_count = 1,
    .ranks = {1},
    .argument_names = {"p"},
    .ranges = {MIS_RANGE_PROBABILITY},
    .whole = true,
    .create = create,
};
