#include "cubature/boxes/compiled.h"

#include "formula/polynomial/normal_form.h"
#include "formula/symbolic.h"

enum {
    MAX_TERMS = 16,       /* that u or a proposal is split into */
    QUOTIENT_WORK = 60000 /* operations, as written, in all the quotients together */
};

typedef struct {
    size_t count;
    const mis_expression *items[MAX_TERMS];
} term_list;

typedef struct {
    mis_builder builder;
    const mis_frame *frame;
    size_t count;
    const mis_expression **outputs;
    term_list u;
    size_t quotient_work;
} compilation;

/* Each function has the builder's whole allowance of work. */
static const mis_expression *normal_form(compilation *work, const mis_expression *node)
{
    work->builder.work = 0;
    return mis_expression_normal_form(&work->builder, node);
}

static const mis_expression *normal_form_with_max(compilation *work, const mis_expression *node)
{
    work->builder.work = 0;
    return mis_expression_normal_form_with_max(&work->builder, node);
}

/* In terms of z, and null for a callback. A null function is 1. */
static const mis_expression *write_out(compilation *work, const mis_density *function)
{
    work->builder.work = 0;
    const mis_expression *node = function != NULL ? mis_density_expression(&work->builder, function)
                                                  : mis_build_integer(&work->builder, 1);
    return node != NULL ? mis_build_substitute(&work->builder, node, work->frame->axes) : NULL;
}

static const mis_expression *write_density(compilation *work, const mis_density *density)
{
    const mis_expression *node = write_out(work, density);
    return node != NULL
               ? mis_build_binary(&work->builder, MIS_OP_MULTIPLY, node, work->frame->jacobian)
               : NULL;
}

static void add_output(compilation *work, const mis_expression *node)
{
    const mis_expression **grown =
        MIS_GROW(work->builder.arena, const mis_expression *, work->outputs, work->count);
    if (grown != NULL) {
        grown[work->count++] = node;
        work->outputs = grown;
    }
}

/* Multiplies out the sums of exponentials, for as long as the terms are few. */
static term_list terms_of(mis_builder *builder, const mis_expression *node)
{
    const term_list whole = {1, {node}};
    const bool sum = node->operation == MIS_OP_ADD;
    const bool product = node->operation == MIS_OP_MULTIPLY;
    if (!node->exponential || !(sum || product || node->operation == MIS_OP_DIVIDE)) {
        return whole;
    }
    const term_list a = terms_of(builder, node->a);
    const term_list b = sum || product ? terms_of(builder, node->b) : (term_list){1, {node->b}};
    term_list terms = {sum ? a.count + b.count : a.count * b.count, {NULL}};
    if (terms.count == 1 || terms.count > MAX_TERMS) {
        return whole;
    }
    for (size_t k = 0; k < terms.count; k++) {
        terms.items[k] = !sum ? mis_build_binary(builder, node->operation, a.items[k / b.count],
                                                 b.items[k % b.count])
                         : k < a.count ? a.items[k]
                                       : b.items[k - a.count];
    }
    return terms;
}

/* Each divisor must be positive almost everywhere, and no greater than the proposal. The normal and
 * Student parts of a mixture are so. */
static term_list divisors_of(compilation *work, const mis_density *density)
{
    const mis_shape shape = mis_density_shape(density);
    term_list terms = {0};
    for (size_t k = 0; shape.kind == MIS_SHAPE_SUM && k < shape.part_count; k++) {
        const mis_expression *part = write_density(work, shape.parts[k]);
        if (part != NULL && !part->switches && terms.count < MAX_TERMS) {
            const mis_literal weight = {.value = mis_wide_exp(shape.log_weights[k])};
            terms.items[terms.count++] = mis_build_binary(
                &work->builder, MIS_OP_MULTIPLY, mis_build_constant(&work->builder, weight), part);
        }
    }
    return terms;
}

static mis_quotients add_quotients(compilation *work, uint32_t power, const term_list *divisors)
{
    mis_builder *builder = &work->builder;
    const mis_quotients quotients = {.count = divisors->count, .first = work->count};
    size_t size = 0;
    for (size_t k = 0; k < work->u.count * divisors->count; k++) {
        size +=
            work->u.items[k / divisors->count]->size + divisors->items[k % divisors->count]->size;
    }
    if (work->quotient_work + size > QUOTIENT_WORK || builder->status != MIS_OK) {
        return (mis_quotients){0};
    }
    work->quotient_work += size;
    for (size_t k = 0; k < work->u.count * divisors->count; k++) {
        const mis_expression *top =
            mis_build_binary(builder, MIS_OP_POWER, work->u.items[k / divisors->count],
                             mis_build_integer(builder, power));
        const mis_expression *bottom =
            mis_build_binary(builder, MIS_OP_POWER, divisors->items[k % divisors->count],
                             mis_build_integer(builder, (long)power - 1));
        add_output(work, normal_form_with_max(
                             work, mis_build_binary(builder, MIS_OP_DIVIDE, top, bottom)));
    }
    if (builder->status == MIS_LIMIT) { /* the quotients only sharpen the bounds */
        builder->status = MIS_OK;
        work->count = quotients.first;
        return (mis_quotients){0};
    }
    return quotients;
}

static void add_group_quotients(compilation *work, mis_compiled_set *compiled, uint32_t power,
                                size_t group)
{
    mis_quotients *quotients = &compiled->quotients[power > 2][group];
    if (quotients->count > 0 || work->quotient_work > QUOTIENT_WORK) {
        return;
    }
    const mis_density *density = compiled->set->groups.densities[group];
    term_list divisors = divisors_of(work, density);
    const bool whole = divisors.count == 0;
    if (whole) {
        divisors = (term_list){1,
                               {mis_build_without_conditions(
                                   &work->builder, work->outputs[MIS_OUTPUT_GROUPS + group])}};
    }
    *quotients = add_quotients(work, power, &divisors);
    quotients->whole = whole;
    quotients->complete = quotients->count > 0 &&
                          (whole || quotients->count == mis_density_shape(density).part_count);
}

static void add_all_quotients(compilation *work, mis_compiled_set *compiled)
{
    const term_list one = {1, {mis_build_integer(&work->builder, 1)}};
    for (size_t c = 0; c < compiled->integrand_count; c++) {
        const mis_monitored_integrand *integrand = &compiled->integrands[c];
        if (integrand->kind == MIS_INTEGRAND_U &&
            (compiled->has_max || (compiled->set->target != NULL && compiled->set->g != NULL))) {
            compiled->u_terms = add_quotients(work, 1, &one);
        }
        for (size_t k = 0;
             integrand->kind == MIS_INTEGRAND_PSI_RATIO && k < compiled->set->groups.count; k++) {
            add_group_quotients(work, compiled, integrand->power, k);
        }
        for (size_t m = 0; integrand->power > 1 && m < integrand->mixture_count; m++) {
            for (size_t k = 0; k < integrand->mixtures[m].count; k++) {
                add_group_quotients(work, compiled, integrand->power,
                                    integrand->mixtures[m].groups[k]);
            }
        }
    }
}

static bool is_needed(const mis_compiled_set *compiled, size_t group)
{
    bool needed = false;
    for (size_t c = 0; c < compiled->integrand_count && !needed; c++) {
        const mis_monitored_integrand *integrand = &compiled->integrands[c];
        needed = mis_monitored_needs_psi(integrand) ||
                 (integrand->kind == MIS_INTEGRAND_DENSITY && integrand->group == group);
        for (size_t m = 0; m < integrand->mixture_count; m++) {
            for (size_t k = 0; k < integrand->mixtures[m].count; k++) {
                needed |= integrand->mixtures[m].groups[k] == group;
            }
        }
    }
    return needed;
}

/* False if one of them is a callback. */
static bool add_functions(compilation *work, mis_compiled_set *compiled)
{
    const mis_integrand_set *set = compiled->set;
    mis_builder *builder = &work->builder;
    const mis_expression *target = write_density(work, set->target);
    const mis_expression *g = write_out(work, set->g);
    if (target == NULL || g == NULL) {
        return false;
    }
    if (set->centre.sign != 0) {
        const mis_literal centre = {.value = mis_wide_from_number(set->centre)};
        g = mis_build_difference(builder, g, mis_build_constant(builder, centre));
    }
    const mis_expression *in_pieces = normal_form(work, target);
    const mis_expression *u =
        mis_build_binary(builder, MIS_OP_MULTIPLY, in_pieces, normal_form(work, g));
    add_output(work, in_pieces);
    add_output(work, u);
    const mis_expression *with_max =
        u->switches ? mis_build_binary(builder, MIS_OP_MULTIPLY, normal_form_with_max(work, target),
                                       normal_form_with_max(work, g))
                    : u;
    work->u = terms_of(builder, with_max);
    compiled->has_max = with_max->key != u->key;
    for (size_t k = 0; k < set->groups.count; k++) {
        const mis_expression *q = is_needed(compiled, k)
                                      ? write_density(work, set->groups.densities[k])
                                      : mis_build_integer(builder, 0);
        if (q == NULL) {
            return false;
        }
        add_output(work, normal_form(work, q));
    }
    return true;
}

mis_status mis_integrand_set_compile(mis_arena *arena, const mis_integrand_set *set,
                                     const mis_frame *frame,
                                     const mis_monitored_integrand *integrands,
                                     size_t integrand_count, mis_compiled_set *compiled,
                                     mis_error *error)
{
    const size_t groups = set->groups.count;
    compilation work = {.builder = {.arena = arena}, .frame = frame};
    *compiled = (mis_compiled_set){.set = set,
                                   .frame = *frame,
                                   .integrands = integrands,
                                   .integrand_count = integrand_count,
                                   .quotients = {MIS_NEW(arena, mis_quotients, groups),
                                                 MIS_NEW(arena, mis_quotients, groups)}};
    const bool written = !arena->failed && add_functions(&work, compiled);
    if (written && !arena->failed) {
        compiled->term_count = work.u.count;
        add_all_quotients(&work, compiled);
    }
    if (arena->failed || work.builder.status == MIS_NO_MEMORY) {
        return MIS_FAIL_MEMORY(error);
    }
    if (!written || work.builder.status != MIS_OK) {
        return MIS_FAIL(error, MIS_UNSUPPORTED, "%s",
                        work.builder.status != MIS_OK ? work.builder.cause
                                                      : "a callback has no enclosures");
    }
    compiled->values = mis_program_compile(arena, MIS_OUTPUT_GROUPS + groups, work.outputs);
    compiled->bounds = mis_program_list(arena, work.count, work.outputs);
    return compiled->values != NULL && compiled->bounds != NULL ? MIS_OK : MIS_FAIL_MEMORY(error);
}
