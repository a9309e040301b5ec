/* The walk's algebra in fractions. Nothing cancels here, so a law is its mean and its mean square,
 * and a choice is a plain weighted sum. */
#include "oracle/fractions/weights.h"

typedef struct mis_grid_terms {
    mis_algebra base;
    const mis_grid *grid;
    const mis_design *design;
    mis_meter meter;
    mpq_ptr means;
    mpq_ptr squares;
    mpq_ptr terms;               /* of the last weighing, in each cell */
    mpq_ptr term_squares;        /* likewise */
    mis_grid_divisors *divisors; /* null but for a scheme with a formula */
    mpq_ptr mean;                /* of the part that is being added */
    mpq_ptr square;
    mpq_ptr factor;
    mpq_ptr cross;
} fraction_algebra;

static void add_product(fraction_algebra *r, mpq_ptr sum, mpq_srcptr x, mpq_srcptr y)
{
    mis_meter_add_product(&r->meter, sum, x, y);
    r->base.stopped = r->meter.exceeded;
}

static void weigh(mis_algebra *algebra, const mis_weighing *weighing)
{
    fraction_algebra *r = (fraction_algebra *)algebra;
    if (weighing->mixture != NULL) {
        mis_grid_mix(r->grid, weighing->mixture, &r->meter, r->terms);
    } else {
        mis_grid_divisors_find(r->divisors, weighing, &r->meter, r->terms);
        r->base.stopped = r->meter.exceeded;
    }
    for (size_t c = 0; c < r->grid->cell_count; c++) {
        if (mpq_sgn(r->terms + c) != 0) {
            mpq_div(r->terms + c, r->grid->u + c, r->terms + c);
        }
        mpq_mul(r->term_squares + c, r->terms + c, r->terms + c);
    }
}

/* For n independent copies of Y, E (X + sum Y)^2 = E X^2 + n (E Y^2 + E Y (2 E X + (n-1) E Y)). */
static void add_part(fraction_algebra *r, size_t law, size_t copies)
{
    mpq_mul_2exp(r->cross, r->means + law, 1);
    mpq_set_ui(r->factor, copies - 1, 1);
    add_product(r, r->cross, r->factor, r->mean);
    add_product(r, r->square, r->cross, r->mean);
    mpq_set_ui(r->factor, copies, 1);
    add_product(r, r->squares + law, r->factor, r->square);
    add_product(r, r->means + law, r->factor, r->mean);
}

static void add_terms(mis_algebra *algebra, size_t law, size_t group, size_t copies)
{
    fraction_algebra *r = (fraction_algebra *)algebra;
    mpq_srcptr q = r->grid->q + group * r->grid->cell_count;
    mpq_set_ui(r->mean, 0, 1);
    mpq_set_ui(r->square, 0, 1);
    for (size_t c = 0; c < r->grid->cell_count; c++) {
        add_product(r, r->mean, q + c, r->terms + c);
        add_product(r, r->square, q + c, r->term_squares + c);
    }
    if (r->design->conditional) {
        mpq_neg(r->factor, r->mean);
        add_product(r, r->square, r->factor, r->mean);
        mpq_set_ui(r->mean, 0, 1);
    }
    add_part(r, law, copies);
}

static void clear(mis_algebra *algebra, size_t law)
{
    const fraction_algebra *r = (const fraction_algebra *)algebra;
    mpq_set_ui(r->means + law, 0, 1);
    mpq_set_ui(r->squares + law, 0, 1);
}

static void add(mis_algebra *algebra, size_t law, size_t other, size_t copies)
{
    fraction_algebra *r = (fraction_algebra *)algebra;
    mpq_set(r->mean, r->means + other);
    mpq_set(r->square, r->squares + other);
    add_part(r, law, copies);
}

static void mix(mis_algebra *algebra, size_t law, size_t other, const mis_pick *pick)
{
    fraction_algebra *r = (fraction_algebra *)algebra;
    mis_pick_probability(pick, r->factor);
    add_product(r, r->means + law, r->factor, r->means + other);
    add_product(r, r->squares + law, r->factor, r->squares + other);
}

mis_grid_terms *mis_grid_terms_create(mis_arena *arena, const mis_grid *grid,
                                      const mis_design *design)
{
    static const mis_law_operations operations = {clear, add_terms, add, mix};
    fraction_algebra *r = MIS_NEW(arena, fraction_algebra, 1);
    if (r == NULL) {
        return NULL;
    }
    *r = (fraction_algebra){.base = {weigh, &operations, false}, .grid = grid, .design = design};
    mpq_ptr *const rows[] = {&r->terms, &r->term_squares};
    for (size_t k = 0; k < MIS_COUNT(rows); k++) {
        *rows[k] = mis_arena_fractions(arena, grid->cell_count);
    }
    mpq_ptr *const singles[] = {&r->meter.scratch, &r->mean, &r->square, &r->factor, &r->cross};
    for (size_t k = 0; k < MIS_COUNT(singles); k++) {
        *singles[k] = mis_arena_fractions(arena, 1);
    }
    if (design->kind == MIS_DESIGN_FORMULA) {
        r->divisors = mis_grid_divisors_create(arena, grid, design->allocation);
    }
    return arena->failed ? NULL : r;
}

mpq_srcptr mis_grid_terms_weigh(mis_grid_terms *terms, const mis_weighing *weighing)
{
    weigh(&terms->base, weighing);
    return terms->meter.exceeded ? NULL : terms->terms;
}

static mis_status walk_in_fractions(const mis_grid *grid, const mis_design *design, bool separately,
                                    mpq_ptr mean, mpq_ptr variance, bool *found, mis_error *error)
{
    const mis_walk_size size = mis_walk_measure(design, separately);
    const size_t cells = grid->cell_count;
    *found = false;
    if (!mis_meter_affords(3 * size.members * (double)cells + 2 * size.steps)) {
        return MIS_OK;
    }
    mis_arena arena = {0};
    fraction_algebra *r = mis_grid_terms_create(&arena, grid, design);
    mpq_ptr laws = mis_arena_fractions(&arena, 2 * (size_t)size.laws);
    if (arena.failed) {
        mis_arena_clear(&arena);
        return MIS_FAIL_MEMORY(error);
    }
    r->means = laws;
    r->squares = laws + (size_t)size.laws;
    const mis_status status = mis_walk(design, separately, &r->base, error);
    *found = status == MIS_OK && !r->meter.exceeded;
    if (*found) {
        mpq_set_ui(r->factor, 1, design->draws);
        mpq_mul(mean, r->means, r->factor);
        mpq_mul(variance, r->squares, r->factor);
        mpq_mul(variance, variance, r->factor);
        mpq_mul(r->square, mean, mean);
        mpq_sub(variance, variance, r->square);
    }
    mis_arena_clear(&arena);
    return status;
}

mis_status mis_grid_solve(const mis_grid *grid, const mis_design *design, bool separately,
                          mpq_ptr bias, mpq_ptr variance, bool *found, mis_error *error)
{
    MIS_TRY(walk_in_fractions(grid, design, separately, bias, variance, found, error));
    if (*found && design->conditional) {
        /* N2_printed drops the terms' means, so its bias, which is N2's, takes a second walk. */
        mis_design whole = *design;
        whole.conditional = false;
        mpq_t unused;
        mpq_init(unused);
        const mis_status status =
            walk_in_fractions(grid, &whole, separately, bias, unused, found, error);
        mpq_clear(unused);
        MIS_TRY(status);
    }
    for (size_t c = 0; c < grid->cell_count; c++) {
        mpq_sub(bias, bias, grid->u + c);
    }
    return MIS_OK;
}
