#include "study/sweep/root.h"

#include "base/context.h"

#include <float.h>
#include <gsl/gsl_roots.h>
#include <math.h>

enum {
    MOST_STEPS = 400,  /* of Brent's method, which at a jump is slower than bisection */
    LONGEST_SCAN = 16, /* whole numbers that are tried in turn; a longer range is halved */
    ZOOM = 1024
};

/* The width at which a bracket is narrow enough, as a share of its first. */
static const double precision = 1e-12;

/* The height of an infinite value: that of about 1e4000. */
static const double highest = 1e4;

typedef struct {
    const mis_level_function *function;
    double ends[2];
    mis_compared at_ends[2];
    mis_number unit;
    mis_passage *passage; /* the last point tried, or the first that had no value */
    bool lost;            /* some point had none */
} search;

static mis_number gap_of(const search *self, const mis_value *value)
{
    return value->status == MIS_INFINITE
               ? (mis_number){INFINITY, value->number.sign < 0 ? -1 : 1}
               : mis_number_subtract(value->number, mis_number_from_double(self->function->level));
}

static mis_level_side visit(search *self, double x)
{
    mis_passage *passage = self->passage;
    if (self->lost || x == passage->x) {
        return mis_value_side(&passage->at.value, self->function->level);
    }
    passage->x = fmin(fmax(x, self->ends[0]), self->ends[1]);
    passage->at = x <= self->ends[0]   ? self->at_ends[0]
                  : x >= self->ends[1] ? self->at_ends[1]
                                       : self->function->evaluate(self->function, x);
    self->lost = passage->at.value.status == MIS_UNDECIDED;
    return mis_value_side(&passage->at.value, self->function->level);
}

/* asinh((f - level)/unit) has the roots of f - level, and fits a double whatever f is. It is 0 once
 * the search is lost, which ends it. */
static double height(const search *self)
{
    const mis_number gap = gap_of(self, &self->passage->at.value);
    const double ratio = self->lost ? 0 : mis_number_ratio(gap, self->unit);
    return isfinite(ratio) ? asinh(ratio)
                           : gap.sign * fmin(M_LN2 + gap.log_abs - self->unit.log_abs, highest);
}

static double height_at(double x, void *self)
{
    visit(self, x);
    return height(self);
}

static void scan(search *self, mis_level_side past)
{
    double low = self->ends[0];
    double high = self->ends[1];
    while (!self->lost && high - low > 1 && low + 1 > low) {
        const double x = high - low > LONGEST_SCAN ? floor(low + (high - low) / 2) : low + 1;
        *(visit(self, x) == past ? &high : &low) = x;
    }
    visit(self, high);
}

/* Widens x - error to x + error until its ends are on either side of the level. Gives the change of
 * height across it. */
static double enclose(search *self, double x, const mis_level_side sides[2], double *error)
{
    while (true) {
        const mis_level_side before = visit(self, x - *error);
        const double first = height(self);
        const mis_level_side after = visit(self, x + *error);
        if (self->lost || (before == sides[0] && after == sides[1])) {
            return fabs(height(self) - first);
        }
        *error *= 8;
    }
}

/* Brent's method narrows any change of sign. It is a root if the change across it shrinks with the
 * bracket: at a jump it stays, and at a pole it grows. A value that is level over a stretch is a
 * root too, whose error is the stretch. */
static mis_status refine(search *self, const mis_level_side sides[2], mis_error *error)
{
    gsl_root_fsolver *solver = gsl_root_fsolver_alloc(gsl_root_fsolver_brent);
    if (solver == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    const double *ends = self->ends;
    const double width = fmax(precision * ends[1] - precision * ends[0],
                              8 * DBL_EPSILON * fmax(fabs(ends[0]), fabs(ends[1])) + DBL_MIN);
    gsl_function function = {height_at, self};
    gsl_root_fsolver_set(solver, &function, ends[0], ends[1]);
    for (size_t step = 0;
         step < MOST_STEPS && !self->lost &&
         gsl_root_fsolver_x_upper(solver) - gsl_root_fsolver_x_lower(solver) > width;
         step++) {
        gsl_root_fsolver_iterate(solver);
    }
    const double x = gsl_root_fsolver_root(solver);
    gsl_root_fsolver_free(solver);

    const bool level = visit(self, x) == MIS_SIDE_LEVEL && fabs(height(self)) < 1;
    mis_passage found = *self->passage;
    found.error = width;
    const double near = enclose(self, x, sides, &found.error);
    double wider = ZOOM * found.error;
    if (!level && near >= enclose(self, x, sides, &wider) / 2) {
        found.kind = MIS_PASSAGE_JUMP;
    }
    *self->passage = self->lost ? *self->passage : found;
    return MIS_OK;
}

mis_status mis_passage_find(const mis_level_function *function, double low, double high,
                            mis_passage *passage, mis_error *error)
{
    search self = {function, {low, high}, .unit = {INFINITY, 1}, .passage = passage};
    mis_level_side sides[2];
    *passage = (mis_passage){MIS_PASSAGE_ROOT, .x = NAN};
    for (size_t end = 0; end < 2; end++) {
        self.at_ends[end] = function->evaluate(function, self.ends[end]);
        sides[end] = visit(&self, self.ends[end]);
        self.unit.log_abs = fmin(self.unit.log_abs, gap_of(&self, &passage->at.value).log_abs);
    }
    self.unit.log_abs = isfinite(self.unit.log_abs) ? self.unit.log_abs : 0;
    if (!self.lost &&
        (sides[0] == sides[1] || sides[0] == MIS_SIDE_LEVEL || sides[1] == MIS_SIDE_LEVEL)) {
        self.lost = true;
        passage->at = (mis_compared){.value.reason =
                                         "the value changes with the last digit of the parameter"};
    }
    if (!self.lost && function->whole) {
        scan(&self, sides[1]);
    } else if (!self.lost) {
        MIS_TRY(refine(&self, sides, error));
    }
    if (self.lost) {
        passage->kind = passage->at.undefined ? MIS_PASSAGE_JUMP : MIS_PASSAGE_UNDECIDED;
    }
    return mis_cancel_check(error);
}
