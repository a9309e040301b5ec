/* Reading and writing case files. */
#include "problem/case.h"

#include "problem/problem.h"
#include "support/suite.h"

static const char clean[] = "name: two modes\n"
                            "params: {mu: 3, sd: mu/2}\n"
                            "target: normal(-mu, 1) + piecewise([0, 1], [2])\n"
                            "g:\n  - x\n  - min(x, 1)\n"
                            "domain: [-inf, 20]\n"
                            "proposals:\n"
                            "  - piecewise([0, 1, 2], [1, 3])\n"
                            "  - density: normal(i*mu, sd)\n"
                            "    count: 2\n";

static const char *const spellings[] = {
    "name: two modes\nparams: {sd: mu/2, mu: 3}\ntarget: normal(-mu, 1) + piecewise([0, 1], [2])\n"
    "g: [x, min(x, 1)]\ndomain: [-inf, 20]\n"
    "proposals: [piecewise([0, 1, 2], [1, 3]), {density: normal(i*mu,\n    sd), count: 2}]",

    "\xEF\xBB\xBF---\r\n# (a comment,\r\nNAME: \xE2\x80\x9Ctwo "
    "modes\xE2\x80\x9D\r\n\t\r\nParams:\r\n  mu:\t3\r\n  sd: mu / 2\r\n"
    "TARGET: >\r\n  Normal(\xE2\x88\x92mu, 1)\r\n  + piecewise([0, 1], [2])\r\nG: ['x', \"min(x, "
    "1)\"] # too)\r\n"
    "Domain:\xC2\xA0[-.inf, 20]\r\nProposals:\r\n\xE2\x80\x93 piecewise([0,1,2], [1,3])\r\n"
    "- {Density: \x93normal(i*mu, sd)\x94, COUNT: 2}\r\nexpect:\r\n...\r\n",

    "```json\n{\n\t// a comment: "
    "(\n\t\"name\":\"two\\u0020modes\",\"description\":\"(\\ud83d\\ude00\",\"params\":{\"mu\":3.0,"
    "\"sd\":\"mu/2\"},\n"
    "\t\"target\":\"normal(-mu, 1) + piecewise([0, 1], [2])\",\"g\":[\"x\",\"min(x, "
    "1)\"],\"partition\":null,\n"
    "\t\"domain\":[-Infinity,2e1],\"proposals\":[\"piecewise([0, 1, 2], [1, "
    "3])\",{\"count\":2,\"density\":\"normal(i*mu, sd)\"}]\n}",

    "name: two modes\nparams: {mu: 3, sd: mu/2, two: &two 2}\ntarget: normal(-mu, 1) + "
    "piecewise([0, 1], [2])\n"
    "g: [x, min(x, 1)]\ndomain: [[-inf, 20]]\nproposals:\n- piecewise([0, 1, 2], [1, 3])\n- "
    "{density: normal(i*mu, sd), count: *two}\n",

    "# pasted\xE2\x80\xA8name: other\xE2\x80\xA9out of [a page\xC2\x85- and\f\x1B more\n"
    "name: two\xE2\x80\xA8modes # a\xC2\x85g: 2\nparams: {mu: 3, sd: mu/2}\xE2\x80\xA8"
    "target: normal(-mu, 1) + piecewise([0, 1], [2])\ng: [x, min(x, 1)]\ndomain: [-inf, 20]\n"
    "proposals: [piecewise([0, 1, 2], [1, 3]), {density: normal(i*mu, sd), count: 2}]",

    "# no other line ends\xC2\x85name: two modes\xC2\x85params: {mu: 3, sd: mu/2}\xC2\x85"
    "target: normal(-mu, 1) + piecewise([0, 1], [2])\xC2\x85g: [x, min(x, 1)]\xC2\x85"
    "domain: [-inf, 20]\xC2\x85"
    "proposals: [piecewise([0, 1, 2], [1, 3]), {density: normal(i*mu, sd), count: 2}]\n",
};

static mis_case *parse(const char *text)
{
    mis_case *source = NULL;
    ASSERT_OK(mis_case_parse(text, strlen(text), "folder/stem.yaml", &source, &error));
    return source;
}

static uint64_t problem_key(const mis_case *source)
{
    mis_problem *problem = NULL;
    ASSERT_OK(mis_case_bind(source, NULL, 0, &problem, &error));
    const uint64_t key = problem->key;
    mis_problem_free(problem);
    return key;
}

START_TEST(spellings_give_the_same_problem)
{
    mis_case *expected = parse(clean);
    mis_case *source = parse(spellings[_i]);
    ck_assert_str_eq(mis_case_name(source), "two modes");
    ck_assert(problem_key(source) == problem_key(expected));
    ck_assert(_i > 0 || mis_case_key(source) == mis_case_key(expected));

    mis_buffer text = {0};
    mis_case_write(source, &text);
    mis_case *again = parse(mis_buffer_text(&text));
    ck_assert(mis_case_key(again) == mis_case_key(source) &&
              problem_key(again) == problem_key(source));
    mis_buffer_clear(&text);
    mis_case_free(again);
    mis_case_free(source);
    mis_case_free(expected);
}
END_TEST

START_TEST(keys_follow_the_content)
{
    mis_case *a = parse("target: normal(0, 1)\nproposals: [normal(0, 2)]");
    mis_case *b = parse("name: b\nproposals: normal(0,2)\ntarget: normal(0,1)\nexpect: [I == 1]");
    mis_case *c = parse("target: normal(0, 1)\nproposals: [normal(0, 3)]");
    ck_assert_str_eq(mis_case_name(a), "stem");
    ck_assert(mis_case_key(a) == mis_case_key(b) && problem_key(a) == problem_key(b));
    ck_assert(mis_case_key(a) != mis_case_key(c) && problem_key(a) != problem_key(c));
    mis_case_free(a);
    mis_case_free(b);
    mis_case_free(c);
}
END_TEST

static const char *const names[] = {
    "plain",
    "a: b #c",
    "- [x], {y} (1, 2)",
    "null",
    "'q' \"r\" \\ud83d\\ude00",
    "two\nlines\t\x1B[2J",
    " edge ",
    "\xE2\x80\x9Cq\xE2\x80\x9D\xC2\xA0\xE2\x80\xA8",
    "*alias",
};

START_TEST(any_name_can_be_written)
{
    mis_buffer text = {0};
    mis_buffer_format(&text, "target: 1\nproposals: [1]\nname: ");
    mis_case_write_scalar(names[_i], &text);
    mis_case *source = parse(mis_buffer_text(&text));
    ck_assert_str_eq(mis_case_name(source), names[_i]);
    mis_case_free(source);
    mis_buffer_clear(&text);
}
END_TEST

#define SOUND "target: normal(0, 1)\nproposals: [normal(0, 2)]\n"

static const char *const faults[][2] = {
    {"", "c.yaml:1: the file is empty"},
    {"just words", "c.yaml:1:1: this is not a case"},
    {"proposals: [1]", "no 'target' and no 'integrand'"},
    {"target: 1", "no 'proposals'"},
    {"target: 1\nproposals: []", "c.yaml:2:12: proposals is empty"},
    {"target:\nproposals: [1]", "target has no value"},
    {SOUND "blokcs: 2", "c.yaml:3:1: unknown key 'blokcs'; did you mean 'blocks'?"},
    {SOUND "parameters: {}", "did you mean 'params'?"},
    {SOUND "target: 1", "c.yaml:3:1: the key 'target' is repeated; it was first given on line 1"},
    {SOUND "Target: 1", "the key 'target' is repeated"},
    {SOUND "integrand: x", "'target' cannot go with 'integrand'"},
    {SOUND "params:\n\tmu: 1",
     "c.yaml:4:1: a tab is used as indentation\n     mu: 1\n    ^\n    hint: indent with spaces"},
    {"target: 1\nproposals:\n  - x\n   \t- x", "c.yaml:4:4: a tab is used"},
    {SOUND "params: {mu:3}", "space after the colon"},
    {SOUND "params: {mu: 0,5}", "write decimals with a point"},
    {SOUND "params: {pi: 3}", "built-in name 'pi'"},
    {SOUND "params: {R2: 3}", "built-in name 'R2'"},
    {SOUND "params: {a: b, b: a + 1}", "depends on itself"},
    {SOUND "g: 2x", "c.yaml:3:5:"},
    {SOUND "g: [x, 1,5*x]", "c.yaml:3:10: the comma before '5*x' may be a decimal mark"},
    {"target:x\nproposals: [1]", "c.yaml:1:8: a space is missing after the colon"},
    {SOUND "g: |x|", "write abs(x)"},
    {SOUND "g: [x, x^2\n", "c.yaml:3:4: this is not valid YAML"},
    {SOUND "g: &a [*a]", "no finished anchor"},
    {SOUND "g: \"\\0\"", "zero byte"},
    {SOUND "g: x\x01", "c.yaml:3:5: control characters"},
    {SOUND "domain: [0, 1,5]", "domain must be a pair"},
    {SOUND "partition: [1, 2]", "lists of proposal numbers"},
    {SOUND "partition: 1\npartition_schemes: pDM", "must be R1, R2, R3, N1, N2 or N3"},
    {SOUND "redraw: maybe", "true or false"},
    {SOUND "---\n" SOUND, "c.yaml:4:1: a second document"},
    {"target: 1\nproposals: [{density: x, cont: 2}]", "did you mean 'count'?"},
    {"PK\x03\x04", "not a text file"},
};

START_TEST(faults_are_placed_and_named)
{
    mis_case *source = NULL;
    ASSERT_FAILS(mis_case_parse(faults[_i][0], strlen(faults[_i][0]), "c.yaml", &source, &error),
                 MIS_INVALID, faults[_i][1]);
    ck_assert_ptr_null(source);
}
END_TEST

START_TEST(limits_hold)
{
    mis_case *source = NULL;
    mis_buffer text = {0};
    for (size_t k = 0; k < 100000; k++) {
        mis_buffer_format(&text, "[");
    }
    ASSERT_FAILS(mis_case_parse(mis_buffer_text(&text), text.size, "c", &source, &error), MIS_LIMIT,
                 "nested deeper");
    mis_buffer_clear(&text);
    mis_buffer_format(&text, "a0: &a0 [x, x]\n");
    for (size_t k = 1; k < 60; k++) {
        mis_buffer_format(&text, "a%zu: &a%zu [*a%zu, *a%zu]\n", k, k, k - 1, k - 1);
    }
    ASSERT_FAILS(mis_case_parse(mis_buffer_text(&text), text.size, "c", &source, &error), MIS_LIMIT,
                 "aliases");
    mis_buffer_clear(&text);
    ASSERT_FAILS(mis_case_read("/dev/zero", &source, &error), MIS_LIMIT, "larger than the limit");
    ASSERT_FAILS(mis_case_read(MIS_TEST_SOURCE "/absent.yaml", &source, &error), MIS_IO,
                 "absent.yaml");
    ASSERT_FAILS(mis_case_read(MIS_TEST_SOURCE, &source, &error), MIS_IO, "cannot be read");
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_loop_test(tests, spellings_give_the_same_problem, 0, MIS_COUNT(spellings));
    tcase_add_test(tests, keys_follow_the_content);
    tcase_add_loop_test(tests, any_name_can_be_written, 0, MIS_COUNT(names));
    tcase_add_loop_test(tests, faults_are_placed_and_named, 0, MIS_COUNT(faults));
    tcase_add_test(tests, limits_hold);
}
