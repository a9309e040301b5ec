/* A problem's functions at whole numbers, in fractions. */
#include "formula/exact_value.h"
#include "problem/binding.h"
#include "problem/domain.h"

static bool proposal_value(const mis_problem *problem, size_t proposal, const double *point,
                           mpq_ptr value)
{
    size_t number = 0;
    size_t technique = problem->technique_of[proposal];
    for (; technique >= problem->binding->counts[number]; number++) {
        technique -= problem->binding->counts[number];
    }
    const mis_proposal_entry *entry = &problem->source->entries[number];
    mis_scope scope = mis_bind_scope(problem, "proposals", number);
    scope.index = entry->count.formula != NULL ? technique + 1 : 0;
    return mis_formula_exact_value(entry->density.formula, &scope, point, value);
}

bool mis_problem_exact_value(const mis_problem *problem, mis_role role, size_t number,
                             const double *point, mpq_ptr value)
{
    if (role == MIS_ROLE_PROPOSAL) {
        return proposal_value(problem, number, point, value);
    }
    const bool target = role == MIS_ROLE_TARGET;
    const mis_scope scope = mis_bind_scope(problem, target ? "target" : "g", number);
    const mis_case_field field =
        target ? problem->source->fields[MIS_KEY_TARGET] : problem->source->g.items[number];
    return mis_formula_exact_value(field.formula, &scope, point, value);
}
