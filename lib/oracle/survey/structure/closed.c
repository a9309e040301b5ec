#include "oracle/survey/structure/closed.h"

#include "oracle/survey/measure.h"
#include "oracle/survey/structure/block.h"
#include "oracle/survey/structure/compound.h"

#include <float.h>
#include <math.h>

/* In units of about a tenth of a microsecond. */
enum {
    LINE_WORK = 2000,
    PLANE_WORK = 500000,
    MAX_WORK = 20000000
};

/* The log of the integral of a sum or product of normalised parts; NaN for anything else. */
static double log_mass(const mis_density *function)
{
    if (function->normalised) {
        return 0;
    }
    const mis_shape shape = mis_density_shape(function);
    const bool sum = shape.kind == MIS_SHAPE_SUM;
    double total = sum ? -INFINITY : shape.kind == MIS_SHAPE_PRODUCT ? 0 : NAN;
    for (size_t k = 0; k < shape.part_count; k++) {
        const double part = log_mass(shape.parts[k]);
        total = sum ? mis_log_add(total, part + shape.log_weights[k]) : total + part;
    }
    return total;
}

/* Integrals over one axis are remembered, for the axes of a product are often alike. */
typedef struct {
    uint64_t key;
    mis_value value;
} known_line;

typedef struct {
    mis_arena arena;
    size_t dimension;
    size_t known_count;
    known_line *known;
    size_t work;
    mis_value total;
} summation;

static mis_status integrate_line(summation *sum, mis_arena *scratch, const mis_block *block,
                                 mis_value *value, mis_error *error)
{
    const mis_density *line =
        mis_compound_create(scratch, block->factors, block->count, (mis_growth){0});
    if (line == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t k = sum->known_count; k-- > 0;) {
        if (sum->known[k].key == line->key) {
            *value = sum->known[k].value;
            return MIS_OK;
        }
    }
    sum->work += LINE_WORK;
    MIS_TRY(mis_integrand_set_measure(scratch, &(mis_integrand_set){.dimension = 1, .g = line}, "I",
                                      value, error));
    sum->known = MIS_GROW(&sum->arena, known_line, sum->known, sum->known_count);
    if (sum->known == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    sum->known[sum->known_count++] = (known_line){line->key, *value};
    return MIS_OK;
}

static mis_status integrate_block(summation *sum, mis_arena *scratch, const mis_block *block,
                                  mis_value *value, mis_error *error)
{
    const mis_factor *first = block->factors;
    sum->work += block->count;
    if (block->count == 1 && first->power == 1 && !isnan(log_mass(first->function))) {
        *value = mis_value_near(mis_number_from_log(log_mass(first->function)), 0);
        return MIS_OK;
    }
    sum->work += block->dimension * block->dimension * block->dimension / 16;
    MIS_TRY(mis_block_integrate(scratch, block, value, error));
    if (value->status == MIS_FINITE ||
        (block->dimension > 1 && block->dimension == sum->dimension) ||
        block->dimension > MIS_TABLE_AXES) {
        return MIS_OK;
    }
    if (block->dimension > 1) {
        sum->work += (block->dimension == 2 ? 1 : 10) * (size_t)PLANE_WORK;
        return mis_block_measure(scratch, block, value, error);
    }
    return integrate_line(sum, scratch, block, value, error);
}

/* A factor may be undefined where another is zero, so a fault here is left for the whole mesh to
 * find. */
static mis_status add_term(summation *sum, mis_term term, mis_error *error)
{
    mis_arena scratch = {0};
    size_t count = 0;
    const mis_block *blocks = mis_term_blocks(&scratch, term, sum->dimension, &count);
    mis_value product = mis_value_near(term.coefficient, DBL_EPSILON);
    mis_status status = blocks != NULL ? MIS_OK : MIS_NO_MEMORY;
    for (size_t k = 0; k < count && status == MIS_OK && product.status == MIS_FINITE; k++) {
        mis_value value = {0};
        status = integrate_block(sum, &scratch, &blocks[k], &value, NULL);
        product = mis_value_multiply(product, value);
    }
    mis_arena_clear(&scratch);
    if (status == MIS_OK && product.status == MIS_FINITE && sum->work <= MAX_WORK) {
        const mis_number rounding = mis_value_near(product.number, DBL_EPSILON).error;
        sum->total.number = mis_number_add(sum->total.number, product.number);
        sum->total.error =
            mis_number_add(sum->total.error, mis_number_add(product.error, rounding));
    } else {
        sum->total.status = MIS_UNDECIDED;
    }
    return status == MIS_NO_MEMORY ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

static mis_status finish(summation *sum, mis_status status, mis_value *value, mis_error *error)
{
    const bool failed = sum->arena.failed;
    *value = sum->total;
    mis_arena_clear(&sum->arena);
    return failed ? MIS_FAIL_MEMORY(error) : status;
}

mis_status mis_closed_integral(const mis_integrand_set *set, mis_value *value, mis_error *error)
{
    const double mass = set->g == NULL ? log_mass(set->target) : NAN;
    *value = isnan(mass) ? mis_value_undecided(NULL) : mis_value_near(mis_number_from_log(mass), 0);
    if (!isnan(mass) || set->dimension == 1) {
        return MIS_OK;
    }
    summation sum = {.dimension = set->dimension};
    const mis_terms u = mis_terms_of_u(&sum.arena, set, true);
    sum.total.status = u.items != NULL ? MIS_FINITE : MIS_UNDECIDED;
    mis_status status = MIS_OK;
    for (size_t k = 0; k < u.count && sum.total.status == MIS_FINITE && status == MIS_OK; k++) {
        status = add_term(&sum, u.items[k], error);
    }
    return finish(&sum, status, value, error);
}

/* (sum_i u_i)^2 / q = sum_i u_i^2 / q + 2 sum_(j < i) u_i u_j / q */
mis_status mis_closed_second_moment(const mis_integrand_set *set, size_t group, mis_value *value,
                                    mis_error *error)
{
    summation sum = {.dimension = set->dimension};
    const mis_terms u = mis_terms_of_u(&sum.arena, set, true);
    const mis_terms q = mis_terms_of(&sum.arena, set->groups.densities[group], false);
    const bool known = u.items != NULL && q.items != NULL && q.count == 1;
    sum.total.status = known ? MIS_FINITE : MIS_UNDECIDED;
    mis_status status = MIS_OK;
    for (size_t i = 0; i < u.count && sum.total.status == MIS_FINITE; i++) {
        const mis_term ratio = mis_term_multiply(&sum.arena, u.items[i], q.items[0], -1);
        for (size_t j = 0; j <= i && sum.total.status == MIS_FINITE; j++) {
            mis_arena scratch = {0};
            mis_term term = mis_term_multiply(&scratch, ratio, u.items[j], 1);
            term.coefficient = mis_number_scale(term.coefficient, j < i ? 2 : 1);
            sum.arena.failed |= scratch.failed;
            status = add_term(&sum, term, error);
            mis_arena_clear(&scratch);
        }
    }
    if (sum.total.status != MIS_FINITE) {
        sum.total.reason = "the integral of u^2/q has no closed form, and does not separate";
    }
    return finish(&sum, status, value, error);
}

bool mis_closed_constant(const mis_density *g, const mis_density *target, mis_number *constant)
{
    mis_interval box[MIS_MAX_DIMENSION];
    double inside[MIS_MAX_DIMENSION];
    for (size_t axis = 0; axis < g->dimension; axis++) {
        const mis_interval side = mis_density_support(target, axis);
        box[axis] =
            (mis_interval){nextafter(side.lower, side.upper), nextafter(side.upper, side.lower)};
        inside[axis] = isfinite(side.upper - side.lower)
                           ? (side.lower + side.upper) / 2
                           : fmin(fmax(0, side.lower + 1), side.upper - 1);
    }
    const mis_interval size = mis_density_bounds(g, box);
    if (!isfinite(size.upper) || !(size.upper - size.lower <= 1e-14 * (1 + fabs(size.upper)))) {
        return false;
    }
    mis_arena scratch = {0};
    mis_landmarks list = {.arena = &scratch};
    bool jumps = false; /* |g| is constant, but its sign need not be */
    for (size_t axis = 0; axis < g->dimension && !jumps; axis++) {
        list.count = 0;
        mis_density_landmarks(g, axis, &list);
        jumps = list.incomplete != NULL;
        for (size_t k = 0; k < list.count; k++) {
            jumps |= list.items[k].at >= box[axis].lower && list.items[k].at <= box[axis].upper;
        }
    }
    mis_arena_clear(&scratch);
    *constant = mis_function_value(g, inside);
    return !jumps;
}
