/* The search's quadratic forms against the oracle, which shares no code with them. */
#include "study/probe/search.h"
#include "support/study.h"
#include "support/suite.h"

static const char *const quantities[] = {
    "R1",   "R2",   "R3",   "N1",       "N2",         "N3",   "S1W1",  "S1W2",    "S1W3",
    "S1W4", "S1W5", "S2W1", "S2W2",     "S2W3",       "S2W4", "S2W5",  "S3W1",    "S3W2",
    "S3W3", "S3W4", "S3W5", "N2_fixed", "N2_printed", "pDM",  "power", "optimal", "bias(N2_fixed)",
    "I",
};

static void draw_rounded(const mis_probe_model *model, mis_random *random, mis_probe_point *point)
{
    const mis_probe_space *space = &model->space;
    mis_probe_pattern_draw(model, random, false, point);
    for (size_t d = 0; d < mis_probe_density_count(space, point); d++) {
        const mis_probe_slot slot = mis_probe_slot_at(space, point, d);
        space->family->draw(slot, random, &point->densities[d]);
        ck_assert(space->family->round(slot, 50, &point->densities[d]));
    }
    point->u.denominator = 1;
    for (size_t i = 0; i < point->cell_count; i++) {
        point->u.values[i] = 2 * (double)mis_random_below(random, 9) - 5;
    }
}

/* The tolerance is in units of the search's own bound on its noise, or else relative. */
static void compare(const char *quantity, const char *option, size_t count, uint64_t trial,
                    double relative)
{
    mis_arena arena = {0};
    const mis_claim *claim = NULL;
    mis_probe_space space;
    mis_probe_model *model = NULL;
    ASSERT_OK(mis_claim_parse(&arena, mis_arena_format(&arena, "%s >= 0", quantity),
                              (mis_origin){0}, NULL, &claim, &error));
    mis_study *study =
        MIS_TEST_STUDY("probe", NULL, option, mis_arena_format(&arena, "N=%zu", count));
    ASSERT_OK(mis_probe_space_init(study, MIS_PROBE_MAX_PROPOSALS, &space, &error));
    ASSERT_OK(mis_scheme_file_read(&arena, MIS_TEST_SOURCE "/docs/examples/restated-schemes.yaml",
                                   &study->cases.schemes, &error));
    study->own_schemes = *mis_scheme_file_names(study->cases.schemes);
    mis_open_case stand_in;
    mis_probe_schemes_read(study, claim, &space);
    ASSERT_OK(mis_probe_stand_in_open(&space, count, &stand_in, &error));
    space.proposal_count = count;
    space.stand_in = stand_in.problem;
    ASSERT_OK(mis_probe_model_create(&arena, claim, &space, &model, &error));

    mis_random random;
    mis_random_init(&random, trial, count, quantity, 0);
    mis_probe_point point;
    mis_probe_quantities reading;
    draw_rounded(model, &random, &point);
    mis_probe_model_load(model, &point);
    mis_probe_model_read(model, &point, &reading);

    mis_buffer text = {0};
    mis_probe_result result;
    ck_assert(mis_probe_witness_write(&space, &point, 0, &text));
    ASSERT_OK(
        mis_probe_witness_judge(&arena, &space, claim, mis_buffer_text(&text), &result, &error));
    const double truth = mis_number_to_double(result.left.number);
    ck_assert_msg(result.left.status == MIS_FINITE &&
                      fabs(reading.values[0] - truth) <= reading.noise[0] + relative * fabs(truth),
                  "%s is %.17g, and not %.17g, for\n%s", quantity, truth, reading.values[0],
                  mis_buffer_text(&text));
    mis_buffer_clear(&text);
    mis_open_case_close(&stand_in);
    mis_study_free(study);
    mis_arena_clear(&arena);
}

START_TEST(a_scheme_with_a_formula_agrees_with_the_oracle)
{
    static const char *const own[] = {"mine",   "halfway", "bias(halfway)", "mse(halfway)",
                                      "root",   "comb",    "pair",          "rising",
                                      "cutoff", "maximum"};
    for (uint64_t trial = 0; trial < 4 * MIS_COUNT(own); trial++) {
        compare(own[trial / 4], "partition=1", 2 + trial % 4, trial, 1e-10);
    }
}
END_TEST

START_TEST(steps_agree_with_fractions_to_within_the_noise_bound)
{
    for (uint64_t trial = 0; trial < 18; trial++) {
        const size_t count = 1 + trial % 6;
        const char *partition = count == 5  ? "partition=1,4/2,3,5"
                                : count > 2 ? "partition=3"
                                            : "partition=1";
        compare(quantities[_i], partition, count, trial, 0);
    }
}
END_TEST

START_TEST(smooth_families_agree_with_quadrature)
{
    static const char *const schemes[] = {"R2", "N2", "N3", "power"};
    for (size_t k = 0; k < MIS_COUNT(schemes); k++) {
        compare(schemes[k], _i == 0 ? "family=normal" : "family=student_t", 3, k, 1e-3);
    }
}
END_TEST

static mis_probe_form form_of(double a, double b, double c)
{
    return (mis_probe_form){.matrix = {a, b, b, c}, .second_moments = {4, 4}};
}

START_TEST(the_pencil_finds_the_top_eigenvector)
{
    /* (2 1; 1 2) against diag(1, 4): 4 t^2 - 10 t + 3 = 0, and u2/u1 = t - 2. */
    const mis_probe_form above = form_of(2, 1, 2);
    const mis_probe_form below = form_of(1, 0, 4);
    double u[2];
    ck_assert(mis_probe_pencil_solve(2, &above, &below, false, u));
    ASSERT_CLOSE(u[1] / u[0], (5 + sqrt(13)) / 4 - 2, 1e-9);
}
END_TEST

START_TEST(the_pencil_takes_singular_forms)
{
    const mis_probe_form singular = form_of(1, -1, 1);
    const mis_probe_form definite = form_of(1, 0, 2);
    double u[2];
    ck_assert(mis_probe_pencil_solve(2, &definite, &singular, false, u));
    ASSERT_CLOSE(u[1] / u[0], 1, 1e-9);

    /* Where both vanish the quotient is noise, so that direction is passed over. */
    ck_assert(mis_probe_pencil_solve(2, &singular, &singular, false, u));
    ck_assert(fabs(u[1] - u[0]) > 0.5 * fabs(u[0]));

    const mis_probe_form undefined = form_of(1, NAN, 1);
    ck_assert(!mis_probe_pencil_solve(2, &undefined, &definite, false, u));
    ck_assert(!mis_probe_pencil_solve(2, &definite, &undefined, false, u));
}
END_TEST

START_TEST(a_nonnegative_integrand_takes_the_best_edge)
{
    const mis_probe_form above = form_of(2, -1, 3);
    const mis_probe_form below = form_of(1, 0, 1);
    double u[2];
    ck_assert(mis_probe_pencil_solve(2, &above, &below, true, u));
    ck_assert(u[0] == 0 && u[1] > 0);
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_loop_test(tests, steps_agree_with_fractions_to_within_the_noise_bound, 0,
                        MIS_COUNT(quantities));
    tcase_add_loop_test(tests, smooth_families_agree_with_quadrature, 0, 2);
    tcase_add_test(tests, a_scheme_with_a_formula_agrees_with_the_oracle);
    tcase_add_test(tests, the_pencil_finds_the_top_eigenvector);
    tcase_add_test(tests, the_pencil_takes_singular_forms);
    tcase_add_test(tests, a_nonnegative_integrand_takes_the_best_edge);
}
