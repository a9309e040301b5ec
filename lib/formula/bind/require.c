/* What can be told of a bound expression at once: whether x is in it, and what values it takes. */
#include "formula/analysis/search.h"
#include "formula/bind/bind.h"

bool mis_bind_has_variables(const mis_binder *binder, const mis_expression *node)
{
    (void)binder;
    return node->first_axis < MIS_FIRST_COLUMN_AXIS;
}

mis_span mis_bind_range(mis_binder *binder, const mis_expression *node)
{
    mis_arena scratch = {0};
    mis_interval *box = MIS_NEW(&scratch, mis_interval, node->end_axis);
    for (size_t axis = 0; box != NULL && axis < node->end_axis; axis++) {
        box[axis] = (mis_interval){-MIS_SEARCH_END, MIS_SEARCH_END};
    }
    const mis_span range = box != NULL ? mis_enclose(node, box) : mis_span_empty();
    binder->builder.arena->failed |= scratch.failed;
    mis_arena_clear(&scratch);
    return range.undefined ? mis_span_empty() : range;
}

mis_status mis_bind_require(mis_binder *binder, const mis_syntax *node, const mis_expression *test,
                            const mis_expression *subject, const char *demand)
{
    MIS_TRY(mis_binder_check(binder, node));
    if (mis_expression_equals(test, 1)) {
        return MIS_OK;
    }
    return MIS_REJECT(binder, node, NULL, "%s: %s, but is %.15g", node->text, demand,
                      mis_wide_to_double(subject->constant.value));
}
