#include "cubature/lattice/enclosure.h"

#include "cubature/boxes/frame.h"
#include "formula/algebra/whole_ties.h"
#include "formula/symbolic.h"

/* A side is widened by this at each end. The models take no account of single points, and so a
 * condition that changes at an end of the side stays open. */
static const double MARGIN = 0.25;

/* The most by which the logarithm of a smooth summand changes along a side. */
static const double SMOOTH_VARIATION = 8;

static const mis_lattice_bound NOTHING = {-INFINITY, -INFINITY, -INFINITY};

static const mis_expression *write_out(mis_builder *builder, const mis_density *function)
{
    builder->work = 0;
    return function != NULL ? mis_density_expression(builder, function)
                            : mis_build_integer(builder, 1);
}

static const mis_expression *write_number(mis_builder *builder, mis_number number)
{
    mis_wide value = mis_wide_exp(mis_number_log(number));
    value.mantissa *= number.sign;
    return mis_build_constant(builder, (mis_literal){.value = value});
}

static const mis_expression *write_u(mis_builder *builder, const mis_integrand_set *set)
{
    const mis_expression *target = write_out(builder, set->target);
    const mis_expression *g = write_out(builder, set->g);
    if (target == NULL || g == NULL) {
        return NULL;
    }
    if (set->centre.sign != 0) {
        g = mis_build_difference(builder, g, write_number(builder, set->centre));
    }
    return mis_build_binary(builder, MIS_OP_DIVIDE,
                            mis_build_binary(builder, MIS_OP_MULTIPLY, target, g),
                            write_number(builder, mis_number_from_log(set->log_z)));
}

mis_status mis_lattice_enclosure_open(mis_arena *arena, const mis_integrand_set *set,
                                      mis_lattice_enclosure *enclosure, mis_error *error)
{
    if (set->dimension > MIS_LATTICE_AXES) {
        return MIS_FAIL(error, MIS_LIMIT, "a sum takes at most %d axes of whole numbers, not %zu",
                        MIS_LATTICE_AXES, set->dimension);
    }
    const size_t groups = set->groups.count;
    const mis_expression **outputs = MIS_NEW(arena, const mis_expression *, 1 + 2 * groups);
    if (outputs == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    mis_builder builder = {.arena = arena};
    bool written = (outputs[0] = write_u(&builder, set)) != NULL;
    for (size_t k = 0; written && k < groups; k++) {
        written = (outputs[1 + k] = write_out(&builder, set->groups.densities[k])) != NULL;
        outputs[1 + groups + k] =
            written ? mis_build_without_conditions(&builder, outputs[1 + k]) : NULL;
    }
    if (!arena->failed && (!written || builder.status != MIS_OK)) {
        return MIS_FAIL(error, MIS_LIMIT, "a function is too large to be bounded");
    }
    const mis_program *program =
        arena->failed ? NULL : mis_program_list(arena, 1 + 2 * groups, outputs);
    *enclosure = (mis_lattice_enclosure){
        set, program, .models = program != NULL ? MIS_NEW(arena, mis_model, program->count) : NULL};
    return enclosure->models != NULL ? MIS_OK : MIS_FAIL_MEMORY(error);
}

/* Two operations differ from their models on real numbers. A single zero counts in a comparison.
 * And log n! is not negative, wherever it is finite. */
static void apply(mis_lattice_enclosure *enclosure, uint32_t k)
{
    const mis_instruction *own = &enclosure->program->instructions[k];
    const mis_model_box *offsets = &enclosure->offsets;
    mis_model *models = enclosure->models;
    mis_model room = models[own->a];
    if (mis_operation_compares(own->operation)) {
        room.switches |= mis_model_may_vanish(&room);
        mis_model_apply(offsets, own->operation, &room, &room, &models[k]);
        return;
    }
    if (own->operation == MIS_OP_LGAMMA && !enclosure->seeks_gaps && !room.undefined &&
        mis_expression_is_whole(own->node->a, enclosure->set->whole)) {
        const mis_interval n = mis_model_as_plain(offsets, &models[own->a], &room)->range;
        if (n.lower < MARGIN && n.upper >= 1) {
            const mis_interval range = {0, mis_log_gamma(fmax(n.upper, 3))};
            models[k] = (mis_model){.switches = true, .degree = 2, .range = range, .centre = range};
            models[k].rough.size = INFINITY;
            return;
        }
    }
    mis_model_run(offsets, enclosure->program, k, models);
}

void mis_lattice_enclose(mis_lattice_enclosure *enclosure, const mis_lattice_box *box)
{
    mis_model variables[MIS_LATTICE_AXES];
    mis_model_box *offsets = &enclosure->offsets;
    offsets->count = 0;
    enclosure->log_count = log(mis_lattice_box_count(box));
    for (size_t axis = 0; axis < box->dimension; axis++) {
        const mis_interval side = box->sides[axis];
        const double half = (side.upper - side.lower) / 2 + MARGIN;
        if (side.lower == side.upper) {
            mis_model_constant(mis_wide_of(side.lower), &variables[axis]);
        } else if (offsets->count < MIS_MODEL_PARAMETERS) {
            offsets->offsets[offsets->count] = (mis_interval){-half, half};
            mis_model_parameter(offsets, offsets->count++, side.lower / 2 + side.upper / 2, 0,
                                &variables[axis]);
            variables[axis].range = (mis_interval){side.lower - MARGIN, side.upper + MARGIN};
        } else {
            mis_model_unknown(false, &variables[axis]);
            variables[axis].switches = true;
            variables[axis].rough.size = INFINITY;
        }
    }
    mis_model *models = enclosure->models;
    for (uint32_t k = 0; k < enclosure->program->count; k++) {
        const mis_instruction *own = &enclosure->program->instructions[k];
        if (own->operation == MIS_OP_CONSTANT) {
            mis_model_constant(own->constant, &models[k]);
        } else if (own->operation == MIS_OP_VARIABLE) {
            models[k] = variables[own->axis];
        } else {
            apply(enclosure, k);
        }
        models[k].source = k;
    }
}

static const mis_model *output(const mis_lattice_enclosure *enclosure, size_t number)
{
    return &enclosure->models[enclosure->program->outputs[number]];
}

const mis_model *mis_lattice_model_u(const mis_lattice_enclosure *enclosure)
{
    return output(enclosure, 0);
}

const mis_model *mis_lattice_model_q(const mis_lattice_enclosure *enclosure, size_t group)
{
    return output(enclosure, 1 + group);
}

static mis_lattice_bound bound_model(const mis_lattice_enclosure *enclosure, const mis_model *f)
{
    if (mis_model_is_zero(f)) {
        return NOTHING;
    }
    mis_model room;
    const mis_model *size = mis_model_as_logarithm(&enclosure->offsets, f, &room);
    if (f->undefined || !(size->range.upper < INFINITY)) {
        return (mis_lattice_bound){INFINITY, INFINITY, -INFINITY};
    }
    const double log_sum = size->range.upper + enclosure->log_count;
    const bool gentle = !mis_model_may_vanish(size) &&
                        mis_model_largest_variation(&enclosure->offsets, size) <= SMOOTH_VARIATION;
    return (mis_lattice_bound){log_sum, log_sum + (gentle ? log(fmin(size->rough.size, 1)) : 0),
                               size->switches ? -INFINITY : size->range.lower};
}

/* |u|^power / m^(power - 1) */
static mis_lattice_bound bound_quotient(const mis_lattice_enclosure *enclosure, uint32_t power,
                                        const mis_model *m)
{
    mis_model parts[3];
    mis_model_power(&enclosure->offsets, mis_lattice_model_u(enclosure), power, &parts[0]);
    mis_model_power(&enclosure->offsets, m, 1.0 - power, &parts[1]);
    mis_model_apply(&enclosure->offsets, MIS_OP_MULTIPLY, &parts[0], &parts[1], &parts[2]);
    return bound_model(enclosure, &parts[2]);
}

/* Null groups stand for all of them. */
static size_t member(mis_mixture_of mixture, size_t k)
{
    return mixture.groups != NULL ? mixture.groups[k] : k;
}

static void sum_members(const mis_lattice_enclosure *enclosure, mis_mixture_of mixture,
                        mis_model *sum)
{
    *sum = *mis_lattice_model_q(enclosure, member(mixture, 0));
    for (size_t k = 1; k < mixture.count; k++) {
        const mis_model before = *sum;
        mis_model_apply(&enclosure->offsets, MIS_OP_ADD, &before,
                        mis_lattice_model_q(enclosure, member(mixture, k)), sum);
    }
}

/* Wherever the mixture is not zero it is at least one of its members, and so at least that member
 * without its conditions. A member that is nowhere zero bounds the ratio by itself. */
static mis_lattice_bound bound_ratio(const mis_lattice_enclosure *enclosure, uint32_t power,
                                     mis_mixture_of mixture)
{
    mis_model m;
    sum_members(enclosure, mixture, &m);
    const double log_u = bound_model(enclosure, mis_lattice_model_u(enclosure)).log_sum;
    if (mis_model_is_zero(&m) || log_u < MIS_LEAST_LOG) {
        return NOTHING;
    }
    double by_any = INFINITY;
    double by_all = -INFINITY;
    for (size_t k = 0; k < mixture.count; k++) {
        const size_t group = member(mixture, k);
        const mis_model *q = mis_lattice_model_q(enclosure, group);
        if (!mis_model_is_zero(q)) {
            const mis_model *bare = output(enclosure, 1 + enclosure->set->groups.count + group);
            const double own = bound_quotient(enclosure, power, bare).log_sum;
            by_any = mis_model_may_vanish(q) ? by_any : fmin(by_any, own);
            by_all = fmax(by_all, own);
        }
    }
    const mis_lattice_bound direct = bound_quotient(enclosure, power, &m);
    const double log_sum = fmin(direct.log_sum, fmin(by_any, by_all));
    return (mis_lattice_bound){log_sum, fmin(direct.log_rough, log_sum), direct.log_least};
}

static mis_lattice_bound scaled(mis_lattice_bound bound, double log_factor)
{
    return (mis_lattice_bound){bound.log_sum + log_factor, bound.log_rough + log_factor,
                               bound.log_least};
}

/* psi lies between the sum of the groups' densities over N, and that sum. */
mis_lattice_bound mis_lattice_bound_of(const mis_lattice_enclosure *enclosure,
                                       const mis_monitored_integrand *integrand)
{
    const mis_mixture_of all = {enclosure->set->groups.count, NULL};
    mis_lattice_bound sum = NOTHING;
    mis_model psi;
    switch (integrand->kind) {
    case MIS_INTEGRAND_PSI:
        sum_members(enclosure, all, &psi);
        return bound_model(enclosure, &psi);
    case MIS_INTEGRAND_PSI_RATIO:
        return scaled(bound_ratio(enclosure, integrand->power, all),
                      (integrand->power - 1) * log((double)enclosure->set->proposal_count));
    case MIS_INTEGRAND_DENSITY:
        return bound_model(enclosure, mis_lattice_model_q(enclosure, integrand->group));
    case MIS_INTEGRAND_RATIOS:
        for (size_t k = 0; k < integrand->mixture_count; k++) {
            const mis_lattice_bound term =
                bound_ratio(enclosure, integrand->power, integrand->mixtures[k]);
            sum = (mis_lattice_bound){mis_log_add(sum.log_sum, term.log_sum),
                                      mis_log_add(sum.log_rough, term.log_rough),
                                      fmax(sum.log_least, term.log_least)};
        }
        return sum;
    default:
        return bound_model(enclosure, mis_lattice_model_u(enclosure));
    }
}
