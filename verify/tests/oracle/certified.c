/* The certified oracle: against closed forms and fractions, and as a judge of the other oracle. */
#include "oracle/certified/certified.h"

#include "base/balls.h"
#include "base/context.h"
#include "study/verify/generate.h"
#include "support/inquiry.h"
#include "support/problem.h"
#include "support/suite.h"

#include <glob.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    PRECISION = 600,
    GENERATED = 16,
    MOST_PROPOSALS = 4 /* of a generated case whose R2 and N2 are enclosed */
};

/* Each closed form was evaluated by mpmath. */
static const struct {
    const char *text;
    const char *scheme;
    const char *truth;
} CLOSED[] = {
    /* s^2/sqrt(2 s^2 - 1) - 1 */
    {"target: normal(0, 1)\nproposals: [normal(0, 0.71)]", "N1",
     "4.5668532294330142944583618255813022912433852955503263334449"
     "46041527323765980695682377266680582583568318668141026"},
    /* (exp(3600) - 1)/8 */
    {"target: normal(-30, 1) + normal(30, 1)\nproposals: [normal(-30, 1), normal(30, 1)]", "R1",
     "3.6061589445867482694165011576972753322581114247967671427747"
     "50706094024975229656672018118364916707531632587239455e+1562"},
    /* exp(100) Phi(-20) - Phi(-10)^2 */
    {"target: normal(0, 1)\ng: x > 10\nproposals: [normal(10, 1)]", "N1",
     "6.8214425942456809336380544838198555299094050717684602572498"
     "71606154614210404687579057101779903930797687313683853e-46"},
    /* B(3/2, 0.3) B(1/2, 0.1)/25 - 1 */
    {"target: beta(1, 0.2)\nproposals: [beta(0.5, 0.1)]", "N1",
     "2.8925888021664719537289739265210763475540765081516007364889"
     "18598362851620342009912456707428743318273065083779193e-1"},
    /* 1/6 */
    {"target: pareto(1, 0.1)\nproposals: [pareto(1, 0.05), pareto(1, 0.15)]", "N1",
     "1.6666666666666666666666666666666666666666666666666666666666"
     "66666666666666666666666666666666666666666666666666667e-1"},
    /* (pi^2 + (s - 1)^2)/(2 s) */
    {"params: {s: sqrt(2)}\ntarget: cauchy(0, 1)\nproposals: [cauchy(pi, s)]", "R3",
     "3.5500922715992610536800470112419762038871870420067322379592"
     "58137253003240263118886471491319401136897801353222961"},
    /* e^2/(2 e - 1) - 1 */
    {"target: exp(-1500 - abs(x - 1/3))\nproposals: [laplace(1/3, e)]", "N3",
     "6.6549083261966363742169152799854683351884080393847813747385"
     "54899762723417567810585043913540613869065086303650161e-1"},
    /* e (exp(1/4) - 1) */
    {"target: lognormal(0, 1)\ng: x\nproposals: [lognormal(0.5, 1)]", "N1",
     "7.7206112900279614077025855831960298489448730506239204753272"
     "91106111951722519547859411290743209278710732658900339e-1"},
    /* (4/3)^0.001 - 1 */
    {"target: gamma(1e-3, 1)\nproposals: [gamma(1e-3, 0.5)]", "N1",
     "2.8772345690761286910109498430792827249088653964284921435999"
     "24349182415961692310109442205755207385501051672048074e-4"},
    /* 8/3 - pi^2/4 */
    {"integrand: sin(x)^2\ndomain: [0, pi]\nproposals: [sin(x)]", "N1",
     "1.9926556639432701195804391669762888283824181485646901006332"
     "93226116554610618653559162233157370286087106601882232e-1"},
    /* 3 pi^2/2 - 128/9 */
    {"integrand: max(2 - x^2, 0)\nproposals: ['sqrt(max(2 - x^2, 0))']", "N1",
     "5.8218437941181570602951427759200448074832688863896371739780"
     "18421078450114065856422804378833556061255138166484388e-1"},
    /* 2 (1/3 + 1/4 - 1/5 - 1/6) - 1/4 */
    {"integrand: exp(-x) - exp(-2*x)\ndomain: [0, inf]\nproposals: [exp(-x/2) - exp(-x)]", "N1",
     "1.8333333333333333333333333333333333333333333333333333333333"
     "33333333333333333333333333333333333333333333333333333e-1"},
    /* 1/36 */
    {"target: normal(0, 1)\ng: Phi(x)\nblocks: 3\nproposals: [normal(0, 1)]", "N1",
     "2.7777777777777777777777777777777777777777777777777777777777"
     "77777777777777777777777777777777777777777777777777778e-2"},
    /* exp(1e-12) - 1 */
    {"target: normal(1e9, 1e-3)\nproposals: [normal(1e9 + 1e-9, 1e-3)]", "N1",
     "1.0000000000005000000000001666666666667083333333333416666666"
     "66668055555555555753968253968278769841269844025573192e-12"},
    /* 4/(0.7 sqrt(7)) - 1 */
    {"target: normal(0, 1)\nproposals: [{density: '0.7*normal(0, 2)', normalise: false}]", "N1",
     "1.1597969886241555840829516356238860618042932106795511676476"
     "19966694750059779823369600320723652688661726583329256"},
    /* 5/9 */
    {"data: {t: {y: [3, 1]}}\ntarget: exponential(1)*prod(t, poisson(y | x))\ng: x\nproposals: "
     "[gamma(5, 3)]",
     "N1",
     "5.5555555555555555555555555555555555555555555555555555555555"
     "55555555555555555555555555555555555555555555555555556e-1"},
    /* exp(100/390) - 1 */
    {"target: poisson(400)\nproposals: [poisson(390)]", "N1",
     "2.9228278649933386450215027218501867346971127166575591357627"
     "65365234080777812727889200404335773752873841466476699e-1"},
    /* tanh(1/2)^2/(tanh(1/4) tanh(3/4)) - 1 */
    {"target: exp(-abs(x))\ninteger: [x]\nproposals: [exp(-abs(x)/2)]", "N1",
     "3.7279826353722361302178237216365985675795988074234588897803"
     "09098687090388659873055271458048316933004410803997206e-1"},
    /* (2/pi^2 + 2 (1 - 1/pi)^2)^20 - 1 */
    {"target: binomial(20, 1/pi)\nproposals: [binomial(20, 0.5)]", "N1",
     "1.0947451435640116408039245710089972920764314555885296714238"
     "87293342147271546730871603886533733828176259778187164e+1"},
};

static const size_t DIGITS[] = {3, 12, 30, 100};

static mis_certifier *open_certifier(const mis_problem *problem, mis_estimator estimator,
                                     size_t digits)
{
    mis_certifier *certifier = NULL;
    ASSERT_OK(mis_certifier_create(problem, 0, estimator, digits, &certifier, &error));
    return certifier;
}

static mis_certified enclose(mis_certifier *certifier, const char *name)
{
    mis_certified certified;
    ASSERT_OK(mis_certifier_enclose(certifier, (mis_quantity){name, MIS_QUANTITY_PLAIN}, &certified,
                                    &error));
    return certified;
}

/* The truth, a decimal or a fraction, lies between the ends, and they agree to the digits. */
static void expect_enclosed(const char *label, mis_certified certified, const char *truth,
                            size_t digits)
{
    ck_assert_msg(certified.value.status == MIS_FINITE, "%s: %s", label, certified.value.reason);
    arb_ptr balls = _arb_vec_init(4);
    fmpq_t fraction;
    fmpq_init(fraction);
    if (strchr(truth, '/') != NULL) {
        ck_assert_int_eq(fmpq_set_str(fraction, truth, 10), 0);
        arb_set_fmpq(balls + 1, fraction, PRECISION);
    } else {
        ck_assert_int_eq(arb_set_str(balls + 1, truth, PRECISION), 0);
    }
    ck_assert_int_eq(arb_set_str(balls, certified.lower, PRECISION), 0);
    ck_assert_int_eq(arb_set_str(balls + 2, certified.upper, PRECISION), 0);
    ck_assert_msg(!arb_gt(balls, balls + 1) && !arb_gt(balls + 1, balls + 2),
                  "%s: %s is not in [%s, %s]", label, truth, certified.lower, certified.upper);
    arb_ui_pow_ui(balls + 3, 10, digits, PRECISION);
    arb_sub(balls + 2, balls + 2, balls, PRECISION);
    arb_mul(balls + 2, balls + 2, balls + 3, PRECISION);
    ck_assert_msg(arb_le(balls + 2, balls + 1), "%s: [%s, %s] is too wide", label, certified.lower,
                  certified.upper);
    fmpq_clear(fraction);
    _arb_vec_clear(balls, 4);
}

START_TEST(a_closed_form_is_enclosed_to_any_number_of_digits)
{
    const mis_problem *problem = mis_test_problem("%s", CLOSED[_i].text);
    for (size_t k = 0; k < MIS_COUNT(DIGITS); k++) {
        mis_certifier *certifier = open_certifier(problem, MIS_ESTIMATOR_I, DIGITS[k]);
        expect_enclosed(CLOSED[_i].text, enclose(certifier, CLOSED[_i].scheme), CLOSED[_i].truth,
                        DIGITS[k]);
        mis_certifier_free(certifier);
    }
}
END_TEST

#define STEPS_WITH_GAPS                                                                            \
    "integrand: piecewise([0, 1, 2, 3], [1, -2, 3])\nblocks: 2\nproposals:\n"                      \
    "- {density: 'piecewise([0, 1, 2, 3], [1, 1, 0])', samples: 2}\n"                              \
    "- piecewise([0, 1, 2, 3], [0, 1, 2])\n- piecewise([0, 1, 2, 3], [1, 1/7, 3])\n"               \
    "partition: [[1, 3, 4], [2]]\npartition_schemes: [R2, N1]\nschemes:\n"                         \
    "  tilted: {weighting: a*q^2, with: {a: [0.8, 0.2, 3]}, select: random, counts: drawn}\n"      \
    "  single: {select: random, draws: 1, shares: [0.37, 0.63, 0], weighting: (n*q)^2}\n"          \
    "  pair: {select: subset, draws: 2, weighting: n*q, counts: drawn}\n"                          \
    "  comb: {select: systematic, draws: 3, shares: 1/k, weighting: n*q}\n"                        \
    "  halfway: {select: random, denominator: (drawn_mixture + mixture)/2}\n"

static const char *const SCHEMES[] = {
    "R1",      "R2",     "R3",      "N1",       "N2",         "N3",   "S1W1",  "S2W2",
    "S2W4",    "S3W1",   "S3W3",    "N2_fixed", "N2_printed", "pDM",  "power", "balance",
    "optimal", "cutoff", "maximum", "tilted",   "single",     "pair", "comb",  "halfway"};

/* The other oracle lists a step problem's outcomes in fractions, and integrates nothing. */
START_TEST(every_scheme_holds_its_fraction_on_steps_with_gaps)
{
    mis_inquiry inquiry = mis_inquiry_open(STEPS_WITH_GAPS, MIS_ESTIMATOR_I);
    mis_certifier *certifier = open_certifier(inquiry.problem, MIS_ESTIMATOR_I, 30);
    for (size_t k = 0; k < MIS_COUNT(SCHEMES); k++) {
        mis_scheme scheme;
        ASSERT_OK(mis_problem_find_scheme(inquiry.problem, SCHEMES[k], &scheme, &error));
        const char *fraction = mis_inquiry_solve(&inquiry, scheme).variance.rational;
        ck_assert_msg(fraction != NULL, "%s is no fraction", SCHEMES[k]);
        if (strcmp(fraction, "0") != 0) {
            expect_enclosed(SCHEMES[k], enclose(certifier, SCHEMES[k]), fraction, 30);
        } else {
            ck_assert_double_lt(strtod(enclose(certifier, SCHEMES[k]).upper, NULL), 1e-90);
        }
    }
    mis_certifier_free(certifier);
    mis_inquiry_close(&inquiry);
}
END_TEST

/* Holds the other oracle to the enclosures, and counts those of its finite values that have one. */
static void compare_oracles(const mis_inquiry *inquiry, mis_estimator estimator,
                            size_t most_proposals, size_t counts[2])
{
    mis_certifier *certifier = open_certifier(inquiry->problem, estimator, 14);
    for (mis_scheme scheme = 0; scheme < MIS_BASIC_SCHEME_COUNT; scheme++) {
        const mis_value estimate = mis_inquiry_solve(inquiry, scheme).variance;
        const size_t distinct = inquiry->problem->technique_count;
        const bool slow = (scheme == MIS_R2 || scheme == MIS_N2) && distinct > most_proposals;
        mis_value proved = {0};
        if (!slow) {
            proved = enclose(certifier, mis_scheme_name(scheme)).value;
        }
        counts[0] += estimate.status == MIS_FINITE;
        counts[1] += estimate.status == MIS_FINITE && proved.status == MIS_FINITE;
        if (estimate.status == MIS_UNDECIDED || proved.status == MIS_UNDECIDED) {
            continue;
        }
        const mis_number gap = mis_number_abs(mis_number_subtract(estimate.number, proved.number));
        ck_assert_msg(
            estimate.status == proved.status &&
                (proved.status == MIS_INFINITE ||
                 mis_number_compare(gap, mis_number_add(estimate.error, proved.error)) <= 0),
            "%s: %s is %s within %s, but is proved to be %s", inquiry->label,
            mis_scheme_name(scheme), mis_number_format(estimate.number, 15).text,
            mis_number_format(estimate.error, 2).text, mis_number_format(proved.number, 15).text);
    }
    mis_certifier_free(certifier);
}

START_TEST(the_other_oracle_is_within_its_error_on_the_reference_cases)
{
    glob_t files;
    size_t counts[2] = {0};
    ck_assert_int_eq(glob(MIS_TEST_SOURCE "/cases/reference/*.yaml", 0, NULL, &files), 0);
    for (size_t k = 0; k < files.gl_pathc; k++) {
        mis_inquiry inquiry = mis_inquiry_read(files.gl_pathv[k]);
        if (inquiry.problem->dimension == 1) {
            compare_oracles(&inquiry, MIS_ESTIMATOR_I, SIZE_MAX, counts);
        }
        mis_inquiry_close(&inquiry);
    }
    globfree(&files);
    ck_assert_uint_gt(counts[0], 150);
    ck_assert_uint_eq(counts[1], counts[0] - 4); /* R2 and N2 for 30 and for 100 proposals */
}
END_TEST

/* Each oracle has its own definition of each of these. */
static const char *const FUNCTIONS[] = {
    "tan(x) + sinh(x) + 2*cosh(x) + 3*tanh(x) + 4*asinh(x) + 5*expm1(x) + 6*log1p(x/2)",
    "asin(x/2) + 2*acos(x/2) + 3*atan(x) + 4*atan2(x, -2) + 5*atan2(1, x) + 6*log10(x + 2)",
    "floor(2*x) + 3*ceil(x + 0.2) + sign(x) + min(x, 0.3, x^2) + pow(x + 2, x) + e^x + ln(x + 3)",
    "logit(x/4 + 0.5) + 2*inv_logit(x) + 3*Phi(x) + 4*log1p_exp(x) + log_sum_exp(x, 1, -x)",
    "erf(x) + 3*erfc(2*x) + tgamma(x + 2) + 5*lgamma(x + 3) + (x != 0.5) + between(x^2, 0.1, 0.3)",
    "gen_normal(0.2, 1.5, 3) + logistic(x^2 | 1, 2 + x) + laplace(1, 2) + multi_normal([1], [[3]])",
    "multi_student_t(3, [1], [[2]]) + beta(0.3 | 2 + x, 3) + gamma(1.5 | 2, x) + pareto(0.5, 2)",
    "binomial(2 | 5, x) + bernoulli(0 | x^2) + poisson(3 | x) + uniform(0.2 | x, 1) + rand(0, 1)",
};

START_TEST(the_two_oracles_read_every_function_alike)
{
    char text[256];
    size_t counts[2] = {0};
    snprintf(text, sizeof text, "integrand: %s\ndomain: [-1, 1]\nproposals: [x + 2]",
             FUNCTIONS[_i]);
    mis_inquiry inquiry = mis_inquiry_open(text, MIS_ESTIMATOR_I);
    compare_oracles(&inquiry, MIS_ESTIMATOR_I, SIZE_MAX, counts);
    ck_assert_uint_eq(counts[1], MIS_BASIC_SCHEME_COUNT);
    mis_inquiry_close(&inquiry);
}
END_TEST

/* MIS_TEST_ROUNDS asks for more. */
START_TEST(the_other_oracle_is_within_its_error_on_generated_cases)
{
    const char *asked = getenv("MIS_TEST_ROUNDS");
    size_t counts[2] = {0};
    for (uint64_t number = 0; number < (asked != NULL ? strtoull(asked, NULL, 10) : GENERATED);
         number++) {
        mis_buffer text = {0};
        mis_generate_case(1, number, &text);
        const bool has_target = strstr(mis_buffer_text(&text), "target:") != NULL;
        const mis_estimator estimator = has_target ? (mis_estimator)(number % 3) : MIS_ESTIMATOR_I;
        mis_inquiry inquiry = mis_inquiry_open(mis_buffer_text(&text), estimator);
        if (inquiry.problem->dimension == 1) {
            compare_oracles(&inquiry, estimator, MOST_PROPOSALS, counts);
        }
        mis_inquiry_close(&inquiry);
        mis_buffer_clear(&text);
    }
    ck_assert_uint_gt(counts[1], counts[0] / 2);
}
END_TEST

static const char *const DIVERGENT[] = {
    "target: 2^-x\ndomain: [0, inf]\nproposals: [poisson(5)]",
    "target: normal(0, 1)\nproposals: [normal(0, sqrt(0.5))]",
    "target: normal(0, 1)\nproposals: [normal(0, 0.70710678118654752)]",
    "target: cauchy(0, 1)\nproposals: [student_t(2, 5, 3)]",
    "target: beta(0.5, 1)\ng: log(x)\nproposals: [uniform(0, 1)]",
    "target: normal(0, 1)\nproposals: ['(x^2 - 2)^2*normal(0, 2)']",
    "target: normal(0, 1) + 1e-300*cauchy(0, 1)\nproposals: [laplace(0, 1)]",
};

START_TEST(a_divergent_second_moment_is_proved_so)
{
    mis_certifier *certifier =
        open_certifier(mis_test_problem("%s", DIVERGENT[_i]), MIS_ESTIMATOR_I, 12);
    const mis_certified certified = enclose(certifier, "N1");
    ck_assert_msg(certified.value.status == MIS_INFINITE, "%s", certified.value.reason);
    ck_assert_str_eq(certified.lower, "inf");
    mis_certifier_free(certifier);
}
END_TEST

static const struct {
    const char *text;
    const char *scheme;
    const char *words;
} REFUSED[] = {
    {"target: iid(normal(0, 1), 2)\nproposals: ['iid(normal(0, 2), 2)']", "N1", "one dimension"},
    {"target: x^-4\ninteger: [x]\ndomain: [1, inf]\nproposals: [x^-2]", "N1", "rest of a sum"},
    {"target: normal(0, 1)\nredraw: true\nproposals: ['normal(rand(0, 1), 2)']", "N1", "redraw"},
    {"target: pareto(1, 2)\ng: x^2\nproposals: [pareto(1, 1)]", "N1", "does not converge"},
    {"target: cauchy(0, 1)\ng: cos(x)\nproposals: [cauchy(0, 2)]", "N1", "limit on work"},
    {"target: normal(0, 1)\nproposals: [{density: 'normal(i/9, 2)', count: 9}]", "R2", "ways"},
    {"target: normal(0, 1)\npartition: 1\nproposals: [normal(0, 2)]", "hDM", "no formula"},
    {"target: normal(0, 1)\ng: x*(sin(1)^2 + cos(1)^2 >= 1)\nproposals: [normal(0, 2)]", "N1", ""},
    {"target: normal(0, 1)\ng: x*1e-20000\nproposals: [normal(0, 2)]", "N1", "not a fraction"},
};

START_TEST(what_is_not_proved_has_a_reason)
{
    mis_certifier *certifier =
        open_certifier(mis_test_problem("%s", REFUSED[_i].text), MIS_ESTIMATOR_I, 12);
    const mis_certified certified = enclose(certifier, REFUSED[_i].scheme);
    ck_assert_int_eq(certified.value.status, MIS_UNDECIDED);
    ck_assert_ptr_null(certified.lower);
    ASSERT_CONTAINS(certified.value.reason, REFUSED[_i].words);
    mis_certifier_free(certifier);
}
END_TEST

START_TEST(a_cancelled_call_gives_no_value)
{
    mis_certifier *certifier =
        open_certifier(mis_test_problem("%s", CLOSED[0].text), MIS_ESTIMATOR_I, 12);
    const atomic_bool cancelled = true;
    const mis_context before = mis_context_set((mis_context){.cancelled = &cancelled});
    mis_certified certified;
    ASSERT_FAILS(mis_certifier_enclose(certifier, (mis_quantity){"N1", MIS_QUANTITY_PLAIN},
                                       &certified, &error),
                 MIS_CANCELLED, "");
    mis_context_set(before);
    mis_certifier_free(certifier);
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_loop_test(tests, a_closed_form_is_enclosed_to_any_number_of_digits, 0,
                        MIS_COUNT(CLOSED));
    tcase_add_test(tests, every_scheme_holds_its_fraction_on_steps_with_gaps);
    tcase_add_test(tests, the_other_oracle_is_within_its_error_on_the_reference_cases);
    tcase_add_test(tests, the_other_oracle_is_within_its_error_on_generated_cases);
    tcase_add_loop_test(tests, the_two_oracles_read_every_function_alike, 0, MIS_COUNT(FUNCTIONS));
    tcase_add_loop_test(tests, a_divergent_second_moment_is_proved_so, 0, MIS_COUNT(DIVERGENT));
    tcase_add_loop_test(tests, what_is_not_proved_has_a_reason, 0, MIS_COUNT(REFUSED));
    tcase_add_test(tests, a_cancelled_call_gives_no_value);
}
