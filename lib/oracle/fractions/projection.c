/* `optimal` in fractions: Gram-Schmidt under the inner product <a, b> = sum a b/psi. A proposal
 * that depends on the earlier ones leaves exactly nothing, and is passed over. */
#include "oracle/fractions/fractions.h"

typedef struct {
    size_t cells;
    mis_meter meter;
    mpq_ptr psi;
    mpq_ptr vectors; /* the groups, and then u */
    mpq_ptr dual;    /* the current vector over psi */
    mpq_ptr square;
    mpq_ptr component;
} projector;

static void multiply(projector *p, mpq_srcptr vector, mpq_ptr product)
{
    mpq_set_ui(product, 0, 1);
    for (size_t c = 0; c < p->cells; c++) {
        mis_meter_add_product(&p->meter, product, p->dual + c, vector + c);
    }
}

static void take_direction(projector *p, mpq_srcptr vector)
{
    for (size_t c = 0; c < p->cells; c++) {
        if (mpq_sgn(p->psi + c) != 0) {
            mpq_div(p->dual + c, vector + c, p->psi + c);
        }
    }
    multiply(p, vector, p->square);
}

static void project(projector *p, size_t count)
{
    for (size_t j = 0; j <= count && !p->meter.exceeded; j++) {
        mpq_srcptr direction = p->vectors + j * p->cells;
        take_direction(p, direction);
        for (size_t k = j + 1; k <= count && mpq_sgn(p->square) != 0; k++) {
            mpq_ptr vector = p->vectors + k * p->cells;
            multiply(p, vector, p->component);
            mpq_div(p->component, p->component, p->square);
            mpq_neg(p->component, p->component);
            for (size_t c = 0; c < p->cells; c++) {
                mis_meter_add_product(&p->meter, vector + c, p->component, direction + c);
            }
        }
    }
}

mis_status mis_grid_optimal(const mis_grid *grid, const mis_design *design, mpq_ptr bias,
                            mpq_ptr variance, bool *found, mis_error *error)
{
    const size_t count = design->all.count;
    const size_t cells = grid->cell_count;
    *found = false;
    if (!mis_meter_affords((double)(count * cells) * (double)(count < cells ? count : cells))) {
        return MIS_OK;
    }
    mis_arena arena = {0};
    projector p = {.cells = cells};
    p.meter.scratch = mis_arena_fractions(&arena, 1);
    p.psi = mis_arena_fractions(&arena, cells);
    p.vectors = mis_arena_fractions(&arena, (count + 1) * cells);
    p.dual = mis_arena_fractions(&arena, cells);
    p.square = mis_arena_fractions(&arena, 1);
    p.component = mis_arena_fractions(&arena, 1);
    if (arena.failed) {
        mis_arena_clear(&arena);
        return MIS_FAIL_MEMORY(error);
    }
    mis_grid_mix(grid, &design->all, &p.meter, p.psi);
    for (size_t k = 0; k < count * cells; k++) {
        mpq_set(p.vectors + k, grid->q + k);
    }
    mpq_set_ui(bias, 0, 1);
    for (size_t c = 0; c < cells; c++) {
        mpq_set(p.vectors + count * cells + c, grid->u + c);
        if (mpq_sgn(p.psi + c) == 0) {
            mpq_sub(bias, bias, grid->u + c);
        }
    }
    project(&p, count);
    *found = !p.meter.exceeded;
    mpq_set_ui(variance, 1, design->all.total);
    mpq_mul(variance, variance, p.square);
    mis_arena_clear(&arena);
    return MIS_OK;
}
