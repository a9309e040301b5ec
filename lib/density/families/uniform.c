/* 1/(b - a), for a <= x < b: a step function of one cell. */
#include "density/cells.h"
#include "density/families/families.h"

static mis_status create(mis_arena *arena, const mis_argument *arguments,
                         const mis_density **density, mis_error *error)
{
    const mis_constant edges[] = {*arguments[0].items, *arguments[1].items};
    if (!(edges[0].value < edges[1].value)) {
        return MIS_FAIL(error, MIS_INVALID, "a must be less than b, but they are %g and %g",
                        edges[0].value, edges[1].value);
    }
    mpq_t one;
    mpq_init(one);
    mpq_set_ui(one, 1, 1);
    const mis_constant height = {1, one};
    const mis_cells cells = {1, edges, &height};
    const mis_status status = mis_cells_create_normalised(arena, &cells, density, error);
    mpq_clear(one);
    return status;
}

const mis_family mis_family_uniform = {
    .name = "uniform",
    .signature = "uniform(a, b)",
    .argument_count = 2,
    .argument_names = {"a", "b"},
    .ranges = {MIS_RANGE_FINITE, MIS_RANGE_FINITE},
    .definition = "between(a, b)/(b - a)",
    .create = create,
};
