#include "base/basis.h"

#include <string.h>

static const char PREFIX[] = "heuristic: ";

static bool is_heuristic(const mis_value *value)
{
    return value->status != MIS_UNDECIDED && value->reason != NULL &&
           strncmp(value->reason, PREFIX, sizeof PREFIX - 1) == 0;
}

mis_basis mis_value_basis(const mis_value *value)
{
    if (value == NULL || value->status == MIS_UNDECIDED) {
        return MIS_BASIS_NONE;
    }
    if (is_heuristic(value)) {
        return MIS_BASIS_HEURISTIC;
    }
    return value->rational != NULL ? MIS_BASIS_EXACT : MIS_BASIS_ESTIMATED;
}

const char *mis_basis_name(mis_basis basis)
{
    static const char *const names[] = {[MIS_BASIS_HEURISTIC] = "heuristic",
                                        [MIS_BASIS_ESTIMATED] = "estimated",
                                        [MIS_BASIS_PROVED] = "proved",
                                        [MIS_BASIS_EXACT] = "exact"};
    return (size_t)basis < MIS_COUNT(names) ? names[basis] : NULL;
}

const char *mis_value_evidence(mis_arena *arena, const mis_value *value)
{
    if (!is_heuristic(value)) {
        return NULL;
    }
    const char *evidence = value->reason + sizeof PREFIX - 1;
    return mis_arena_format(arena, "%.*s", (int)strcspn(evidence, ";"), evidence);
}

void mis_value_rest_on(mis_arena *arena, const char *evidence, mis_value *value)
{
    if (evidence != NULL && value->status != MIS_UNDECIDED && !is_heuristic(value)) {
        const char *remark = value->reason;
        value->reason = mis_arena_format(arena, "%s%s", PREFIX, evidence);
        mis_value_remark(arena, remark, value);
    }
}

void mis_value_inherit(mis_arena *arena, const mis_value *source, mis_value *value)
{
    mis_value_rest_on(arena, mis_value_evidence(arena, source), value);
}

const char *mis_value_infinity_phrase(const mis_value *value)
{
    return is_heuristic(value) ? "seems to be infinite" : "is infinite";
}

void mis_value_remark(mis_arena *arena, const char *remark, mis_value *value)
{
    if (value->reason == NULL) {
        value->reason = remark;
    } else if (remark != NULL && is_heuristic(value) && strchr(value->reason, ';') == NULL) {
        value->reason = mis_arena_format(arena, "%s; %s", value->reason, remark);
    }
}
