#include "study/check/rule.h"

#include "problem/schemes/weighting.h"

static bool has_stratified_subsets(const mis_partition *partition)
{
    bool stratified = !partition->random;
    for (size_t k = 0; k < partition->subset_count; k++) {
        stratified &= partition->schemes[k] == MIS_N1 || partition->schemes[k] == MIS_N3;
    }
    return stratified;
}

/* Without memory, a formula is taken to read the drawn counts, which assumes the least. */
static bool reads_counts(const mis_problem *problem, const mis_scheme_descriptor *scheme)
{
    mis_arena arena = {0};
    mis_weighting weighting;
    const bool reads = scheme->counts_drawn ||
                       mis_weighting_bind(&arena, problem, scheme, &weighting, NULL) != MIS_OK ||
                       weighting.uses[MIS_VARIABLE_DRAWN_MIXTURE];
    mis_arena_clear(&arena);
    return reads;
}

static mis_scheme_rule rule_of_formula(const mis_problem *problem,
                                       const mis_scheme_descriptor *scheme, size_t draws)
{
    const bool once = scheme->selection == MIS_SELECT_EACH && scheme->shares == NULL &&
                      draws == problem->proposal_count;
    const bool single = draws == 1 && scheme->selection != MIS_SELECT_EACH;
    return (mis_scheme_rule){.draws = draws,
                             .fixed = true,
                             .divisor = MIS_OVER_ALL,
                             .by_formula = true,
                             .each_once = once,
                             .stratified = once,
                             .alike = single || (scheme->selection == MIS_SELECT_RANDOM &&
                                                 !reads_counts(problem, scheme))};
}

mis_scheme_rule mis_scheme_rule_of(const mis_problem *problem, mis_scheme scheme)
{
    const mis_scheme_descriptor *descriptor = mis_problem_describe(problem, scheme);
    mis_scheme_rule rule = {.draws = mis_problem_draws(problem, scheme)};
    if (descriptor == NULL || descriptor->given_indices ||
        descriptor->partition == MIS_PARTITION_HERETICAL) {
        return rule;
    }
    if (descriptor->control_variates) {
        rule.stratified = true;
        return rule;
    }
    if (descriptor->formula != NULL) {
        return rule_of_formula(problem, descriptor, rule.draws);
    }
    const mis_pattern pattern = mis_pattern_of(descriptor);
    rule.fixed = true;
    rule.divisor = pattern.divisor;
    rule.in_subsets = descriptor->partition == MIS_PARTITION_OF_CASE;
    rule.each_once = !pattern.replace && !rule.in_subsets;
    rule.alike = pattern.replace && pattern.divisor != MIS_OVER_DRAWN;
    rule.stratified = rule.in_subsets ? has_stratified_subsets(&problem->partition)
                                      : rule.each_once && pattern.divisor != MIS_OVER_UNUSED;
    return rule;
}
