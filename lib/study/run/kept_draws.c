#include "study/run/kept_draws.h"

typedef struct {
    double log_unit;
    uint64_t anchored;
} heading;

double mis_kept_draws_size(const mis_problem *problem, size_t draws, mis_run_keep keep)
{
    const double terms = (double)draws * (double)problem->blocks;
    const double per_term[] = {[MIS_KEEP_ESTIMATES] = 0,
                               [MIS_KEEP_TERMS] = 1,
                               [MIS_KEEP_SAMPLES] = 2 + (double)problem->dimension};
    return sizeof(double) * (1 + terms * per_term[keep]);
}

void mis_kept_draws_write(const mis_draws *draws, mis_run_keep keep, mis_buffer *record)
{
    const size_t total = draws->replicate_count * draws->term_count;
    const mis_points *points = &draws->points;
    const heading head = {draws->unit.log_abs, points->anchored != NULL};
    mis_buffer_append(record, &head, sizeof head);
    mis_buffer_append(record, draws->estimates, draws->replicate_count * sizeof(double));
    if (keep >= MIS_KEEP_TERMS) {
        mis_buffer_append(record, draws->terms, total * sizeof(double));
    }
    if (keep < MIS_KEEP_SAMPLES) {
        return;
    }
    mis_buffer_append(record, draws->proposal, total * sizeof(size_t));
    for (size_t axis = 0; axis < points->dimension; axis++) {
        mis_buffer_append(record, points->x + axis * points->stride, total * sizeof(double));
    }
    for (size_t axis = 0; points->anchored != NULL && axis < points->dimension; axis++) {
        mis_buffer_append(record, points->anchored + axis * points->stride,
                          total * sizeof(mis_anchored));
    }
}

/* A copy, because a record's bytes need not be aligned. */
static void *take_array(mis_arena *arena, mis_reader *record, size_t count, size_t size)
{
    void *items = mis_arena_allocate(arena, count, size);
    if (items != NULL) {
        mis_reader_take(record, items, count * size);
    }
    return items;
}

mis_status mis_kept_draws_deliver(const mis_problem *problem, size_t block_size,
                                  uint64_t first_replicate, size_t count, mis_reader *record,
                                  mis_run_sink *sink, mis_error *error)
{
    mis_arena arena = {0};
    heading head;
    mis_reader_take(record, &head, sizeof head);
    mis_draws draws = {.replicate_count = count,
                       .term_count = block_size * problem->blocks,
                       .unit = mis_number_from_log(head.log_unit),
                       .estimates = take_array(&arena, record, count, sizeof(double))};
    const size_t total = count * draws.term_count;
    if (sink->keep >= MIS_KEEP_TERMS) {
        draws.terms = take_array(&arena, record, total, sizeof(double));
    }
    if (sink->keep == MIS_KEEP_SAMPLES) {
        const size_t coordinates = total * problem->dimension;
        draws.proposal = take_array(&arena, record, total, sizeof(size_t));
        draws.points = (mis_points){total, problem->dimension, total, NULL, NULL};
        draws.points.x = take_array(&arena, record, coordinates, sizeof(double));
        if (head.anchored) {
            draws.points.anchored = take_array(&arena, record, coordinates, sizeof(mis_anchored));
        }
    }
    mis_status status = arena.failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
    if (status == MIS_OK && !record->failed &&
        sink->take != NULL) { /* the job reports a short record */
        status = sink->take(sink, first_replicate, &draws, error);
    }
    mis_arena_clear(&arena);
    return status;
}
