/* Where a verification gets its replicates. The engine is one source; tests supply others, with
 * faults planted in them. */
#ifndef MIS_STUDY_VERIFY_SOURCE_H
#define MIS_STUDY_VERIFY_SOURCE_H

#include "engine/engine.h"

/* A kind of stream embeds this as its first member. `draw` keeps mis_engine_draw's contract. */
typedef struct mis_replicate_stream mis_replicate_stream;
struct mis_replicate_stream {
    mis_status (*draw)(mis_replicate_stream *stream, uint64_t batch, size_t count, mis_draws *draws,
                       mis_error *error);
    void (*close)(mis_replicate_stream *stream);
};

/* Several threads may open streams at once. */
typedef struct mis_replicate_source mis_replicate_source;
struct mis_replicate_source {
    mis_status (*open)(const mis_replicate_source *source, const mis_problem *problem,
                       const mis_engine_options *options, mis_replicate_stream **stream,
                       mis_error *error);
};

/* A null source is the engine. */
mis_status mis_replicate_stream_open(const mis_replicate_source *source, const mis_problem *problem,
                                     const mis_engine_options *options,
                                     mis_replicate_stream **stream, mis_error *error);

/* Accepts null. */
void mis_replicate_stream_close(mis_replicate_stream *stream);

#endif
