#include "formula/analysis/enclosure.h"

static mis_span enclose(const mis_expression *node, const mis_interval *box, const mis_span *spans)
{
    if (node->operation == MIS_OP_CONSTANT) {
        const mis_wide value = node->constant.value;
        return (mis_span){value, value, isnan(value.mantissa)};
    }
    if (node->operation == MIS_OP_VARIABLE) {
        const size_t axis = node->first_axis;
        return box != NULL ? mis_span_of(box[axis].lower, box[axis].upper) : spans[axis];
    }
    const mis_span a = enclose(node->a, box, spans);
    if (node->operation == MIS_OP_MULTIPLY && mis_span_is_zero(&a)) {
        return a;
    }
    const mis_span b = node->b != NULL ? enclose(node->b, box, spans) : a;
    return mis_span_apply(node->operation, &a, &b);
}

mis_span mis_enclose(const mis_expression *node, const mis_interval *box)
{
    return enclose(node, box, NULL);
}

mis_span mis_enclose_spans(const mis_expression *node, const mis_span *variables)
{
    return enclose(node, NULL, variables);
}
