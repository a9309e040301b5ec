/* The continuous coordinates as a whole: where descents start, and what their result proves. */
#include "study/optimise/search.h"
#include "study/optimise/structure.h"

#include <gsl/gsl_qrng.h>
#include <math.h>
#include <stdlib.h>

enum {
    SCAN_POINTS = 64, /* for each real parameter */
    LEAST_SCAN_POINTS = 16,
    MOST_STARTS = 6,
    ALL_FACES = 5, /* up to so many techniques, every set of them is tried */
    TIDY_DIGITS = 7
};

/* A start near a vertex of the shares gives its technique this much. */
static const double LEADING_SHARE = 0.9;

/* A smaller share is tried as 0, and a shorter number is taken if it loses less than this. */
static const double TRIFLING_SHARE = 1e-5;
static const double TRIFLING_LOSS = 1e-10;

/* The step of the differences, and the relative gain that a certificate may leave open. */
static const double DIFFERENCE_STEP = 1e-4;
static const double CERTIFIED_GAP = 1e-5;

typedef struct {
    double places[MIS_MOST_RANGES];
    mis_number score;
    size_t number;
} scan_point;

static int compare_points(const void *first, const void *second)
{
    const scan_point *a = first;
    const scan_point *b = second;
    const int32_t order = mis_number_compare(a->score, b->score);
    return order != 0 ? order : (a->number > b->number) - (a->number < b->number);
}

static void place_choice(const mis_choice_space *space, const double *places, mis_choice *choice)
{
    for (size_t k = 0; k < space->range_count; k++) {
        if (!space->ranges[k].whole) {
            choice->parameters[k] = mis_range_value(&space->ranges[k], *places++);
        }
    }
}

/* The two extreme corners, and then Sobol's points, which along one range are a regular grid. */
static mis_status scan(mis_choice_search *search, mis_choice *trial, size_t count,
                       scan_point *points, mis_error *error)
{
    const size_t dimension = mis_choice_real_count(search->space);
    gsl_qrng sobol = {gsl_qrng_sobol, (unsigned)dimension,
                      gsl_qrng_sobol->state_size((unsigned)dimension), NULL};
    sobol.state = mis_arena_allocate(&search->arena, 1, sobol.state_size);
    if (sobol.state == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    gsl_qrng_init(&sobol);
    for (size_t n = 0; n < count; n++) {
        for (size_t k = 0; k < dimension; k++) {
            points[n].places[k] = n == 1;
        }
        if (n > 1) {
            gsl_qrng_get(&sobol, points[n].places);
        }
        place_choice(search->space, points[n].places, trial);
        MIS_TRY(mis_objective_score(&search->objective, trial, error));
        points[n].score = trial->score;
        points[n].number = n;
    }
    qsort(points, count, sizeof *points, compare_points);
    return MIS_OK;
}

/* Whether none of the better points, which come before it, is a neighbour. */
static bool is_local_best(const scan_point *points, size_t n, size_t dimension, double spacing)
{
    for (size_t other = 0; other < n; other++) {
        double distance = 0;
        for (size_t k = 0; k < dimension; k++) {
            distance = fmax(distance, fabs(points[n].places[k] - points[other].places[k]));
        }
        if (distance < spacing) {
            return false;
        }
    }
    return mis_number_log(points[n].score) < INFINITY;
}

static mis_status explore_ranges(mis_choice_search *search, const mis_choice *origin,
                                 mis_choice *best, mis_error *error)
{
    const size_t dimension = mis_choice_real_count(search->space);
    size_t each = SCAN_POINTS;
    while (each > LEAST_SCAN_POINTS && (double)(8 * each * dimension) > search->budget) {
        each /= 2;
    }
    const size_t count = each * dimension + 1;
    const double spacing =
        (dimension == 1 ? 1.5 : 1.2) * pow((double)count, -1 / (double)dimension);
    mis_choice trial;
    MIS_TRY(mis_choice_clone(search, origin, &trial, error));
    mis_arena arena = {0};
    scan_point *points = MIS_NEW(&arena, scan_point, count);
    mis_status status =
        points != NULL ? scan(search, &trial, count, points, error) : MIS_FAIL_MEMORY(error);
    for (size_t n = 0, starts = 0; status == MIS_OK && n < count && starts < MOST_STARTS; n++) {
        if (is_local_best(points, n, dimension, spacing)) {
            mis_choice_copy(search->space, origin, &trial);
            place_choice(search->space, points[n].places, &trial);
            status = mis_choice_descend_roughly(search, &trial, error);
            mis_choice_keep_better(search, &trial, best);
            starts += search->objective.work < search->budget ? 1 : MOST_STARTS;
        }
    }
    mis_arena_clear(&arena);
    return status;
}

/* Equal shares for the techniques whose bits are set. */
static void set_face(size_t count, uint32_t face, mis_choice *choice)
{
    for (size_t k = 0; k < count; k++) {
        choice->shares[k] = (face >> k & 1) != 0 ? 1.0 / __builtin_popcount(face) : 0;
    }
}

/* To drop a technique changes the others' weights and the cost at a stroke, so a descent that
 * keeps every share positive cannot find out whether it pays. */
static mis_status explore_shares(mis_choice_search *search, mis_choice *best, mis_error *error)
{
    const mis_choice_space *space = search->space;
    const size_t count = space->given->technique_count;
    mis_choice trial;
    MIS_TRY(mis_choice_clone(search, best, &trial, error));
    for (uint32_t face = 1; count <= ALL_FACES && face < 1U << count; face++) {
        mis_choice_copy(space, best, &trial);
        set_face(count, face, &trial);
        MIS_TRY(mis_choice_descend_roughly(search, &trial, error));
        mis_choice_keep_better(search, &trial, best);
    }
    for (size_t k = 0; k < count && search->objective.work < search->budget; k++) {
        mis_choice_copy(space, best, &trial);
        for (size_t other = 0; other < count; other++) {
            trial.shares[other] = 1 / (double)count;
        }
        mis_choice_set_share(space, &trial, k, LEADING_SHARE);
        MIS_TRY(count <= ALL_FACES ? mis_choice_descend_roughly(search, &trial, error) : MIS_OK);
        if (count > ALL_FACES) {
            mis_choice_set_share(space, &trial, k, 1);
            MIS_TRY(mis_objective_score(&search->objective, &trial, error));
        }
        mis_choice_keep_better(search, &trial, best);
    }
    for (size_t k = 0, tried = 0; count > ALL_FACES && tried < count;
         k = (k + 1) % count, tried++) {
        if (best->shares[k] > 0 && best->shares[k] < 1) {
            mis_choice_copy(space, best, &trial);
            mis_choice_set_share(space, &trial, k, 0);
            MIS_TRY(search->objective.work < search->budget
                        ? mis_choice_descend_roughly(search, &trial, error)
                        : mis_objective_score(&search->objective, &trial, error));
            tried = mis_choice_keep_better(search, &trial, best) ? 0 : tried;
        }
    }
    return MIS_OK;
}

mis_status mis_choice_explore(mis_choice_search *search, mis_choice *choice, mis_error *error)
{
    const mis_choice_space *space = search->space;
    const size_t count = space->shares ? space->given->technique_count : 0;
    const bool ranges = mis_choice_real_count(space) > 0;
    mis_choice even;
    MIS_TRY(mis_choice_clone(search, choice, &even, error));
    for (size_t k = 0; k < count; k++) {
        even.shares[k] = 1 / (double)count;
    }
    if (search->convex && !ranges) {
        mis_choice_copy(space, &even, choice);
        return mis_choice_descend_roughly(search, choice, error);
    }
    MIS_TRY(mis_choice_descend_roughly(search, choice, error));
    MIS_TRY(ranges ? explore_ranges(search, &even, choice, error)
                   : mis_choice_descend_roughly(search, &even, error));
    if (!ranges) {
        mis_choice_keep_better(search, &even, choice);
    }
    return count > 1 && !search->convex ? explore_shares(search, choice, error) : MIS_OK;
}

static mis_status take_if_as_good(mis_choice_search *search, mis_choice *trial, mis_number least,
                                  mis_choice *choice, mis_error *error)
{
    MIS_TRY(mis_objective_score(&search->objective, trial, error));
    const mis_number loss = mis_number_scale(mis_number_abs(least), TRIFLING_LOSS);
    if (mis_choice_is_scored(trial) &&
        mis_number_compare(trial->score, mis_number_add(least, loss)) <= 0) {
        mis_choice_copy(search->space, trial, choice);
    }
    mis_choice_copy(search->space, choice, trial);
    return MIS_OK;
}

static void round_shares(const mis_choice_space *space, mis_choice *choice)
{
    const double scale = pow(10, TIDY_DIGITS - 1);
    double sum = 0;
    for (size_t k = 0; k < space->given->technique_count; k++) {
        sum += choice->shares[k] = round(choice->shares[k] * scale);
    }
    for (size_t k = 0; k < space->given->technique_count; k++) {
        choice->shares[k] /= sum;
    }
}

mis_status mis_choice_tidy(mis_choice_search *search, mis_choice *choice, mis_error *error)
{
    const mis_choice_space *space = search->space;
    const mis_number least = choice->score;
    mis_choice trial;
    MIS_TRY(mis_choice_clone(search, choice, &trial, error));
    for (size_t k = 0; space->shares && k < space->given->technique_count; k++) {
        if (choice->shares[k] > 0 && choice->shares[k] < TRIFLING_SHARE) {
            mis_choice_set_share(space, &trial, k, 0);
            MIS_TRY(take_if_as_good(search, &trial, least, choice, error));
        }
    }
    if (space->shares) {
        round_shares(space, &trial);
        MIS_TRY(take_if_as_good(search, &trial, least, choice, error));
    }
    for (size_t k = 0; k < space->range_count; k++) {
        const mis_parameter_range *range = &space->ranges[k];
        const double size =
            range->logarithmic ? choice->parameters[k] : fmin(range->high - range->low, 1e300);
        const double scale = pow(10, TIDY_DIGITS - 1 - floor(log10(size)));
        trial.parameters[k] =
            fmin(fmax(round(choice->parameters[k] * scale) / scale + 0.0, range->low), range->high);
        MIS_TRY(range->whole ? MIS_OK : take_if_as_good(search, &trial, least, choice, error));
        trial.parameters[k] = choice->parameters[k];
    }
    return MIS_OK;
}

/* The derivative of the score, over its size, along the line from the shares to a vertex. The
 * differences are one-sided, of second order, and shrink with a share that is small. */
static mis_status slope_towards(mis_choice_search *search, const mis_choice *choice, size_t k,
                                mis_choice *trial, double *slope, mis_error *error)
{
    const double share = choice->shares[k];
    const double step = DIFFERENCE_STEP * (share > TRIFLING_SHARE ? fmax(share, 0.01) : 0.01);
    double rises[2];
    for (size_t n = 0; n < 2; n++) {
        mis_choice_copy(search->space, choice, trial);
        mis_choice_set_share(search->space, trial, k, share + (double)(n + 1) * step * (1 - share));
        MIS_TRY(mis_objective_score(&search->objective, trial, error));
        rises[n] = mis_number_ratio(mis_number_subtract(trial->score, choice->score),
                                    mis_number_abs(choice->score));
    }
    *slope = (4 * rises[0] - rises[1]) / (2 * step);
    return MIS_OK;
}

/* A convex function lies above its tangent plane, which is lowest at a vertex. So no shares gain
 * more than the steepest of these slopes. Nor can they if the score is zero and cannot be less. */
mis_status mis_choice_certify(mis_choice_search *search, const mis_choice *choice, bool *certified,
                              mis_error *error)
{
    mis_choice trial;
    MIS_TRY(mis_choice_clone(search, choice, &trial, error));
    const size_t count = search->space->given->technique_count;
    MIS_TRY(mis_objective_score(&search->objective, &trial, error));
    const bool vanishes = mis_objective_is_floored(search->space) &&
                          mis_number_compare(choice->score, search->objective.value.error) <= 0;
    *certified = mis_choice_is_scored(choice);
    for (size_t k = 0; *certified && !vanishes && k < count; k++) {
        double slope = 0;
        MIS_TRY(slope_towards(search, choice, k, &trial, &slope, error));
        *certified = slope >= -CERTIFIED_GAP; /* which NaN is not */
    }
    return MIS_OK;
}
