#include "oracle/survey/mesh/guide.h"

#include "density/numerical.h"
#include "oracle/survey/structure/summit.h"

#include <math.h>

enum {
    MAX_GUIDES = 64
};

/* A logarithm below this is mostly rounding. */
static const double FAINTEST = -1e13;

/* Of the function's terms, if it has several, those that may hide among the others. Each is
 * weighed by the rest of u. */
static void add_hidden(mis_arena *arena, const mis_density *function, const mis_density *rest,
                       mis_terms *guides)
{
    const mis_terms terms = mis_terms_apart(arena, function);
    const mis_factor whole = {.function = rest, .power = 1};
    const mis_term weight = {{0, 1}, rest != NULL ? &whole : NULL};
    for (size_t k = 0; terms.items != NULL && terms.count > 1 && k < terms.count; k++) {
        if (guides->count == MAX_GUIDES || !mis_term_may_hide(terms.items[k])) {
            continue;
        }
        mis_term *grown = MIS_GROW(arena, mis_term, guides->items, guides->count);
        if (grown != NULL) {
            grown[guides->count++] = mis_term_multiply(arena, terms.items[k], weight, 1);
            guides->items = grown;
        }
    }
}

mis_terms mis_guides_find(mis_arena *arena, const mis_scene *scene)
{
    mis_terms guides = {0};
    if (scene->dimension > 1) {
        add_hidden(arena, scene->target, NULL, &guides);
        add_hidden(arena, scene->g, scene->target, &guides);
        for (size_t k = 0; k < scene->groups.count; k++) {
            const mis_density *source = mis_numerical_source(scene->groups.densities[k]);
            if (mis_symbolic_of(source) != NULL) {
                add_hidden(arena, source, NULL, &guides);
            }
        }
    }
    return guides;
}

void mis_guides_evaluate(mis_terms guides, const mis_points *points, double *log_abs, int8_t *sign)
{
    double row[MIS_BATCH];
    int8_t signs[MIS_BATCH];
    for (size_t k = 0; k < guides.count; k++, log_abs += points->count, sign += points->count) {
        for (size_t n = 0; n < points->count; n++) {
            log_abs[n] = 0;
        }
        for (const mis_factor *f = guides.items[k].factors; f != NULL; f = f->next) {
            const mis_points own = mis_points_axes(points, f->first, f->function->dimension);
            mis_density_evaluate(f->function, &own, row, signs);
            for (size_t n = 0; n < points->count; n++) {
                log_abs[n] += f->power * row[n];
                sign[n] = (int8_t)(sign[n] * signs[n]);
            }
        }
        for (size_t n = 0; n < points->count; n++) {
            log_abs[n] = log_abs[n] > FAINTEST ? log_abs[n] : -INFINITY;
        }
    }
}
