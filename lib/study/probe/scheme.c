#include "study/probe/scheme.h"

#include "oracle/oracle.h"
#include "study/probe/family.h"

#include <string.h>

bool mis_probe_schemes_read(mis_study *study, const mis_claim *claim, mis_probe_space *space)
{
    mis_texts own = {0};
    bool needed = false;
    for (size_t k = 0; k < mis_claim_quantity_count(claim); k++) {
        const mis_quantity quantity = mis_claim_quantity(claim, k);
        mis_scheme scheme = MIS_R1;
        if (mis_scheme_find(&study->own_schemes, quantity.name, &scheme, NULL) == MIS_OK) {
            const mis_scheme_descriptor *built_in = mis_scheme_describe(scheme);
            needed |=
                built_in == NULL || built_in->formula != NULL || quantity.kind == MIS_QUANTITY_COST;
            mis_texts_add(&study->arena, &own, mis_study_scheme_name(study, scheme));
        }
    }
    mis_buffer text = {0};
    if (study->cases.schemes != NULL) {
        mis_scheme_file_write(study->cases.schemes, &own, &text);
    }
    space->schemes_text = mis_arena_take(&study->arena, &text);
    space->own_schemes = &study->own_schemes;
    return needed;
}

mis_status mis_probe_stand_in_open(const mis_probe_space *space, size_t proposal_count,
                                   mis_open_case *open, mis_error *error)
{
    mis_buffer text = {0};
    mis_buffer_format(&text,
                      "%sintegrand: between(0, 1)\n"
                      "proposals: [{density: uniform(0, i), count: %zu}]\n",
                      space->schemes_text, proposal_count);
    mis_probe_partition_write(&space->partition, &text);
    *open = (mis_open_case){0};
    const mis_status status =
        text.failed ? MIS_FAIL_MEMORY(error)
                    : mis_case_open_text(mis_buffer_text(&text), "--schemes", open, error);
    mis_buffer_clear(&text);
    if (status == MIS_INVALID) {
        mis_error_prefix(error, "at N = %zu: ", proposal_count);
    }
    return status;
}

/* The design of a problem whose proposals all differ. */
static mis_status create_design(mis_arena *arena, const mis_problem *problem,
                                const mis_scheme_descriptor *descriptor, mis_design **design,
                                mis_error *error)
{
    size_t *sizes = MIS_NEW(arena, size_t, problem->proposal_count);
    *design = MIS_NEW(arena, mis_design, 1);
    for (size_t k = 0; k < problem->proposal_count && !arena->failed; k++) {
        sizes[k] = 1;
    }
    const mis_groups groups = {problem->proposal_count, sizes, problem->technique_of,
                               problem->proposals};
    return arena->failed ? MIS_FAIL_MEMORY(error)
                         : mis_design_create(arena, problem, &groups, descriptor, *design, error);
}

static mis_scheme restated(mis_pattern pattern)
{
    if (pattern.divisor == MIS_OVER_ALL) {
        return pattern.replace ? MIS_R3 : MIS_N3;
    }
    return pattern.divisor == MIS_OVER_DRAWN ? MIS_R2 : MIS_N1;
}

static mis_status take_formula(mis_arena *arena, const mis_probe_space *space,
                               mis_probe_scheme *scheme, mis_error *error)
{
    const mis_scheme_descriptor *descriptor = scheme->descriptor;
    mis_design *design = NULL;
    MIS_TRY(create_design(arena, space->stand_in, descriptor, &design, error));
    if (design->kind != MIS_DESIGN_FORMULA) {
        scheme->descriptor = mis_scheme_describe(restated(design->parts->pattern));
        return MIS_OK;
    }
    const mis_weighting *weighting = &design->allocation->weighting;
    if (space->family->kernel != NULL &&
        (weighting->uses_x || !mis_weighting_is_scale_free(weighting))) {
        return MIS_FAIL(error, MIS_UNSUPPORTED,
                        "%s depends on more than ratios of the densities, so only the family of "
                        "steps can probe it",
                        descriptor->name);
    }
    scheme->design = design;
    scheme->poolable = descriptor->weighting == MIS_WEIGH_HEURISTIC &&
                       descriptor->selection == MIS_SELECT_EACH && descriptor->shares == NULL &&
                       descriptor->draws == 0 && weighting->formula_count == 1 &&
                       !weighting->uses_x && mis_weighting_is_scale_free(weighting);
    if (!scheme->poolable) {
        const size_t laws = (size_t)mis_walk_measure(design, false).laws;
        scheme->divisors = mis_divisors_create(arena, design->allocation, MIS_PROBE_MAX_NODES);
        scheme->laws = MIS_NEW(arena, double, laws *MIS_PROBE_MAX_CELLS *(MIS_PROBE_MAX_CELLS + 1));
    }
    return arena->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

static mis_status find(const mis_probe_space *space, const char *name, mis_scheme *number,
                       const mis_scheme_descriptor **descriptor, mis_error *error)
{
    MIS_TRY(mis_scheme_find(space->own_schemes, name, number, error));
    *descriptor = space->stand_in != NULL ? mis_problem_describe(space->stand_in, *number)
                                          : mis_scheme_describe(*number);
    if (strcmp(name, (*descriptor)->name) != 0) {
        return MIS_FAIL(error, MIS_INVALID, "letter case counts in a claim: write %s for %s",
                        (*descriptor)->name, name);
    }
    if ((*descriptor)->partition == MIS_PARTITION_HERETICAL) {
        return MIS_FAIL(error, MIS_UNSUPPORTED, "%s has no exact variance or bias to probe", name);
    }
    if ((*descriptor)->partition != MIS_PARTITION_NONE && space->partition.subset_count == 0) {
        return MIS_FAIL(error, MIS_INVALID,
                        "%s needs a partition: subsets such as 1,2/3,4, or a number of random "
                        "subsets",
                        name);
    }
    return MIS_OK;
}

mis_status mis_probe_scheme_create(mis_arena *arena, const mis_probe_space *space, const char *name,
                                   mis_probe_scheme *scheme, mis_error *error)
{
    mis_scheme number = MIS_R1;
    *scheme = (mis_probe_scheme){0};
    MIS_TRY(find(space, name, &number, &scheme->descriptor, error));
    return scheme->descriptor->formula != NULL ? take_formula(arena, space, scheme, error) : MIS_OK;
}

mis_status mis_probe_scheme_cost(const mis_probe_space *space, const char *name, double *cost,
                                 mis_error *error)
{
    mis_scheme number = MIS_R1;
    const mis_scheme_descriptor *descriptor = NULL;
    MIS_TRY(find(space, name, &number, &descriptor, error));
    if (!space->distinct) {
        return MIS_FAIL(error, MIS_UNSUPPORTED,
                        "a cost falls where proposals repeat, so a claim with cost(%s) needs "
                        "--distinct",
                        name);
    }
    mis_oracle *oracle = NULL;
    mis_value value = {0};
    MIS_TRY(mis_oracle_create(space->stand_in, 0, MIS_ESTIMATOR_I, &oracle, error));
    mis_status status = mis_oracle_cost(oracle, number, &value, error);
    if (status == MIS_OK && value.status != MIS_FINITE) {
        status = MIS_FAIL(error, MIS_UNSUPPORTED, "%s", value.reason);
    }
    *cost = mis_number_to_double(value.number);
    mis_oracle_free(oracle);
    return status;
}
