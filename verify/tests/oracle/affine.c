/* A linear change of variables leaves every variance as it was, although the mesh, which follows
 * the axes, is then quite another. */
#include "base/buffer.h"
#include "base/random.h"
#include "support/inquiry.h"
#include "support/suite.h"

#include <gsl/gsl_math.h>

enum {
    SEEDS = 6
};

/* The point y of the plain problem is at x = shift + matrix y. */
typedef struct {
    double matrix[2][2];
    double shift[2];
} frame;

static double draw(mis_random *random, double lower, double upper)
{
    return lower + (upper - lower) * (double)mis_random_below(random, 1024) / 1024;
}

/* A rotation, and then a scale for each axis, and a shift by up to 100 of those scales. */
static frame draw_frame(uint64_t seed)
{
    mis_random random;
    mis_random_init(&random, seed, 0, "frame", 0);
    const double angle = draw(&random, 0, 2 * M_PI);
    frame drawn = {{{cos(angle), -sin(angle)}, {sin(angle), cos(angle)}}, {0}};
    for (size_t i = 0; i < 2; i++) {
        const double scale = pow(10, draw(&random, -4, 4));
        drawn.matrix[i][0] *= scale;
        drawn.matrix[i][1] *= scale;
        drawn.shift[i] = scale * draw(&random, -100, 100);
    }
    return drawn;
}

/* A normal or Student density, whose axes in the plain problem are about `width` long. */
static void write_bump(mis_buffer *text, mis_random *random, const char *opening, double width,
                       const frame *f)
{
    double centre[2];
    double variance[2];
    for (size_t k = 0; k < 2; k++) {
        centre[k] = draw(random, -2, 2);
        variance[k] = width * width * draw(random, 0.5, 1);
    }
    double mean[2] = {f->shift[0], f->shift[1]};
    double scale[3] = {0};
    for (size_t k = 0; k < 2; k++) {
        mean[0] += f->matrix[0][k] * centre[k];
        mean[1] += f->matrix[1][k] * centre[k];
        scale[0] += f->matrix[0][k] * f->matrix[0][k] * variance[k];
        scale[1] += f->matrix[0][k] * f->matrix[1][k] * variance[k];
        scale[2] += f->matrix[1][k] * f->matrix[1][k] * variance[k];
    }
    mis_buffer_format(text, "%s[%.17g, %.17g], [[%.17g, %.17g], [%.17g, %.17g]])", opening, mean[0],
                      mean[1], scale[0], scale[1], scale[1], scale[2]);
}

/* The plain problem's coordinate, as a formula in x. */
static void write_coordinate(mis_buffer *text, const frame *f, size_t k)
{
    const double(*m)[2] = f->matrix;
    const double determinant = (m[0][0] * m[1][1] - m[0][1] * m[1][0]) * (k == 0 ? 1 : -1);
    mis_buffer_format(text, "((%.17g)*(x1 - (%.17g)) + (%.17g)*(x2 - (%.17g)))",
                      m[1][1 - k] / determinant, f->shift[0], -m[0][1 - k] / determinant,
                      f->shift[1]);
}

/* Odd seeds have a banana for a target, and even ones two modes. g jumps along a line. */
static void write_case(mis_buffer *text, uint64_t seed, const frame *f)
{
    mis_random random;
    mis_random_init(&random, seed, 0, "plane", 0);
    mis_buffer_format(text, "target: ");
    if (seed % 2 == 1) {
        mis_buffer_format(text, "exp(-");
        write_coordinate(text, f, 0);
        mis_buffer_format(text, "^2/2 - (");
        write_coordinate(text, f, 1);
        mis_buffer_format(text, " - %g*", draw(&random, 0.1, 0.5));
        write_coordinate(text, f, 0);
        mis_buffer_format(text, "^2)^2/2)");
    } else {
        write_bump(text, &random, "multi_normal(", 1, f);
        write_bump(text, &random, " + 2*multi_normal(", 0.5, f);
    }
    mis_buffer_format(text, "\ng: 1 + (");
    write_coordinate(text, f, 1);
    mis_buffer_format(text, " > %g)\nproposals:", draw(&random, -1, 1));
    write_bump(text, &random, "\n- multi_student_t(4, ", 1.5, f);
    write_bump(text, &random, seed % 2 == 1 ? "\n- multi_student_t(7, " : "\n- multi_normal(", 2,
               f);
}

START_TEST(rotation_shift_and_scale_change_nothing)
{
    const uint64_t seed = (uint64_t)_i;
    const frame frames[] = {{{{1, 0}, {0, 1}}, {0}}, draw_frame(seed)};
    mis_buffer texts[2] = {0};
    mis_inquiry inquiries[2];
    for (size_t k = 0; k < 2; k++) {
        write_case(&texts[k], seed, &frames[k]);
        inquiries[k] = mis_inquiry_open(mis_buffer_text(&texts[k]), MIS_ESTIMATOR_I);
    }
    const mis_scheme schemes[] = {MIS_R1, MIS_R2, MIS_R3, MIS_N1, MIS_N2, MIS_N3};
    for (size_t k = 0; k < MIS_COUNT(schemes); k++) {
        const mis_value plain = mis_inquiry_solve(&inquiries[0], schemes[k]).variance;
        const mis_value moved = mis_inquiry_solve(&inquiries[1], schemes[k]).variance;
        ck_assert_msg(plain.status == MIS_FINITE && moved.status == MIS_FINITE, "%s\n%s",
                      inquiries[1].label, plain.status == MIS_FINITE ? moved.reason : plain.reason);
        const double off = fabs(mis_number_ratio(moved.number, plain.number) - 1);
        const double claimed =
            mis_number_ratio(mis_number_add(plain.error, moved.error), plain.number);
        ck_assert_msg(off <= claimed && claimed <= 1e-6, "%s\nis off by %g, and claims %g",
                      inquiries[1].label, off, claimed);
    }
    for (size_t k = 0; k < 2; k++) {
        mis_inquiry_close(&inquiries[k]);
        mis_buffer_clear(&texts[k]);
    }
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_loop_test(tests, rotation_shift_and_scale_change_nothing, 0, SEEDS);
}
