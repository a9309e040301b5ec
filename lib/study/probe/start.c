#include "study/probe/search.h"

#include <math.h>
#include <string.h>

typedef struct {
    uint64_t starts;
    size_t more_cells; /* than the family's least, when their number is left open */
    double most_cost;  /* of one evaluation; a dearer pattern gives way to one with more repeats */
    size_t evaluation_limit;
} budget;

static const budget budgets[] = {
    [MIS_EFFORT_QUICK] = {64, 1, 1e4, 40},
    [MIS_EFFORT_DEFAULT] = {512, 2, 4e4, 50},
    [MIS_EFFORT_THOROUGH] = {8192, 4, 2e5, 80},
};

enum {
    FEW_CELLS = 4,   /* a search on more than this begins on fewer */
    ALIKE_STARTS = 4 /* the first starts have equal proposals */
};

uint64_t mis_probe_start_count(const mis_probe_space *space)
{
    const uint64_t starts = budgets[space->effort].starts;
    return space->family->kernel != NULL || space->cells > FEW_CELLS ? starts / 2 : starts;
}

/* One of 0 ... most, where small numbers are the likeliest. */
static size_t draw_small(mis_random *random, size_t most)
{
    const double uniform = mis_random_uniform(random);
    return (size_t)(uniform * uniform * (double)(most + 1));
}

static size_t draw_cell_count(const mis_probe_space *space, mis_random *random)
{
    if (space->cells != 0) {
        return space->cells;
    }
    size_t cells =
        space->family->least_cells + draw_small(random, budgets[space->effort].more_cells);
    while (cells > space->family->most_cells ||
           (double)cells * space->floor > 1 - MIS_PROBE_DEFAULT_FLOOR) {
        cells--;
    }
    return cells;
}

/* The last group takes what the others leave. They are single proposals if `unbalanced`. */
static void draw_sizes(mis_random *random, size_t count, bool unbalanced, mis_probe_point *point)
{
    size_t spare = count - point->group_count;
    for (size_t g = 0; g + 1 < point->group_count; g++) {
        const size_t more = unbalanced ? 0 : draw_small(random, (spare + 1) / 2);
        point->sizes[g] = 1 + more;
        spare -= more;
    }
    point->sizes[point->group_count - 1] = 1 + spare;
}

static void draw_order(const mis_probe_model *model, mis_random *random, mis_probe_point *point)
{
    bool ordered = false;
    bool heuristic = false;
    bool poolable = true;
    for (size_t k = 0; k < model->objective.count; k++) {
        const mis_probe_scheme *scheme = &model->objective.quantities[k].scheme;
        ordered |= scheme->descriptor != NULL && mis_probe_form_is_ordered(&model->space, scheme);
        heuristic |= scheme->design != NULL;
        poolable &= scheme->design == NULL || scheme->poolable;
    }
    size_t places[MIS_PROBE_MAX_PROPOSALS];
    const size_t count = model->space.proposal_count;
    const bool reversed = ordered && mis_random_below(random, 2) == 0;
    const bool shuffled = ordered && mis_random_below(random, 4) != 0;
    for (size_t k = 0; k < count; k++) {
        places[k] = reversed ? count - 1 - k : k;
    }
    if (shuffled) {
        mis_random_shuffle(random, count, places);
    }
    for (size_t g = 0, k = 0; g < point->group_count; g++) {
        for (size_t copy = 0; copy < point->sizes[g] && k < count; copy++) {
            point->group_of[places[k++]] = (uint8_t)g;
        }
    }
    point->pooled = heuristic && poolable && !shuffled && !model->space.distinct &&
                    mis_random_below(random, 2) == 0;
}

void mis_probe_pattern_draw(const mis_probe_model *model, mis_random *random, bool alike,
                            mis_probe_point *point)
{
    const size_t count = model->space.proposal_count;
    const size_t most = count > MIS_PROBE_MAX_GROUPS ? MIS_PROBE_MAX_GROUPS : count;
    memset(point, 0, sizeof *point);
    point->cell_count = draw_cell_count(&model->space, random);
    point->group_count = 1;
    if (!alike && count > 1) {
        const bool pair = mis_random_below(random, 2) == 0;
        point->group_count = pair || count == 2 ? 2 : 3 + draw_small(random, most - 3);
    }
    bool unbalanced = mis_random_below(random, 2) == 0;
    draw_sizes(random, count, unbalanced, point);
    while (mis_probe_model_cost(model, point) > budgets[model->space.effort].most_cost &&
           (point->group_count > 2 || !unbalanced)) {
        unbalanced = unbalanced || point->group_count <= 2;
        point->group_count -= point->group_count > 2 ? 1 : 0;
        draw_sizes(random, count, unbalanced, point);
    }
    draw_order(model, random, point);
}

static int32_t draw_direction(mis_relation relation, uint64_t start)
{
    switch (relation) {
    case MIS_GREATER:
    case MIS_GREATER_EQUAL:
        return 1;
    case MIS_LESS:
    case MIS_LESS_EQUAL:
        return -1;
    case MIS_NOT_EQUAL:
        return 0;
    default:
        return start % 2 == 0 ? 1 : -1;
    }
}

static void draw_densities(const mis_probe_model *model, mis_random *random, mis_probe_point *point)
{
    const mis_probe_space *space = &model->space;
    for (size_t d = 0; d < mis_probe_density_count(space, point); d++) {
        space->family->draw(mis_probe_slot_at(space, point, d), random, &point->densities[d]);
    }
    for (size_t i = 0; i < point->cell_count; i++) {
        const double value = sinh(2 * mis_random_normal(random));
        point->u.values[i] = space->nonnegative ? fabs(value) : value;
    }
    mis_probe_integrand_resize(
        point, model->objective.scale_free ? 1 : exp(3 * mis_random_normal(random)));
}

/* A claim that is not linear follows its tangent's eigenvector at first, on most starts, because
 * the integrands that matter lie in valleys too narrow for a blind search to come upon. */
static mis_status descend(mis_probe_model *model, mis_random *random, mis_probe_point *point,
                          mis_error *error)
{
    mis_probe_descent descent = {
        .guide = mis_probe_exact_guide(model, point),
        .repel = point->group_count > 1 && mis_random_below(random, 3) != 0,
        .step = 1,
        .tolerance = 1e-2,
        .evaluation_limit = budgets[model->space.effort].evaluation_limit,
    };
    if (descent.guide == NULL && point->direction != 0 && mis_random_below(random, 3) != 0) {
        mis_probe_quantities reading;
        mis_probe_weights tangent;
        mis_probe_model_load(model, point);
        mis_probe_model_read(model, point, &reading);
        if (mis_probe_objective_tangent(&model->objective, &reading, &tangent)) {
            mis_probe_descent guided = descent;
            guided.guide = &tangent;
            MIS_TRY(mis_probe_descend(model, &guided, point, error));
        }
    }
    return mis_probe_descend(model, &descent, point, error);
}

/* Whatever few cells can do, many can, and a descent in few coordinates is far surer. */
static mis_status descend_from_few_cells(mis_probe_model *model, mis_random *random,
                                         mis_probe_point *point, mis_error *error)
{
    const size_t cells = point->cell_count;
    const double floor = model->space.floor;
    const size_t few = 2 + draw_small(random, (cells > FEW_CELLS ? FEW_CELLS : cells - 1) - 2);
    const double coarse_floor = floor * ceil((double)cells / (double)few);
    if (coarse_floor * (double)few >= 1) {
        draw_densities(model, random, point);
        return descend(model, random, point, error);
    }
    point->cell_count = few;
    model->space.floor = coarse_floor;
    draw_densities(model, random, point);
    const mis_status status = descend(model, random, point, error);
    model->space.floor = floor;
    mis_probe_steps_split(point, cells);
    mis_probe_model_load(model, point);
    mis_probe_model_score(model, point);
    return status;
}

mis_status mis_probe_start_run(mis_probe_model *model, uint64_t start, mis_probe_point *point,
                               mis_error *error)
{
    const mis_probe_space *space = &model->space;
    mis_random random;
    mis_random_init(&random, space->seed, model->space.proposal_count, "probe start", start);
    mis_probe_pattern_draw(model, &random, start < ALIKE_STARTS, point);
    point->direction = draw_direction(mis_claim_relation(model->objective.claim), start);

    /* A direct descent costs about the square of the cells, so it is tried that much less often. */
    const size_t rarity = space->cells * space->cells / 4;
    if (model->space.family->kernel == NULL && space->cells > 2 &&
        mis_random_below(&random, rarity) != 0) {
        return descend_from_few_cells(model, &random, point, error);
    }
    draw_densities(model, &random, point);
    return descend(model, &random, point, error);
}
