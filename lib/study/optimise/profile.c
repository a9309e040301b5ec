/* The objective about the best choice, for the report's figures. A row of "profiles" has what is
 * `over`, the `series`, x, the objective, and whether that is the best choice itself. */
#include "study/optimise/search.h"

#include <math.h>

enum {
    POINTS_ON_A_LINE = 61,
    POINTS_IN_SPACE = 21, /* where a problem takes longer to solve */
    MOST_CURVES = 6,
    MOST_EXCHANGES = 300
};

typedef struct {
    mis_choice_search *search;
    const mis_choice *best;
    mis_choice trial;
    size_t points;
    mis_rows *rows;
    const char *over;
    const char *series;
    size_t index; /* of the range or the technique */
    mis_error *error;
} profile;

/* Sets the trial to x along a profile, and returns the x that it took. */
typedef double profile_setter(profile *self, double x);

static mis_status add_point(profile *self, double x, bool best)
{
    mis_objective *objective = &self->search->objective;
    MIS_TRY(mis_objective_score(objective, &self->trial, self->error));
    mis_rows_count(self->rows, objective->g);
    mis_rows_text(self->rows, self->over);
    mis_rows_text(self->rows, self->series);
    mis_rows_double(self->rows, x);
    mis_rows_value(self->rows, &objective->value);
    mis_rows_count(self->rows, best);
    return MIS_OK;
}

/* Over the range, with the best choice in its place. */
static mis_status add_curve(profile *self, const mis_parameter_range *range, double best,
                            profile_setter *set)
{
    const mis_choice_space *space = self->search->space;
    double last = -INFINITY;
    for (size_t n = 0; n < self->points; n++) {
        const double x = mis_range_value(range, (double)n / (double)(self->points - 1));
        mis_choice_copy(space, self->best, &self->trial);
        if (last < best && best <= x) {
            MIS_TRY(add_point(self, best, true));
        }
        if (x > last && x != best) {
            MIS_TRY(add_point(self, set(self, x), false));
        }
        last = x;
    }
    return MIS_OK;
}

static double set_parameter(profile *self, double x)
{
    return self->trial.parameters[self->index] = x;
}

static double set_share(profile *self, double x)
{
    mis_choice_set_share(self->search->space, &self->trial, self->index, x);
    return x;
}

/* The others keep one sample each, and have the rest in about their proportions. */
static double set_samples(profile *self, double x)
{
    const mis_problem *given = self->search->space->given;
    const size_t others = given->technique_count - 1;
    const double spare = (double)(given->proposal_count - others) - x;
    const double total = (double)(given->proposal_count - self->best->samples[self->index]);
    double passed = 0;
    for (size_t k = 0; k <= others; k++) {
        const double before = round(spare * passed / total);
        passed += k != self->index ? (double)self->best->samples[k] : 0;
        self->trial.samples[k] =
            (size_t)(k != self->index ? 1 + round(spare * passed / total) - before : x);
    }
    return x;
}

static mis_status add_techniques(profile *self, bool shares)
{
    const mis_problem *given = self->search->space->given;
    const size_t count = given->technique_count;
    const mis_parameter_range range =
        shares ? (mis_parameter_range){.low = 0, .high = 1}
               : (mis_parameter_range){
                     .low = 1, .high = (double)(given->proposal_count - count + 1), .whole = true};
    self->over = shares ? "shares" : "samples";
    for (size_t k = 0; count > 1 && k < (count == 2 ? 1 : mis_min(count, MOST_CURVES)); k++) {
        self->index = k;
        self->series = mis_arena_format(&self->search->arena, "technique %zu", k + 1);
        MIS_TRY(shares ? add_curve(self, &range, self->best->shares[k], set_share)
                       : add_curve(self, &range, (double)self->best->samples[k], set_samples));
    }
    return MIS_OK;
}

static mis_status add_exchanges(profile *self)
{
    const mis_choice_space *space = self->search->space;
    const size_t count = mis_choice_move_count(space, MIS_AXIS_PARTITION);
    const size_t most = self->points == POINTS_IN_SPACE ? POINTS_IN_SPACE : MOST_EXCHANGES;
    self->over = self->series = "partition";
    mis_choice_copy(space, self->best, &self->trial);
    MIS_TRY(add_point(self, 0, true));
    for (size_t move = 0, made = 0; move < count && made < most; move++) {
        if (mis_choice_move(space, MIS_AXIS_PARTITION, move, &self->trial)) {
            MIS_TRY(add_point(self, (double)++made, false));
            mis_choice_copy(space, self->best, &self->trial);
        }
    }
    return MIS_OK;
}

mis_status mis_choice_profiles(mis_choice_search *search, const mis_choice *best, mis_result *part,
                               mis_error *error)
{
    const mis_choice_space *space = search->space;
    profile self = {.search = search,
                    .best = best,
                    .points = space->given->dimension == 1 ? POINTS_ON_A_LINE : POINTS_IN_SPACE,
                    .rows =
                        mis_result_table(part, "profiles", "function over series x objective best"),
                    .error = error};
    MIS_TRY(mis_choice_clone(search, best, &self.trial, error));
    for (size_t k = 0; k < space->range_count; k++) {
        const mis_parameter_range *range = &space->ranges[k];
        self.index = k;
        self.over = range->whole ? "whole" : range->logarithmic ? "logarithmic" : "real";
        self.series = range->name;
        MIS_TRY(add_curve(&self, range, best->parameters[k], set_parameter));
    }
    MIS_TRY(space->shares ? add_techniques(&self, true) : MIS_OK);
    MIS_TRY(space->samples ? add_techniques(&self, false) : MIS_OK);
    return space->partition ? add_exchanges(&self) : MIS_OK;
}
