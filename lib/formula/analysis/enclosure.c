#include "formula/analysis/enclosure.h"

#include "formula/algebra/row_sum.h"

#include <float.h>

mis_enclosure_memo *mis_enclosure_memo_create(mis_arena *arena, const mis_expression *node)
{
    const mis_program *program = mis_program_list(arena, 1, &node);
    mis_enclosure_memo *memo = program != NULL ? MIS_NEW(arena, mis_enclosure_memo, 1) : NULL;
    mis_enclosure_cell *cells =
        memo != NULL ? MIS_NEW(arena, mis_enclosure_cell, program->count) : NULL;
    if (cells == NULL) {
        return NULL;
    }
    *memo = (mis_enclosure_memo){program, cells, 0};
    return memo;
}

mis_pass_node mis_pass_node_of(const mis_expression *node, mis_enclosure_memo *memo)
{
    if (memo != NULL) {
        memo->pass++;
    }
    return (mis_pass_node){node, memo, memo != NULL ? memo->program->outputs[0] : 0};
}

/* Where the variables lie: in a box, or else in spans. */
typedef struct {
    const mis_interval *box;
    const mis_span *spans;
    bool outward;
} domain;

/* By an ulp or two, but not past the range of a function. */
static mis_span round_outward(mis_operation operation, const mis_span *a)
{
    const mis_span line = mis_span_of(-INFINITY, INFINITY);
    const mis_span range = mis_span_apply(operation, &line, &line);
    const mis_span factor = mis_span_of(1 - DBL_EPSILON, 1 + DBL_EPSILON);
    const mis_span wider = mis_span_apply(MIS_OP_MULTIPLY, a, &factor);
    return (mis_span){mis_wide_max(wider.lower, range.lower),
                      mis_wide_min(wider.upper, range.upper), a->undefined};
}

static mis_span enclose(mis_pass_node at, const domain *over);

static mis_span enclose_rows(const mis_expression *node, const domain *over)
{
    const mis_row_sum *rows = node->rows;
    mis_span axes[MIS_ROW_AXES];
    mis_span *next = axes;
    for (const mis_expression *link = node->a; link != NULL; link = link->b) {
        *next++ = enclose(mis_pass_node_of(link->a, NULL), over);
    }
    const domain in_row = {.spans = axes, .outward = over->outward};
    mis_span sum = mis_span_of(0, 0);
    for (size_t row = 0; row < rows->row_count; row++) {
        for (size_t k = 0; k < rows->column_count; k++) {
            next[k] = mis_span_of(rows->columns[k][row], rows->columns[k][row]);
        }
        const mis_span weight = mis_span_of(rows->weights[row], rows->weights[row]);
        mis_span term = enclose(mis_pass_node_of(rows->body, NULL), &in_row);
        term = mis_span_apply(MIS_OP_MULTIPLY, &term, &weight);
        sum = mis_span_apply(MIS_OP_ADD, &sum, &term);
    }
    return sum;
}

static mis_span enclose(mis_pass_node at, const domain *over)
{
    const mis_expression *node = at.node;
    if (node->operation == MIS_OP_CONSTANT) {
        const mis_wide value = node->constant.value;
        return (mis_span){value, value, isnan(value.mantissa)};
    }
    if (node->operation == MIS_OP_VARIABLE) {
        const size_t axis = node->first_axis;
        return over->box != NULL ? mis_span_of(over->box[axis].lower, over->box[axis].upper)
                                 : over->spans[axis];
    }
    mis_enclosure_cell *cell = at.memo != NULL ? &at.memo->cells[at.index] : NULL;
    if (cell != NULL && cell->span_pass == at.memo->pass) {
        return cell->span;
    }
    mis_span result = node->rows != NULL ? enclose_rows(node, over)
                                         : enclose(mis_pass_node_operand(at, false), over);
    if (node->rows == NULL && (node->operation != MIS_OP_MULTIPLY || !mis_span_is_zero(&result))) {
        const mis_span b =
            node->b != NULL ? enclose(mis_pass_node_operand(at, true), over) : result;
        result = mis_span_apply(node->operation, &result, &b);
    }
    if (over->outward && !node->stepped &&
        (node->operation == MIS_OP_ADD || mis_operation_is_smooth(node->operation))) {
        result = round_outward(node->operation, &result);
    }
    if (cell != NULL) {
        cell->span_pass = at.memo->pass;
        cell->span = result;
    }
    return result;
}

mis_span mis_enclose_at(mis_pass_node at, const mis_interval *box)
{
    return enclose(at, &(domain){.box = box});
}

mis_span mis_enclose(const mis_expression *node, const mis_interval *box)
{
    return enclose(mis_pass_node_of(node, NULL), &(domain){.box = box});
}

mis_span mis_enclose_outward(const mis_expression *node, const mis_interval *box)
{
    return enclose(mis_pass_node_of(node, NULL), &(domain){.box = box, .outward = true});
}

mis_span mis_enclose_spans(const mis_expression *node, const mis_span *variables)
{
    return enclose(mis_pass_node_of(node, NULL), &(domain){.spans = variables});
}
