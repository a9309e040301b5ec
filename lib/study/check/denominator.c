#include "study/check/denominator.h"

#include "base/vector.h"
#include "engine/proposal_set.h"
#include "study/check/formula_denominator.h"

#include <math.h>

struct mis_weigher {
    const mis_problem *problem;
    mis_scheme_rule rule;
    const mis_technique *techniques;
    mis_formula_denominator *formula; /* null unless the scheme has one */
    const mis_proposal_set *set;
    mis_sorter *sorter;

    /* For each proposal, the partition's members that its samples are weighed against. */
    size_t *first_member;
    size_t *end_member;
    bool *fixed;
};

static void find_subsets(mis_weigher *self)
{
    const mis_partition *partition = &self->problem->partition;
    for (size_t p = 0, first = 0; p < partition->subset_count; first += partition->sizes[p++]) {
        const mis_divisor inside = mis_scheme_rule_of(self->problem, partition->schemes[p]).divisor;
        for (size_t k = first; k < first + partition->sizes[p]; k++) {
            const size_t proposal = partition->members[k];
            self->fixed[proposal] =
                !partition->random && (inside == MIS_OVER_ALL || inside == MIS_OVER_OWN);
            self->first_member[proposal] = inside == MIS_OVER_ALL ? first : k;
            self->end_member[proposal] =
                inside == MIS_OVER_ALL ? first + partition->sizes[p] : k + 1;
        }
    }
}

mis_status mis_weigher_create(mis_arena *arena, const mis_problem *problem, mis_scheme scheme,
                              mis_weigher **result, mis_error *error)
{
    const mis_scheme_descriptor *descriptor = NULL;
    MIS_TRY(mis_problem_scheme(problem, scheme, &descriptor, error));
    const size_t count = problem->proposal_count;
    mis_weigher *self = *result = MIS_NEW(arena, mis_weigher, 1);
    if (self == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    *self = (mis_weigher){problem, mis_scheme_rule_of(problem, scheme),
                          .techniques = mis_scheme_techniques(arena, problem, descriptor)};
    MIS_TRY(mis_proposal_set_create(arena, count, problem->proposals, &self->set, error));
    self->sorter = mis_sorter_create(arena, self->set, MIS_BATCH);
    if (self->rule.in_subsets) {
        self->first_member = MIS_NEW(arena, size_t, count);
        self->end_member = MIS_NEW(arena, size_t, count);
        self->fixed = MIS_NEW(arena, bool, count);
    }
    if (arena->failed) {
        return MIS_FAIL_MEMORY(error);
    }
    if (self->rule.in_subsets) {
        find_subsets(self);
    }
    return self->rule.by_formula
               ? mis_formula_denominator_create(arena, problem, descriptor, &self->formula, error)
               : MIS_OK;
}

bool mis_weigher_is_fixed(const mis_weigher *denominator, size_t proposal)
{
    return denominator->rule.in_subsets ? denominator->fixed[proposal] : denominator->rule.fixed;
}

void mis_weigher_own(mis_weigher *denominator, const size_t *proposals, const size_t *which,
                     const mis_points *points, double *log_q)
{
    size_t own[MIS_BATCH];
    for (size_t n = 0; n < points->count; n++) {
        own[n] = proposals[which[n]];
    }
    mis_proposal_set_weigh_own(denominator->set, denominator->sorter, own, points, log_q);
}

/* The mixture of all the proposals, with each technique evaluated once. */
static void mix_techniques(const mis_weigher *self, const mis_points *points, double *log_phi)
{
    double log_part[MIS_BATCH];
    for (size_t n = 0; n < points->count; n++) {
        log_phi[n] = -INFINITY;
    }
    for (size_t k = 0; k < self->problem->technique_count; k++) {
        const double log_share = log(self->techniques[k].share.value);
        mis_density_evaluate(self->problem->proposals[self->techniques[k].first], points, log_part,
                             NULL);
        for (size_t n = 0; n < points->count; n++) {
            log_part[n] += log_share;
        }
        mis_vector_log_add(points->count, log_phi, log_part, log_phi);
    }
}

/* phi is the mean density of some of the block's proposals, or of some of a subset's. */
static void weigh_spans(const mis_weigher *self, const size_t *proposals, const size_t *which,
                        const mis_points *points, double *log_phi)
{
    const mis_scheme_rule *rule = &self->rule;
    size_t first[MIS_BATCH];
    size_t end[MIS_BATCH];
    for (size_t n = 0; n < points->count; n++) {
        const size_t block = which[n] - which[n] % rule->draws;
        first[n] = rule->in_subsets                  ? self->first_member[proposals[which[n]]]
                   : rule->divisor == MIS_OVER_DRAWN ? block
                                                     : which[n];
        end[n] = rule->in_subsets ? self->end_member[proposals[which[n]]] : block + rule->draws;
    }
    const mis_members spans = {
        rule->in_subsets ? self->problem->partition.members : proposals,
        rule->in_subsets ? self->problem->proposal_count : end[points->count - 1], first, end};
    mis_proposal_set_weigh_spans(self->set, self->sorter, &spans, points, log_phi);
}

void mis_weigher_denominators(mis_weigher *denominator, const size_t *proposals,
                              const size_t *which, const mis_points *points, double *log_phi)
{
    const mis_problem *problem = denominator->problem;
    const mis_scheme_rule *rule = &denominator->rule;
    const bool of_all = !rule->in_subsets && rule->divisor == MIS_OVER_ALL;
    if (rule->by_formula) {
        mis_formula_denominator_evaluate(denominator->formula, proposals, which, points, log_phi);
    } else if (of_all && problem->technique_count < problem->proposal_count) {
        mix_techniques(denominator, points, log_phi);
    } else if (of_all) {
        mis_proposal_set_weigh(denominator->set, NULL, problem->proposal_count, points, log_phi);
    } else if (!rule->in_subsets && rule->divisor == MIS_OVER_OWN) {
        mis_weigher_own(denominator, proposals, which, points, log_phi);
    } else {
        weigh_spans(denominator, proposals, which, points, log_phi);
    }
}
