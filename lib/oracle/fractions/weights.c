#include "oracle/fractions/weights.h"

struct mis_grid_divisors {
    const mis_grid *grid;
    const mis_allocation *allocation;
    const size_t *first_parts; /* for each formula, its first row of the grid's `heights` */
    mis_meter *meter;
    size_t vector; /* the number of the counts that the rows below belong to */

    /* Heights, in each cell. */
    mpq_ptr tops;
    mpq_ptr mixtures;
    mpq_ptr drawn_mixtures;
    mpq_ptr weight_sums;

    mpq_ptr q; /* of the technique and the cell that were read last */
    mpq_ptr n;
    mpq_ptr draws;
    mpq_ptr one;
    mpq_ptr value;
};

mis_grid_divisors *mis_grid_divisors_create(mis_arena *arena, const mis_grid *grid,
                                            const mis_allocation *allocation)
{
    const mis_weighting *weighting = &allocation->weighting;
    mis_grid_divisors *d = MIS_NEW(arena, mis_grid_divisors, 1);
    size_t *first_parts = MIS_NEW(arena, size_t, weighting->formula_count);
    const size_t cells = grid->cell_count;
    mpq_ptr rows = mis_arena_fractions(arena, 4 * cells);
    mpq_ptr singles = mis_arena_fractions(arena, 5);
    if (arena->failed) {
        return NULL;
    }
    for (size_t t = 1; t < weighting->formula_count; t++) {
        first_parts[t] = first_parts[t - 1] + weighting->formulas[t - 1].part_count;
    }
    *d = (mis_grid_divisors){grid,
                             allocation,
                             first_parts,
                             .vector = SIZE_MAX,
                             .tops = rows,
                             .mixtures = rows + cells,
                             .drawn_mixtures = rows + 2 * cells,
                             .weight_sums = rows + 3 * cells,
                             .q = singles,
                             .n = singles + 1,
                             .draws = singles + 2,
                             .one = singles + 3,
                             .value = singles + 4};
    mpq_set_ui(d->draws, allocation->draws, 1);
    mpq_set_ui(d->one, 1, 1);
    return d;
}

/* Sets q and n, for a technique that was drawn so often; 0 for the expected count. */
static void read_technique(mis_grid_divisors *d, size_t technique, size_t drawn, size_t cell)
{
    const mis_grid *grid = d->grid;
    const mis_allocation *allocation = d->allocation;
    mpq_div(d->q, grid->q + allocation->group_of[technique] * grid->cell_count + cell,
            grid->widths + cell);
    if (drawn > 0) {
        mpq_set_ui(d->n, drawn, 1);
    } else {
        mpq_mul(d->n, d->draws, allocation->shares[allocation->place_of[technique]].exact);
    }
}

/* Leaves the formula of the technique that was read in `value`. */
static void evaluate(mis_grid_divisors *d, size_t technique, size_t cell)
{
    const mis_weighting *weighting = &d->allocation->weighting;
    const mis_technique_formula *formula = mis_weighting_formula(weighting, technique);
    mpq_srcptr variables[MIS_FIRST_PART + MIS_MOST_PARTS] = {
        d->q, d->n, d->tops + cell, d->mixtures + cell, d->drawn_mixtures + cell};
    for (size_t part = 0; part < formula->part_count; part++) {
        const size_t row = d->first_parts[formula - weighting->formulas] + part;
        variables[MIS_FIRST_PART + part] = d->grid->heights + row * d->grid->cell_count + cell;
    }
    if (d->meter->exceeded || !mis_weighting_fraction(formula, variables, d->value)) {
        d->meter->exceeded = true;
        mpq_set_ui(d->value, 0, 1);
    }
}

/* The mean of the densities by the counts, which are null for the expected ones, and the largest
 * n q. */
static void mix(mis_grid_divisors *d, const mis_pool *counts, size_t cell, mpq_ptr mixture)
{
    const mis_pool *members = counts != NULL ? counts : &d->allocation->kept;
    mpq_set_ui(mixture, 0, 1);
    mpq_set_ui(d->tops + cell, 0, 1);
    for (size_t m = 0; m < members->count && !d->meter->exceeded; m++) {
        read_technique(d, members->groups[m], counts != NULL ? counts->copies[m] : 0, cell);
        mpq_mul(d->value, d->n, d->q);
        mis_meter_add_product(d->meter, mixture, d->value, d->one);
        if (mpq_cmp(d->value, d->tops + cell) > 0) {
            mpq_set(d->tops + cell, d->value);
        }
    }
    mpq_div(mixture, mixture, d->draws);
}

/* Where nothing is drawn, or u is zero, no formula needs a value. */
static bool matters(const mis_grid_divisors *d, size_t cell)
{
    return mpq_sgn(d->drawn_mixtures + cell) != 0 && mpq_sgn(d->grid->u + cell) != 0;
}

static void take_counts(mis_grid_divisors *d, const mis_pool *counts, bool heuristic)
{
    const mis_pool *members = counts != NULL ? counts : &d->allocation->kept;
    for (size_t cell = 0; cell < d->grid->cell_count; cell++) {
        if (d->vector == SIZE_MAX && !heuristic) {
            mix(d, NULL, cell, d->mixtures + cell);
        }
        mix(d, counts, cell, d->drawn_mixtures + cell);
        mpq_set_ui(d->weight_sums + cell, 0, 1);
        for (size_t m = 0; heuristic && matters(d, cell) && m < members->count; m++) {
            read_technique(d, members->groups[m], counts != NULL ? counts->copies[m] : 0, cell);
            evaluate(d, members->groups[m], cell);
            mis_meter_add_product(d->meter, d->weight_sums + cell, d->value, d->one);
        }
    }
}

/* A heuristic divides by n q/(draws w), with w = W / sum_k W_k. */
void mis_grid_divisors_find(mis_grid_divisors *d, const mis_weighing *weighing, mis_meter *meter,
                            mpq_ptr phi)
{
    const bool heuristic = d->allocation->weighting.scheme->weighting == MIS_WEIGH_HEURISTIC;
    d->meter = meter;
    meter->exceeded |= !d->allocation->rational;
    if (d->vector != weighing->vector) {
        take_counts(d, weighing->counts, heuristic);
        d->vector = weighing->vector;
    }
    for (size_t cell = 0; cell < d->grid->cell_count; cell++) {
        read_technique(d, weighing->technique, weighing->count, cell);
        mpq_set_ui(phi + cell, 0, 1);
        if (mpq_sgn(d->q) == 0 || !matters(d, cell)) {
            continue;
        }
        evaluate(d, weighing->technique, cell);
        meter->exceeded |= !heuristic && mpq_sgn(d->value) == 0;
        if (heuristic && mpq_sgn(d->value) != 0) {
            mpq_mul(d->value, d->value, d->draws);
            mpq_div(d->value, d->weight_sums + cell, d->value);
            mpq_mul(d->value, d->value, d->n);
            mpq_mul(d->value, d->value, d->q);
        }
        mis_meter_add_product(meter, phi + cell, d->value, d->grid->widths + cell);
    }
}
