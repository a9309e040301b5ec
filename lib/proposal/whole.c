/* A point that was summed by itself is drawn by inversion. A box that got Gauss's rule is drawn by
 * its bound, and a uniform point of it is then accepted in proportion to the function. */
#include "proposal/whole.h"

#include "cubature/lattice/sum.h"
#include "density/choice.h"

#include <math.h>

static const double WORST_ERROR = 1e-9;

typedef struct {
    const mis_lattice_cell *cell;
    size_t point; /* of a cell that is not smooth */
} piece;

typedef struct {
    mis_function_sampler base;
    const mis_density *function;
    size_t count;
    piece *pieces;
    double *cumulative;
} whole_sampler;

static bool try_piece(const whole_sampler *self, mis_random *random, double *x)
{
    const piece *own =
        &self->pieces[mis_choice_find(self->count, self->cumulative, mis_random_uniform(random))];
    const mis_lattice_box *box = &own->cell->box;
    if (!own->cell->smooth) {
        mis_lattice_box_point(box, own->point, 1, x);
        return true;
    }
    for (size_t axis = 0; axis < box->dimension; axis++) {
        const mis_interval side = box->sides[axis];
        const double offset = floor(mis_random_uniform(random) * (side.upper - side.lower + 1));
        x[axis] = fmin(side.lower + offset, side.upper);
    }
    const double log_height = own->cell->log_bound - log(mis_lattice_box_count(box));
    return log(mis_random_uniform(random)) + log_height <
           mis_number_log(mis_function_value(self->function, x));
}

static void sample(const mis_function_sampler *sampler, mis_random *random, mis_points *points)
{
    for (size_t n = 0; n < points->count; n++) {
        double x[MIS_LATTICE_AXES] = {0};
        bool accepted = false;
        while (!accepted) {
            accepted = try_piece((const whole_sampler *)sampler, random, x);
        }
        for (size_t axis = 0; axis < points->dimension; axis++) {
            points->x[axis * points->stride + n] = x[axis];
        }
    }
}

static size_t piece_count(const mis_lattice_cell *cell)
{
    return cell->smooth ? 1 : (size_t)mis_lattice_box_count(&cell->box);
}

static const mis_function_sampler *make_sampler(mis_arena *arena, const mis_density *function,
                                                const mis_lattice_sums *sums, double log_mass)
{
    size_t count = 0;
    for (size_t k = 0; k < sums->cell_count; k++) {
        count += piece_count(&sums->cells[k]);
    }
    whole_sampler *self = MIS_NEW(arena, whole_sampler, 1);
    piece *pieces = MIS_NEW(arena, piece, count);
    double *weights = MIS_NEW(arena, double, count);
    if (arena->failed) {
        return NULL;
    }
    *self = (whole_sampler){{sample}, function, count, pieces, weights};
    for (const mis_lattice_cell *cell = sums->cells; cell < sums->cells + sums->cell_count;
         cell++) {
        for (size_t n = 0; n < piece_count(cell); n++) {
            double log_weight = cell->log_bound;
            if (!cell->smooth) {
                double x[MIS_LATTICE_AXES];
                mis_lattice_box_point(&cell->box, n, 1, x);
                log_weight = mis_number_log(mis_function_value(function, x));
            }
            *pieces++ = (piece){cell, n};
            *weights++ = exp(log_weight - log_mass);
        }
    }
    mis_choice_accumulate(count, self->cumulative);
    return &self->base;
}

mis_status mis_whole_scale(mis_arena *arena, const mis_density *function, const bool *whole,
                           mis_scaling *scaling, mis_error *error)
{
    const mis_integrand_set set = {
        .dimension = function->dimension, .target = function, .whole = whole};
    mis_lattice_sums sums;
    MIS_TRY(mis_lattice_sum(arena, &set, &(mis_monitored_integrand){.kind = MIS_INTEGRAND_U}, 1,
                            &sums, error));
    const mis_integral sum = sums.results[0].integral;
    if (!(sum.log_error <= sum.log_mass + log(WORST_ERROR))) {
        return MIS_FAIL(error, MIS_INVALID,
                        "its sum over the whole numbers is infinite, or does not settle; cut it "
                        "with a domain");
    }
    if (sum.log_mass == -INFINITY) {
        return MIS_FAIL(error, MIS_INVALID, "it is zero at every whole number");
    }
    *scaling =
        (mis_scaling){sum.log_mass, exp(sum.log_error - sum.log_mass) + sums.results[0].rounding,
                      make_sampler(arena, function, &sums, sum.log_mass)};
    return arena->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}
