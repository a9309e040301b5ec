/* Any text as a constant, a claim and a function, with every operation called on what is accepted.
 */
#include "formula/claim.h"
#include "formula/limits.h"
#include "proposal/normalise.h"

#include <math.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

enum {
    POINTS = 8,
    AXES = 3
};

static void evaluate(const mis_density *density)
{
    static const double places[POINTS] = {0, 1, -2.5, 1e-200, 1e200, 1, 0, INFINITY};
    double x[AXES * POINTS];
    mis_anchored anchored[AXES * POINTS] = {{0}};
    for (size_t axis = 0; axis < AXES; axis++) {
        for (size_t n = 0; n < POINTS; n++) {
            x[axis * POINTS + n] = places[n];
        }
        anchored[axis * POINTS + 5] = (mis_anchored){1, {-800, -1}};
        anchored[axis * POINTS + 6] = (mis_anchored){0, {-1e9, 1}};
        anchored[axis * POINTS + 7] = (mis_anchored){0, {1e6, 1}};
    }
    double log_abs[POINTS];
    int8_t sign[POINTS];
    mis_density_evaluate(density, &(mis_points){POINTS, density->dimension, POINTS, x, anchored},
                         log_abs, sign);
}

static void examine(mis_arena *arena, const mis_density *density)
{
    mis_interval box[AXES];
    mis_landmarks landmarks = {.arena = arena};
    for (size_t axis = 0; axis < density->dimension; axis++) {
        box[axis] = mis_density_support(density, axis);
        if (!(box[axis].lower <= box[axis].upper)) {
            abort();
        }
    }
    mis_density_bounds(density, box);
    mis_density_landmarks(density, 0, &landmarks);
    for (size_t k = 0; k < landmarks.count && k < 2; k++) {
        mis_density_asymptote(density, (mis_approach){landmarks.items[k].at, 1});
    }
    mis_density_asymptote(density, (mis_approach){INFINITY, -1});
    mis_density_asymptote(density, (mis_approach){-INFINITY, 1});
    box[0] = (mis_interval){0.5, 0.5};
    mis_density_landmarks_within(density, density->dimension - 1, box, &landmarks);
    mis_steps steps;
    mis_density_steps(density, arena, &steps);
}

static void decide(mis_arena *arena, const mis_claim *claim, size_t turn)
{
    static const mis_value kinds[] = {{MIS_FINITE, {0, 1}, {0, 0}, "1", NULL},
                                      {MIS_FINITE, {3600, -1}, {3580, 1}, NULL, NULL},
                                      {MIS_INFINITE, {0, 1}, {0, 0}, NULL, "a tail"},
                                      {MIS_FINITE, {0, 0}, {-30, 1}, NULL, NULL},
                                      {MIS_UNDECIDED, {0, 0}, {0, 0}, NULL, "a doubt"}};
    mis_value values[MIS_CLAIM_QUANTITIES];
    for (size_t k = 0; k < mis_claim_quantity_count(claim); k++) {
        values[k] = kinds[(turn + k) % MIS_COUNT(kinds)];
    }
    mis_claim_outcome outcome;
    if (mis_claim_decide(arena, claim, values, &outcome, NULL) == MIS_OK &&
        (outcome.holds == MIS_YES) != (outcome.reason == NULL)) {
        abort();
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    mis_arena arena = {0};
    mis_error error;
    const char *text =
        mis_arena_format(&arena, "%.*s", (int)size, size > 0 ? (const char *)bytes : "");
    const mis_parameter parameter = {"a", {0.25, NULL}};
    const mis_scope scope = {.parameters = &parameter, .parameter_count = 1, .index = 2};
    const mis_origin origin = {"fuzz.yaml", 1, 1};
    const mis_formula *formula = NULL;
    if (mis_formula_parse(&arena, text, origin, &formula, &error) == MIS_OK) {
        mis_constant constant;
        mis_formula_constant(&arena, formula, &scope, &constant, &error);

        const mis_claim *claim = NULL;
        if (mis_claim_parse(&arena, text, origin, &scope, &claim, &error) == MIS_OK) {
            decide(&arena, claim, size);
        }
        const mis_density *density = NULL;
        const mis_role role = size % 4 == 0 ? MIS_ROLE_TARGET : MIS_ROLE_SIGNED;
        if (mis_formula_in_role(&arena, formula, &scope, role, &density, &error) == MIS_OK &&
            density->dimension <= AXES) {
            evaluate(density);
            examine(&arena, density);
        }
    }
    mis_arena_clear(&arena);
    return 0;
}
