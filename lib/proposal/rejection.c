/* A trial picks a hat by its mass, draws a point under it, and keeps that with the probability
 * f/hat (von Neumann 1951). The hats are bounds, so the samples follow f whatever its integral was
 * found to be. Only the boxes that have no nodes are left out, whose mass is below the tolerance.
 *
 * Boxes are halved until most trials succeed. That changes the speed, and never the law. */
#include "proposal/rejection.h"

#include "base/context.h"
#include "cubature/boxes/cut.h"
#include "cubature/boxes/hat.h"
#include "cubature/boxes/region.h"
#include "density/choice.h"

#include <string.h>

/* Trials for each sample: what halving aims at, and the most that still make a sampler. */
static const double AIMED_TRIALS = 1.6;
static const double MOST_TRIALS = 1000;

/* The share of the mass that may lie too near a pole for doubles. No simulation resolves it. */
static const double MOST_LOST = 2e-5;

/* A side that was just halved must promise this much more, in the logarithm of the hat's mass. So
 * where no single cut helps, as for a disc in a square, the sides take turns. */
static const double TURN_PENALTY = 0.04;

/* A hat with a smaller share of the mass gets no pilot trials. */
static const double LEAST_TRIED = 1e-6;

enum {
    PILOT_TRIALS = 16,
    MOST_HALVINGS = 20000,
    MOST_ROUNDS = 200
};

typedef struct {
    mis_function_sampler base;
    const mis_density *function;
    double origin[MIS_BOX_AXES]; /* x = origin + matrix z */
    double matrix[MIS_BOX_AXES][MIS_BOX_AXES];
    size_t count;
    mis_hat *hats;
    double *cumulative;
} rejection;

typedef struct {
    mis_hat hat;
    double mass;  /* of the hat, as a share of the function's */
    double waste; /* the part of that which the pilot trials rejected */
    uint8_t halvings[MIS_MODEL_PARAMETERS];
} cell;

typedef struct {
    mis_arena arena;
    rejection *sampler;
    mis_box_enclosure enclosure;
    double offsets[MIS_BOX_AXES];
    double log_mass; /* of the function, in the boxes' coordinates */
    mis_random random;
    size_t count;
    cell *cells;
} fitting;

/* A point under each hat, at x with the stride MIS_BATCH, and its chance of being kept. */
static void try_points(const rejection *self, size_t count, const mis_hat *const *hats,
                       mis_random *random, double *x, double *chances)
{
    const size_t dimension = self->function->dimension;
    double uniforms[MIS_BOX_AXES * MIS_BATCH];
    double log_f[MIS_BATCH];
    int8_t signs[MIS_BATCH];
    mis_random_uniforms(random, dimension * count, uniforms);
    for (size_t n = 0; n < count; n++) {
        double z[MIS_BOX_AXES];
        chances[n] = mis_hat_place(hats[n], uniforms + n * dimension, z);
        for (size_t i = 0; i < dimension; i++) {
            const double *row = self->matrix[i];
            x[i * MIS_BATCH + n] =
                self->origin[i] + (row[0] * z[0] + row[1] * z[1] + row[2] * z[2]);
        }
    }
    mis_density_evaluate(self->function, &(mis_points){count, dimension, MIS_BATCH, x, NULL}, log_f,
                         signs);
    for (size_t n = 0; n < count; n++) {
        chances[n] = isfinite(log_f[n]) && signs[n] > 0 ? exp(log_f[n] - chances[n]) : 0;
    }
}

static void sample(const mis_function_sampler *sampler, mis_random *random, mis_points *points)
{
    const rejection *self = (const rejection *)sampler;
    for (size_t kept = 0; kept < points->count;) {
        const size_t count = points->count - kept < 8 ? 8 : points->count - kept;
        const mis_hat *hats[MIS_BATCH];
        double uniforms[2 * MIS_BATCH];
        double x[MIS_BOX_AXES * MIS_BATCH];
        double chances[MIS_BATCH];
        mis_random_uniforms(random, 2 * count, uniforms);
        for (size_t n = 0; n < count; n++) {
            hats[n] = &self->hats[mis_choice_find(self->count, self->cumulative, uniforms[n])];
        }
        try_points(self, count, hats, random, x, chances);
        for (size_t n = 0; n < count && kept < points->count; n++) {
            for (size_t i = 0; i < points->dimension; i++) {
                points->x[i * points->stride + kept] = x[i * MIS_BATCH + n];
            }
            kept += uniforms[count + n] < chances[n];
        }
    }
}

/* The frame of a cubature is affine. */
static void read_frame(const mis_frame *frame, fitting *work)
{
    rejection *self = work->sampler;
    mis_frame_point(frame, (const double[MIS_BOX_AXES]){0}, self->origin);
    for (size_t j = 0; j < frame->dimension; j++) {
        double z[MIS_BOX_AXES] = {0};
        double x[MIS_BOX_AXES] = {0};
        z[j] = 0x1p200; /* so that the origin rounds away */
        mis_frame_point(frame, z, x);
        for (size_t i = 0; i < frame->dimension; i++) {
            self->matrix[i][j] = (x[i] - self->origin[i]) / z[j];
        }
        work->offsets[j] = fabs(self->origin[j] / self->matrix[j][j]);
    }
}

static void appraise(fitting *work, cell *item)
{
    const mis_hat *hats[PILOT_TRIALS];
    item->mass = item->waste = exp(item->hat.log_mass - work->log_mass);
    for (size_t n = 0; n < PILOT_TRIALS; n++) {
        hats[n] = &item->hat;
    }
    if (item->mass > LEAST_TRIED && item->mass < INFINITY) {
        double x[MIS_BOX_AXES * MIS_BATCH];
        double chances[PILOT_TRIALS];
        try_points(work->sampler, PILOT_TRIALS, hats, &work->random, x, chances);
        for (size_t n = 0; n < PILOT_TRIALS; n++) {
            item->waste -= item->mass * mis_least(chances[n], 1) / PILOT_TRIALS;
        }
    }
}

static void add_cell(fitting *work, cell item)
{
    cell *grown = MIS_GROW(&work->arena, cell, work->cells, work->count);
    if (grown != NULL) {
        appraise(work, &item);
        grown[work->count++] = item;
        work->cells = grown;
    }
}

/* The sampler outlives the cubature, so it gets levels of its own. */
static void copy_levels(mis_arena *arena, mis_box *box)
{
    for (size_t i = box->dimension; i < MIS_MODEL_PARAMETERS; i++) {
        if (box->levels[i] != NULL) {
            const size_t size = sizeof(mis_level) + box->levels[i]->count * sizeof(mis_level_step);
            mis_level *copy = mis_arena_allocate(arena, 1, size);
            box->levels[i] = copy != NULL ? memcpy(copy, box->levels[i], size) : NULL;
        }
    }
}

/* A half that is empty gets a hat without mass. */
static double make_halves(fitting *work, const mis_box boxes[2], mis_hat halves[2])
{
    for (size_t k = 0; k < 2; k++) {
        if (!mis_hat_make(&boxes[k], &work->enclosure, work->offsets, &halves[k])) {
            halves[k].log_mass = halves[k].log_lost = -INFINITY;
        }
    }
    return mis_log_add(halves[0].log_mass, halves[1].log_mass);
}

/* Along the side that leaves the least hat. */
static void halve(fitting *work, size_t index)
{
    cell item = work->cells[index];
    mis_hat best[2];
    size_t side = MIS_MODEL_PARAMETERS;
    double least = INFINITY;
    for (size_t i = 0; i < MIS_MODEL_PARAMETERS; i++) {
        mis_box boxes[2];
        if (mis_box_uses_side(&item.hat.box, i) &&
            mis_box_split_side(&item.hat.box, i, 0, 0, boxes)) {
            mis_hat halves[2];
            const double score =
                mis_least(make_halves(work, boxes, halves), 1e6) + TURN_PENALTY * item.halvings[i];
            if (score < least) {
                least = score;
                side = i;
                memcpy(best, halves, sizeof best);
            }
        }
    }
    if (side == MIS_MODEL_PARAMETERS) {
        work->cells[index].waste = 0;
        return;
    }
    item.halvings[side]++;
    item.hat = best[0];
    appraise(work, &item);
    work->cells[index] = item;
    item.hat = best[1];
    add_cell(work, item);
}

/* Each round halves the cells that waste more than their share of what may be wasted. */
static mis_status refine(fitting *work, mis_error *error)
{
    const size_t most = work->count + MOST_HALVINGS;
    for (size_t round = 0; round < MOST_ROUNDS && !work->arena.failed; round++) {
        MIS_TRY(mis_cancel_check(error));
        const size_t count = work->count;
        double mass = 0;
        double largest = 0;
        for (size_t k = 0; k < count; k++) {
            mass += work->cells[k].mass;
            largest = mis_greatest(work->cells[k].waste, largest);
        }
        if (mass <= AIMED_TRIALS || largest == 0 || count >= most) {
            break;
        }
        for (size_t k = 0; k < count && work->count < most; k++) {
            if (work->cells[k].waste >= mis_least(largest / 8, 1)) {
                halve(work, k);
            }
        }
    }
    return work->arena.failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

/* False if the hats will not serve. */
static bool keep_hats(mis_arena *arena, const fitting *work)
{
    rejection *self = work->sampler;
    double mass = 0;
    double lost = 0;
    size_t count = 0;
    for (size_t k = 0; k < work->count; k++) {
        mass += work->cells[k].mass;
        lost += exp(work->cells[k].hat.log_lost - work->log_mass);
        count += work->cells[k].mass > 0;
    }
    if (!(mass <= MOST_TRIALS && mass > 0.5 && lost <= MOST_LOST)) {
        return false;
    }
    self->hats = MIS_NEW(arena, mis_hat, count);
    self->cumulative = MIS_NEW(arena, double, count);
    for (size_t k = 0; k < work->count && !arena->failed; k++) {
        if (work->cells[k].mass > 0) {
            self->hats[self->count] = work->cells[k].hat;
            copy_levels(arena, &self->hats[self->count].box);
            self->cumulative[self->count++] = work->cells[k].mass;
        }
    }
    if (!arena->failed) {
        mis_choice_accumulate(count, self->cumulative);
    }
    return !arena->failed;
}

static mis_status fit(const mis_cubature *cubature, fitting *work, mis_error *error)
{
    const mis_compiled_set *compiled = &cubature->compiled;
    if (!mis_box_enclosure_open(&work->arena, compiled->bounds, &work->enclosure)) {
        return MIS_FAIL_MEMORY(error);
    }
    read_frame(&compiled->frame, work);
    work->log_mass = cubature->totals[0].integral.log_mass - compiled->frame.log_determinant;
    mis_random_init(&work->random, 0, compiled->set->target->key, "hats", 0);
    for (size_t k = 0; k < cubature->count; k++) {
        cell item = {0};
        if (cubature->regions[k]->kind == MIS_REGION_COVERED &&
            mis_hat_make(cubature->regions[k]->box, &work->enclosure, work->offsets, &item.hat)) {
            add_cell(work, item);
        }
    }
    return refine(work, error);
}

mis_status mis_rejection_create(mis_arena *arena, const mis_cubature *cubature,
                                const mis_function_sampler **sampler, mis_error *error)
{
    rejection *self = MIS_NEW(arena, rejection, 1);
    if (self == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    *self = (rejection){.base = {sample}, .function = cubature->compiled.set->target};
    fitting work = {.sampler = self};
    const mis_status status = fit(cubature, &work, error);
    *sampler = status == MIS_OK && keep_hats(arena, &work) ? &self->base : NULL;
    mis_arena_clear(&work.arena);
    return status == MIS_OK && arena->failed ? MIS_FAIL_MEMORY(error) : status;
}
