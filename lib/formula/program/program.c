#include "formula/program/program.h"

#include "formula/algebra/node_map.h"
#include "formula/algebra/row_sum.h"
#include "formula/program/code.h"

typedef struct {
    mis_node_map seen;
    mis_instruction *instructions;
} lister;

/* After a failure, which the arena notes, the index means nothing. */
static uint32_t list(lister *work, const mis_expression *node)
{
    const size_t known = mis_node_map_find(&work->seen, node->key);
    if (known != SIZE_MAX || work->seen.arena->failed) {
        return (uint32_t)known;
    }
    const uint32_t a = node->a != NULL ? list(work, node->a) : (uint32_t)work->seen.count;
    const uint32_t b = node->b != NULL ? list(work, node->b) : a;
    const size_t index = work->seen.count;
    mis_instruction *grown = MIS_GROW(work->seen.arena, mis_instruction, work->instructions, index);
    if (grown != NULL && mis_node_map_add(&work->seen, node->key, index)) {
        const mis_expression *number =
            node->operation == MIS_OP_POWER && node->b != NULL ? node->b : node;
        const uint32_t axis = node->operation == MIS_OP_VARIABLE ? (uint32_t)node->first_axis : 0;
        grown[index] = (mis_instruction){node->operation, a, b, axis, number->constant.value, node};
        work->instructions = grown;
    }
    return (uint32_t)index;
}

static mis_program *list_all(mis_arena *arena, size_t count, const mis_expression *const *outputs)
{
    mis_arena scratch = {0};
    lister work = {.seen = {.arena = &scratch}};
    mis_program *program = MIS_NEW(arena, mis_program, 1);
    uint32_t *indices = MIS_NEW(arena, uint32_t, count);
    for (size_t k = 0; k < count && indices != NULL; k++) {
        indices[k] = list(&work, outputs[k]);
    }
    mis_instruction *kept = MIS_NEW(arena, mis_instruction, work.seen.count);
    const bool made = program != NULL && indices != NULL && kept != NULL && !scratch.failed;
    if (made) {
        *program = (mis_program){work.seen.count, kept, count, indices, NULL, 0};
        for (size_t k = 0; k < work.seen.count; k++) {
            kept[k] = work.instructions[k];
            const mis_row_sum *rows = kept[k].node->rows;
            program->row_work += rows != NULL ? rows->row_count * rows->program->count : 0;
        }
    }
    arena->failed |= !made;
    mis_arena_clear(&scratch);
    return made ? program : NULL;
}

const mis_program *mis_program_list(mis_arena *arena, size_t count,
                                    const mis_expression *const *outputs)
{
    return list_all(arena, count, outputs);
}

static const mis_program *compile(mis_arena *arena, size_t count,
                                  const mis_expression *const *outputs, bool plain)
{
    mis_program *program = list_all(arena, count, outputs);
    if (program != NULL) {
        program->code = mis_vector_code_make(arena, program, plain);
    }
    return program != NULL && program->code != NULL ? program : NULL;
}

const mis_program *mis_program_compile(mis_arena *arena, size_t count,
                                       const mis_expression *const *outputs)
{
    return compile(arena, count, outputs, false);
}

const mis_program *mis_program_compile_plain(mis_arena *arena, const mis_expression *body)
{
    return compile(arena, 1, &body, true);
}

void mis_instruction_arguments(const mis_instruction *list, const mis_instruction *sum,
                               uint32_t *arguments)
{
    const mis_instruction *link = &list[sum->a];
    for (size_t k = 0; k < sum->node->rows->argument_count; k++, link = &list[link->b]) {
        arguments[k] = link->a;
    }
}

size_t mis_program_find(const mis_program *program, const mis_expression *node)
{
    size_t k = 0;
    while (k < program->count && program->instructions[k].node->key != node->key) {
        k++;
    }
    return k;
}

const mis_program *mis_program_give(mis_arena *arena, const mis_program *program, size_t count,
                                    const mis_given *givens)
{
    mis_builder builder = {.arena = arena};
    const mis_expression **nodes =
        MIS_NEW(arena, const mis_expression *, program->count + program->output_count);
    if (nodes == NULL) {
        return NULL;
    }
    for (size_t k = 0; k < count; k++) {
        nodes[givens[k].instruction] = mis_build_variable(&builder, givens[k].axis);
    }
    for (size_t k = 0; k < program->count; k++) {
        const mis_instruction *at = &program->instructions[k];
        if (nodes[k] == NULL) {
            const bool same =
                at->node->a == NULL || (nodes[at->a] == program->instructions[at->a].node &&
                                        nodes[at->b] == program->instructions[at->b].node);
            nodes[k] =
                same ? at->node : mis_build_like(&builder, at->node, nodes[at->a], nodes[at->b]);
        }
    }
    const mis_expression **outputs = nodes + program->count;
    for (size_t k = 0; k < program->output_count; k++) {
        outputs[k] = nodes[program->outputs[k]];
    }
    return builder.status == MIS_OK ? mis_program_compile(arena, program->output_count, outputs)
                                    : NULL;
}
