#include "study/check/rule.h"

mis_scheme_rule mis_scheme_rule_of(mis_scheme scheme)
{
    const mis_scheme_descriptor *descriptor = mis_scheme_describe(scheme);
    if (descriptor == NULL || descriptor->control_variates || descriptor->given_indices ||
        descriptor->partition == MIS_PARTITION_HERETICAL) {
        return (mis_scheme_rule){0};
    }
    const mis_pattern pattern = mis_pattern_of(descriptor);
    const bool in_subsets = descriptor->partition == MIS_PARTITION_OF_CASE;
    return (mis_scheme_rule){.fixed = true,
                             .divisor = pattern.divisor,
                             .heuristic = descriptor->formula,
                             .in_subsets = in_subsets,
                             .each_once = !pattern.replace && !in_subsets,
                             .alike = pattern.replace && pattern.divisor != MIS_OVER_DRAWN};
}
