#include "study/check/rule.h"

static bool has_stratified_subsets(const mis_partition *partition)
{
    bool stratified = !partition->random;
    for (size_t k = 0; k < partition->subset_count; k++) {
        stratified &= partition->schemes[k] == MIS_N1 || partition->schemes[k] == MIS_N3;
    }
    return stratified;
}

mis_scheme_rule mis_scheme_rule_of(const mis_problem *problem, mis_scheme scheme)
{
    const mis_scheme_descriptor *descriptor = mis_problem_describe(problem, scheme);
    mis_scheme_rule rule = {.draws = mis_problem_draws(problem, scheme)};
    if (descriptor == NULL || descriptor->given_indices ||
        descriptor->partition == MIS_PARTITION_HERETICAL) {
        return rule;
    }
    if (descriptor->control_variates || mis_scheme_describe(scheme) == NULL) {
        rule.stratified = descriptor->selection == MIS_SELECT_EACH;
        rule.alike = descriptor->selection == MIS_SELECT_RANDOM && !descriptor->counts_drawn &&
                     descriptor->weighting == MIS_WEIGH_HEURISTIC;
        return rule;
    }
    const mis_pattern pattern = mis_pattern_of(descriptor);
    rule.fixed = true;
    rule.divisor = pattern.divisor;
    rule.heuristic = descriptor->formula;
    rule.in_subsets = descriptor->partition == MIS_PARTITION_OF_CASE;
    rule.each_once = !pattern.replace && !rule.in_subsets;
    rule.alike = pattern.replace && pattern.divisor != MIS_OVER_DRAWN;
    rule.stratified = rule.in_subsets ? has_stratified_subsets(&problem->partition)
                                      : rule.each_once && pattern.divisor != MIS_OVER_UNUSED;
    return rule;
}
