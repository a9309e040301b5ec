/* The set against densities written out in long double. */
#include "engine/proposal_set.h"
#include "base/kernel/kernel.h"
#include "support/problem.h"
#include "support/suite.h"

#include <gsl/gsl_cdf.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    POINTS = 45,
    AXES = 5,
    POOL = 60
};

typedef struct {
    const char *formula; /* of proposal i, whose location is L and whose scale is S in each axis */
    size_t dimension;
    double degrees;     /* 0 for a normal */
    double correlation; /* between the first two axes */
    bool product;
    bool packs;
} model;

static const model models[] = {
    {"normal(L, S)", 1, 0, 0, false, true},
    {"student_t(3, L, S)", 1, 3, 0, false, true},
    {"student_t(2000, L, S)", 1, 2000, 0, false, true},
    {"iid(normal(L, S), 2)", 2, 0, 0, true, true},
    {"iid(normal(L, S), 5)", 5, 0, 0, true, true},
    {"iid(student_t(4.5, L, S), 3)", 3, 4.5, 0, true, true},
    {"iid(student_t(5, L, S), 4)", 4, 5, 0, true, true},
    {"student_t(63, L, S)", 1, 63, 0, false, true},
    {"multi_normal([L, L], [[S^2, S^2/2], [S^2/2, S^2]])", 2, 0, 0.5, false, true},
    {"multi_normal([L, L, L], [[S^2, -S^2/2, 0], [-S^2/2, S^2, 0], [0, 0, S^2]])", 3, 0, -0.5,
     false, true},
    {"multi_student_t(5, [L, L], [[S^2, 0], [0, S^2]])", 2, 5, 0, false, true},
    {"multi_student_t(7, [L, L, L], [[S^2, S^2/2, 0], [S^2/2, S^2, 0], [0, 0, S^2]])", 3, 7, 0.5,
     false, true},
    {"0.5*normal(L, S) + 0.5*normal(L, S)", 1, 0, 0, false, false},
};

typedef struct {
    const model *model;
    double origin;
    size_t count;
    mis_arena arena;
    const mis_proposal_set *set;
    mis_sorter *sorter;
    mis_random random;
    double x[AXES * POINTS];
    mis_points points;
} fixture;

static long double log_student(long double degrees, long double axes, long double square)
{
    return lgammal((degrees + axes) / 2) - lgammal(degrees / 2) -
           axes / 2 * logl(degrees * acosl(-1)) - (degrees + axes) / 2 * log1pl(square / degrees);
}

static long double log_density(const fixture *f, size_t k, size_t n)
{
    const model *m = f->model;
    const long double scale = 1 + (long double)(k + 1) / 8;
    const long double rest = sqrtl(1 - (long double)m->correlation * m->correlation);
    long double z[AXES];
    long double square = 0;
    long double product = 0;
    for (size_t i = 0; i < m->dimension; i++) {
        z[i] = (f->x[i * POINTS + n] - (f->origin + (long double)(k + 1))) / scale;
        z[i] = i == 1 ? (z[1] - m->correlation * z[0]) / rest : z[i];
        square += z[i] * z[i];
        product += m->degrees > 0 ? log_student(m->degrees, 1, z[i] * z[i]) : 0;
    }
    const long double axes = (long double)m->dimension;
    const long double log_volume = axes * logl(scale) + logl(rest);
    if (m->degrees == 0) {
        return -square / 2 - axes / 2 * logl(2 * acosl(-1)) - log_volume;
    }
    return (m->product ? product : log_student(m->degrees, axes, square)) - log_volume;
}

static void check_mean(const fixture *f, const size_t *members, size_t count, size_t n, double got)
{
    long double logs[POOL];
    long double largest = -INFINITY;
    for (size_t t = 0; t < count; t++) {
        logs[t] = log_density(f, members != NULL ? members[t] : t, n);
        largest = fmaxl(largest, logs[t]);
    }
    long double sum = 0;
    for (size_t t = 0; t < count; t++) {
        sum += expl(logs[t] - largest);
    }
    const double expected = (double)(largest + logl(sum / (long double)count));
    if (got != expected && !(fabs(got - expected) <= 4e-15 * (1 + fabs(expected)))) {
        ck_abort_msg("%s, %zu of %zu from %g, at %g: %.17g, not %.17g", f->model->formula, count,
                     f->count, f->origin, f->x[n], got, expected);
    }
}

static void set_up(fixture *f)
{
    char formula[400] = "";
    for (const char *c = f->model->formula; *c != '\0'; c++) {
        const char letter[] = {*c, '\0'};
        const size_t used = strlen(formula);
        snprintf(formula + used, sizeof formula - used, "%s",
                 *c == 'L'   ? "(o + i)"
                 : *c == 'S' ? "(1 + i/8)"
                             : letter);
    }
    const mis_problem *problem = mis_test_problem(
        "params: {o: %.17g}\nintegrand: 1\nproposals: [{density: '%s', count: %zu}]", f->origin,
        formula, f->count);
    ASSERT_OK(mis_proposal_set_create(&f->arena, f->count, problem->proposals, &f->set, &error));
    ck_assert((f->set->packed != NULL) == f->model->packs);
    f->sorter = mis_sorter_create(&f->arena, f->set, POINTS);
    f->points = (mis_points){POINTS, f->model->dimension, POINTS, f->x, NULL};

    /* Among the proposals, where all of them underflow, and where the squares overflow. */
    static const double reach[] = {3, 3, 3, 3, 3, 20, 60, 400, 1e6, 1e80, 1e200};
    mis_random_init(&f->random, 1, f->count, "set", 0);
    for (size_t k = 0; k < MIS_COUNT(f->x); k++) {
        f->x[k] = f->origin + reach[k % POINTS % MIS_COUNT(reach)] * mis_random_normal(&f->random);
    }
}

static void check_spans(fixture *f, const size_t *pool, size_t longest, size_t sharing)
{
    size_t first[POINTS];
    size_t end[POINTS];
    double result[POINTS];
    for (size_t n = 0; n < POINTS; n++) {
        const size_t length = 1 + mis_random_below(&f->random, longest);
        end[n] =
            n % sharing == 0 ? longest + mis_random_below(&f->random, POOL - longest) : end[n - 1];
        first[n] = end[n] - length;
    }
    mis_proposal_set_weigh_spans(f->set, f->sorter, &(mis_members){pool, 0, first, end}, &f->points,
                                 result);
    for (size_t n = 0; n < POINTS; n++) {
        check_mean(f, pool + first[n], end[n] - first[n], n, result[n]);
    }
}

static void check_weighing(fixture *f)
{
    double result[POINTS];
    size_t pool[POOL];
    mis_random_indices(&f->random, f->count, POOL, pool);
    mis_proposal_set_weigh(f->set, NULL, f->count, &f->points, result);
    for (size_t n = 0; n < POINTS; n++) {
        check_mean(f, NULL, f->count, n, result[n]);
    }
    mis_proposal_set_weigh(f->set, pool, 7, &f->points, result);
    for (size_t n = 0; n < POINTS; n++) {
        check_mean(f, pool, 7, n, result[n]);
    }
    mis_proposal_set_weigh_own(f->set, f->sorter, pool, &f->points, result);
    for (size_t n = 0; n < POINTS; n++) {
        check_mean(f, pool + n, 1, n, result[n]);
    }
    check_spans(f, pool, 3, 1);
    check_spans(f, pool, 3, 5);
    check_spans(f, pool, 30, 20);
}

/* Each test has a process of its own, in which no kernel has been chosen yet. */
static bool use_kernel(size_t index)
{
    return mis_kernel_at(index) != NULL &&
           setenv("MISLAB_KERNEL", mis_kernel_at(index)->name, 1) == 0;
}

START_TEST(every_kernel_weighs_to_rounding)
{
    const size_t counts[] = {1, 3, 8, 21};
    for (size_t k = 0; k < 2 * MIS_COUNT(counts) && use_kernel((size_t)_i % 3); k++) {
        fixture f = {
            .model = models + _i / 3, .count = counts[k / 2], .origin = k % 2 == 0 ? -4 : 1e7};
        set_up(&f);
        check_weighing(&f);
        mis_arena_clear(&f.arena);
    }
}
END_TEST

START_TEST(a_point_does_not_depend_on_its_neighbours)
{
    fixture f = {.model = models + _i, .count = 21};
    set_up(&f);
    double together[POINTS];
    mis_proposal_set_weigh(f.set, NULL, f.count, &f.points, together);
    for (size_t n = 0; n < POINTS; n++) {
        const mis_points point = mis_points_range(&f.points, n, 1);
        double alone = 0;
        mis_proposal_set_weigh(f.set, NULL, f.count, &point, &alone);
        ck_assert(alone == together[n]);
    }
    mis_arena_clear(&f.arena);
}
END_TEST

static void check_moments(const mis_points *points, size_t parity, const double mean[3],
                          const double covariance[3][3])
{
    const double count = (double)points->count / 2;
    for (size_t i = 0; i < 3; i++) {
        for (size_t j = 0; j <= i; j++) {
            double sum = 0;
            for (size_t n = parity; n < points->count; n += 2) {
                sum += (points->x[i * points->stride + n] - mean[i]) *
                       (points->x[j * points->stride + n] - mean[j]);
            }
            const double error = sqrt(2 * covariance[i][i] * covariance[j][j] / count);
            ck_assert_double_eq_tol(sum / count, covariance[i][j], 6 * error);
        }
    }
}

START_TEST(packed_normals_are_drawn_with_their_covariances)
{
    enum {
        COUNT = 100002
    };
    static double x[3 * COUNT];
    static size_t proposal[COUNT];
    const mis_problem *problem = mis_test_problem(
        "integrand: 1\nproposals:\n"
        "- multi_normal([1, 2, 3], [[4, 1, -1], [1, 2, 0.5], [-1, 0.5, 3]])\n"
        "- {density: 'product(normal(-5, 1), normal(0, 3), normal(100, 0.5))', count: %d}",
        _i == 0 ? 1 : 12);
    mis_arena arena = {0};
    const mis_proposal_set *set = NULL;
    ASSERT_OK(
        mis_proposal_set_create(&arena, problem->proposal_count, problem->proposals, &set, &error));
    ck_assert(set->draws_packed);
    for (size_t n = 0; n < COUNT; n++) {
        proposal[n] = n % 2 * (set->count - 1);
    }
    mis_random random;
    mis_random_init(&random, 1, 0, "covariances", 0);
    mis_points points = {COUNT, 3, COUNT, x, NULL};
    mis_proposal_set_sample(set, mis_sorter_create(&arena, set, COUNT), proposal, &random, &points);
    check_moments(&points, 0, (const double[]){1, 2, 3},
                  (const double[3][3]){{4, 1, -1}, {1, 2, 0.5}, {-1, 0.5, 3}});
    check_moments(&points, 1, (const double[]){-5, 0, 100},
                  (const double[3][3]){{1, 0, 0}, {0, 9, 0}, {0, 0, 0.25}});
    mis_arena_clear(&arena);
}
END_TEST

/* The chance that both axes lie within r scales of the location: the square of one axis's chance
 * for a product, and in a disc, 1 - (1 + r^2/nu)^(-nu/2) for a bivariate t. */
START_TEST(packed_students_are_drawn_with_their_tails)
{
    enum {
        COUNT = 200000
    };
    static double x[2 * COUNT];
    static size_t proposal[COUNT];
    const bool product = _i == 0;
    const mis_problem *problem =
        mis_test_problem("integrand: 1\nproposals: [{density: '%s', count: 2}]",
                         product ? "iid(student_t(3.5, i, i), 2)"
                                 : "multi_student_t(3.5, [i, i], [[i^2, 0], [0, i^2]])");
    mis_arena arena = {0};
    const mis_proposal_set *set = NULL;
    ASSERT_OK(mis_proposal_set_create(&arena, 2, problem->proposals, &set, &error));
    ck_assert(set->draws_packed);
    mis_random random;
    mis_random_init(&random, 1, 0, "tails", 0);
    mis_random_indices(&random, 2, COUNT, proposal);
    mis_points points = {COUNT, 2, COUNT, x, NULL};
    mis_proposal_set_sample(set, mis_sorter_create(&arena, set, COUNT), proposal, &random, &points);
    for (size_t step = 0; step < 5; step++) {
        const double r = ldexp(0.5, (int)step);
        double inside = 0;
        for (size_t n = 0; n < COUNT; n++) {
            const double a = x[n] / (double)(proposal[n] + 1) - 1;
            const double b = x[COUNT + n] / (double)(proposal[n] + 1) - 1;
            inside += (product ? fmax(fabs(a), fabs(b)) : hypot(a, b)) < r;
        }
        const double chance =
            product ? pow(1 - 2 * gsl_cdf_tdist_Q(r, 3.5), 2) : 1 - pow(1 + r * r / 3.5, -1.75);
        ck_assert_double_eq_tol(inside / COUNT, chance, 6 * sqrt(chance * (1 - chance) / COUNT));
    }
    mis_arena_clear(&arena);
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_loop_test(tests, every_kernel_weighs_to_rounding, 0, 3 * MIS_COUNT(models));
    tcase_add_loop_test(tests, a_point_does_not_depend_on_its_neighbours, 0, MIS_COUNT(models));
    tcase_add_loop_test(tests, packed_normals_are_drawn_with_their_covariances, 0, 2);
    tcase_add_loop_test(tests, packed_students_are_drawn_with_their_tails, 0, 2);
}
