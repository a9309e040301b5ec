#include "study/run/accumulator.h"

#include "base/number.h"
#include "base/vector.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

_Static_assert(sizeof(mis_spread) == 40, "checkpoints store it");

mis_accumulator *mis_accumulator_create(mis_arena *arena, size_t spread_count, double samples)
{
    mis_accumulator *accumulator = MIS_NEW(arena, mis_accumulator, 1);
    mis_spread *spreads = MIS_NEW(arena, mis_spread, spread_count);
    if (accumulator == NULL || spreads == NULL) {
        return NULL;
    }
    accumulator->spread_count = spread_count;
    accumulator->spreads = spreads;
    mis_pareto_start(&accumulator->tail, samples);
    return accumulator;
}

void mis_accumulator_write(mis_accumulator *accumulator, mis_buffer *record)
{
    mis_buffer_append(record, accumulator->spreads, accumulator->spread_count * sizeof(mis_spread));
    mis_pareto_write(&accumulator->tail, record);
}

void mis_accumulator_read(mis_accumulator *accumulator, mis_reader *record)
{
    for (size_t k = 0; k < accumulator->spread_count; k++) {
        mis_spread_read(&accumulator->spreads[k], record);
    }
    mis_pareto_read(&accumulator->tail, record);
}

void mis_accumulator_fingerprint(const mis_accumulator *accumulator, mis_buffer *numbers)
{
    for (size_t k = 0; k < accumulator->spread_count; k++) {
        const mis_spread *spread = &accumulator->spreads[k];
        const mis_number square =
            spread->count > 0 ? mis_spread_mse(spread, (mis_number){0}) : (mis_number){0};
        mis_number_write(mis_number_from_log(mis_number_log(square) / 2), numbers);
    }
    const mis_pareto *tail = &accumulator->tail;
    mis_number_write(mis_number_from_log(mis_vector_largest(tail->count, tail->logs)), numbers);
}

void mis_run_note(mis_run_result *result, const char *format, ...)
{
    char text[MIS_RUN_NOTE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    const size_t used = strlen(result->note);
    if (snprintf(result->note + used, sizeof result->note - used, "%s%s", used > 0 ? "; " : "",
                 text) >= (int)(sizeof result->note - used)) {
        result->note[used] = '\0'; /* half a clause could mislead */
    }
}

static void write_notes(const mis_accumulator *accumulator, const mis_run_facts *facts,
                        mis_run_result *result)
{
    if (facts->estimator == MIS_ESTIMATOR_I && facts->evidence[0] != '\0') {
        mis_run_note(result, "the estimates are divided by a heuristic Z (%s)", facts->evidence);
    }
    if (accumulator->truth_varies) {
        mis_run_note(result, "`redraw` changes the true value, so there is no mse");
    }
    if (result->ess == 0) {
        mis_run_note(result,
                     "every weight is zero, so the samples say nothing of the integral's size");
    } else if (result->undefined > 0) {
        mis_run_note(result,
                     "%" PRIu64 " replicates have no weight and so no estimate, and are left out",
                     result->undefined);
    }
    if (result->pareto_k > MIS_PARETO_UNRELIABLE) {
        mis_run_note(result, "Pareto k is above %.1f, so the mean and the variance are unreliable",
                     MIS_PARETO_UNRELIABLE);
    }
}

void mis_accumulator_conclude(mis_accumulator *accumulator, const mis_spread *spread,
                              const mis_run_facts *facts, uint64_t replicates,
                              double effective_size, mis_run_result *result)
{
    result->replicates = replicates;
    result->undefined = replicates - spread->count;
    result->has_mean = spread->count > 0;
    result->has_variance = spread->count > 1;
    result->has_mse = result->has_mean && facts->has_truth && !accumulator->truth_varies;
    result->mean = mis_spread_mean(spread);
    result->variance = result->has_variance ? mis_spread_variance(spread) : (mis_number){0};
    result->mse = result->has_mse ? mis_spread_mse(spread, facts->truth) : (mis_number){0};
    result->ess = effective_size / (double)replicates;
    result->pareto_k = mis_pareto_shape(&accumulator->tail);
    result->target_evaluations = accumulator->target_evaluations / (double)replicates;
    result->proposal_evaluations = accumulator->proposal_evaluations / (double)replicates;
    write_notes(accumulator, facts, result);
}
