#include "cubature/boxes/bound.h"

#include "cubature/boxes/split.h"

typedef struct {
    const mis_compiled_set *compiled;
    const mis_box_enclosure *enclosure;
    bool has_psi;
    mis_model psi;
} bounder;

static const mis_integrand_bound NOTHING = {-INFINITY, -INFINITY, -INFINITY, {0}};

const mis_model *mis_output_model(const mis_box_enclosure *enclosure, size_t output)
{
    return &enclosure->models[enclosure->program->outputs[output]];
}

static mis_integrand_bound bound_of(const mis_box_enclosure *enclosure, const mis_model *f)
{
    if (mis_model_is_zero(f)) {
        return NOTHING;
    }
    mis_integrand_bound bound;
    mis_box_weigh(enclosure, f, &bound.weighed);
    const double rough = mis_box_roughness(enclosure, &bound.weighed).size;
    bound.log_integral = mis_box_integral_bound(enclosure, &bound.weighed);
    bound.log_rough = rough > 0 ? bound.log_integral + log(rough) : -INFINITY;
    bound.log_least = bound.weighed.range.lower;
    return bound;
}

static void add_bound(mis_integrand_bound *sum, const mis_integrand_bound *term)
{
    if (term->log_rough > sum->log_rough ||
        (term->log_rough == sum->log_rough && term->log_integral > sum->log_integral)) {
        sum->weighed = term->weighed;
    }
    sum->log_integral = mis_log_add(sum->log_integral, term->log_integral);
    sum->log_rough = mis_log_add(sum->log_rough, term->log_rough);
    sum->log_least = mis_greatest(sum->log_least, term->log_least);
}

/* Null groups stand for all of them, with their shares in psi. */
static size_t member(mis_mixture_of mixture, size_t k)
{
    return mixture.groups != NULL ? mixture.groups[k] : k;
}

static double share(const mis_integrand_set *set, mis_mixture_of mixture, size_t k)
{
    return mixture.groups != NULL ? 1 : (double)set->groups.sizes[k] / (double)set->proposal_count;
}

/* By halves, so that a weight is enclosed once for each level of the sum, and not for each term. */
static void sum_members(const bounder *work, mis_mixture_of mixture, size_t first, size_t count,
                        mis_model *sum)
{
    const mis_model_box *offsets = &work->enclosure->offsets;
    mis_model parts[2];
    if (count == 1) {
        const mis_model *q =
            mis_output_model(work->enclosure, MIS_OUTPUT_GROUPS + member(mixture, first));
        mis_model_constant(mis_wide_of(share(work->compiled->set, mixture, first)), &parts[0]);
        mis_model_apply(offsets, MIS_OP_MULTIPLY, q, &parts[0], sum);
        sum->source = q->source;
        return;
    }
    sum_members(work, mixture, first, count / 2, &parts[0]);
    sum_members(work, mixture, first + count / 2, count - count / 2, &parts[1]);
    mis_model_apply(offsets, MIS_OP_ADD, &parts[0], &parts[1], sum);
    if (!sum->logarithmic) {
        mis_model rooms[2];
        const double first_varies =
            mis_model_largest_variation(offsets, mis_model_as_plain(offsets, &parts[0], &rooms[0]));
        const double second_varies =
            mis_model_largest_variation(offsets, mis_model_as_plain(offsets, &parts[1], &rooms[1]));
        sum->source = parts[second_varies > first_varies].source;
    }
}

static const mis_model *psi_of(bounder *work)
{
    if (!work->has_psi) {
        const size_t count = work->compiled->set->groups.count;
        sum_members(work, (mis_mixture_of){count, NULL}, 0, count, &work->psi);
        work->has_psi = true;
    }
    return &work->psi;
}

/* The least bound on the integral of |u_a|^p / m^(p-1) that the quotients give. A mixture is no
 * less than a part of it that has no gap. */
static double least_quotient(const bounder *work, uint32_t power, mis_mixture_of mixture, size_t a)
{
    const mis_compiled_set *compiled = work->compiled;
    double least = INFINITY;
    for (size_t k = 0; k < (power > 1 ? mixture.count : 1); k++) {
        const size_t group = power > 1 ? member(mixture, k) : 0;
        const mis_quotients *own =
            power > 1 ? &compiled->quotients[power > 2][group] : &compiled->u_terms;
        if (own->whole && mixture.count > 1 &&
            !mis_model_has_no_gap(mis_output_model(work->enclosure, MIS_OUTPUT_GROUPS + group))) {
            continue;
        }
        for (size_t b = 0; b < own->count; b++) {
            const mis_model *quotient =
                mis_output_model(work->enclosure, own->first + a * own->count + b);
            const double log_share = power > 1 ? log(share(compiled->set, mixture, k)) : 0;
            least = mis_least(
                bound_of(work->enclosure, quotient).log_integral - (power - 1) * log_share, least);
        }
    }
    return least;
}

/* By Jensen's inequality, |u_1 + ... + u_n|^p <= n^(p-1) (|u_1|^p + ... + |u_n|^p). */
static void sharpen(const bounder *work, uint32_t power, mis_mixture_of mixture,
                    mis_integrand_bound *bound)
{
    const size_t terms = work->compiled->term_count;
    double sum = -INFINITY;
    for (size_t a = 0; a < terms && sum < bound->log_integral; a++) {
        sum = mis_log_add(sum, least_quotient(work, power, mixture, a));
    }
    sum += (power - 1) * log((double)terms);
    if (sum < bound->log_integral) {
        const double rough = mis_box_roughness(work->enclosure, &bound->weighed).size;
        bound->log_integral = sum;
        bound->log_rough = rough > 0 ? sum + log(rough) : -INFINITY;
    }
}

/* A mixture of n members is at most n times the largest, so the ratio is at least the least of the
 * members' quotients over n^(p-1). */
static double least_by_quotients(const bounder *work, uint32_t power, mis_mixture_of mixture)
{
    double least = work->compiled->term_count == 1 && power > 1 ? INFINITY : -INFINITY;
    for (size_t k = 0; k < mixture.count && least > -INFINITY; k++) {
        const mis_quotients *own = &work->compiled->quotients[power > 2][member(mixture, k)];
        const mis_model *q =
            mis_output_model(work->enclosure, MIS_OUTPUT_GROUPS + member(mixture, k));
        if (!own->complete || !mis_model_has_no_gap(q)) {
            least = mis_model_is_zero(q) ? least : -INFINITY;
            continue;
        }
        for (size_t b = 0; b < own->count; b++) {
            const mis_model *quotient = mis_output_model(work->enclosure, own->first + b);
            least = mis_least(least, bound_of(work->enclosure, quotient).log_least -
                                         (power - 1) * log((double)(mixture.count * own->count)));
        }
    }
    return least;
}

/* u^p / q^(p-1) is one quotient where q's conditions hold, and zero elsewhere. */
static mis_integrand_bound bound_quotient(const bounder *work, const mis_quotients *quotients,
                                          const mis_model *q)
{
    mis_model quotient = *mis_output_model(work->enclosure, quotients->first);
    if (q != NULL && !mis_model_has_no_gap(q)) {
        mis_model room;
        const mis_model own = quotient;
        const mis_interval either = {0, 1};
        room = (mis_model){.switches = true, .degree = 1, .range = either, .centre = either};
        room.rough = q->rough;
        room.rough.size = 1;
        mis_model_apply(&work->enclosure->offsets, MIS_OP_MULTIPLY, &own, &room, &quotient);
        quotient.source = own.source;
    }
    return bound_of(work->enclosure, &quotient);
}

static mis_integrand_bound bound_ratio(const bounder *work, uint32_t power, mis_mixture_of mixture,
                                       const mis_model *m)
{
    const mis_compiled_set *compiled = work->compiled;
    const mis_model_box *offsets = &work->enclosure->offsets;
    const mis_model *u = mis_output_model(work->enclosure, MIS_OUTPUT_U);
    if (mis_model_is_zero(u) || (m != NULL && mis_model_is_zero(m))) {
        return NOTHING;
    }
    const mis_quotients *own =
        m == NULL ? &compiled->u_terms : &compiled->quotients[power > 2][member(mixture, 0)];
    if (compiled->term_count == 1 && own->count == 1 && !compiled->has_max &&
        (m == NULL || (mixture.count == 1 && own->whole))) {
        return bound_quotient(work, own, m);
    }
    mis_model parts[3];
    const mis_model *ratio = u;
    if (m != NULL && !u->undefined) {
        mis_model_power(offsets, u, power, &parts[0]);
        mis_model_power(offsets, m, 1.0 - power, &parts[1]);
        mis_model_apply(offsets, MIS_OP_MULTIPLY, &parts[0], &parts[1], &parts[2]);
        ratio = &parts[2];
    }
    mis_integrand_bound bound = bound_of(work->enclosure, ratio);
    sharpen(work, power, mixture, &bound);
    if (bound.log_least == -INFINITY && bound.log_integral == INFINITY) {
        bound.log_least = least_by_quotients(work, power, mixture);
    }
    return bound;
}

/* (u - c psi)^2/psi <= 2 (u^2/psi + c^2 psi), with c the mean times Z. */
static mis_integrand_bound bound_centred(bounder *work, mis_mixture_of all, mis_number mean)
{
    const double log_square = 2 * (mean.log_abs + work->compiled->set->log_z);
    mis_integrand_bound sum = bound_ratio(work, 2, all, psi_of(work));
    mis_integrand_bound of_psi = bound_of(work->enclosure, psi_of(work));
    of_psi.log_integral += log_square;
    of_psi.log_rough += log_square;
    add_bound(&sum, &of_psi);
    return (mis_integrand_bound){sum.log_integral + M_LN2, sum.log_rough + M_LN2, -INFINITY,
                                 sum.weighed};
}

static mis_integrand_bound bound_integrand(bounder *work, const mis_monitored_integrand *integrand)
{
    const mis_mixture_of all = {work->compiled->set->groups.count, NULL};
    switch (integrand->kind) {
    case MIS_INTEGRAND_PSI:
        return bound_of(work->enclosure, psi_of(work));
    case MIS_INTEGRAND_PSI_RATIO:
        return bound_ratio(work, integrand->power, all, psi_of(work));
    case MIS_INTEGRAND_CENTRED:
        return bound_centred(work, all, integrand->mean);
    case MIS_INTEGRAND_DENSITY:
        return bound_of(work->enclosure,
                        mis_output_model(work->enclosure, MIS_OUTPUT_GROUPS + integrand->group));
    case MIS_INTEGRAND_RATIOS:
        break;
    default:
        return bound_ratio(work, 1, all, NULL);
    }
    mis_integrand_bound sum = NOTHING;
    for (size_t k = 0; k < integrand->mixture_count; k++) {
        mis_model m;
        sum_members(work, integrand->mixtures[k], 0, integrand->mixtures[k].count, &m);
        const mis_integrand_bound term =
            bound_ratio(work, integrand->power, integrand->mixtures[k], &m);
        add_bound(&sum, &term);
    }
    return sum;
}

void mis_integrands_bound(const mis_compiled_set *compiled, const mis_box_enclosure *enclosure,
                          size_t first, size_t end, mis_integrand_bound *bounds)
{
    bounder work = {.compiled = compiled, .enclosure = enclosure};
    for (size_t c = first; c < end; c++) {
        bounds[c] = bound_integrand(&work, &compiled->integrands[c]);
    }
}
