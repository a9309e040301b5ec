#include "study/verify/source.h"

#include <stdlib.h>

typedef struct {
    mis_replicate_stream base;
    mis_engine *engine;
} engine_stream;

static mis_status draw_from_engine(mis_replicate_stream *stream, uint64_t batch, size_t count,
                                   mis_draws *draws, mis_error *error)
{
    return mis_engine_draw(((engine_stream *)stream)->engine, batch, count, draws, error);
}

static void close_engine(mis_replicate_stream *stream)
{
    mis_engine_free(((engine_stream *)stream)->engine);
    free(stream);
}

mis_status mis_replicate_stream_open(const mis_replicate_source *source, const mis_problem *problem,
                                     const mis_engine_options *options,
                                     mis_replicate_stream **stream, mis_error *error)
{
    *stream = NULL;
    if (source != NULL) {
        return source->open(source, problem, options, stream, error);
    }
    mis_engine *engine = NULL;
    MIS_TRY(mis_engine_create(problem, options, &engine, error));
    engine_stream *self = malloc(sizeof *self);
    if (self == NULL) {
        mis_engine_free(engine);
        return MIS_FAIL_MEMORY(error);
    }
    *self = (engine_stream){{draw_from_engine, close_engine}, engine};
    *stream = &self->base;
    return MIS_OK;
}

void mis_replicate_stream_close(mis_replicate_stream *stream)
{
    if (stream != NULL) {
        stream->close(stream);
    }
}
