/* Cases with data and definitions, from the command line. */
#include "support/shell.h"
#include "support/suite.h"

#include "base/arena.h"

#define TABLE "\"\",name,a,y\n\"1\",ant,0.5,1\n\"2\",bee,-1.25,0\n\"3\",NA,2,1\n"
#define REST                                                                                       \
    "target: normal(0, 1)*prod(obs, bernoulli(y | inv_logit(a*x)))\nproposals: normal(0, 2)\n"

/* 300 waiting times y at the rates exp(a + x), in two groups b. */
#define WAITS                                                                                      \
    "awk 'BEGIN { print \"a,b,y\"; for (r = 1; r <= 300; r++) "                                    \
    "print (r %% 17)/10 \",\" r %% 2 \",\" (1 + r*r %% 101)/100 }' >w.csv"

static const char *const closed_forms[] = {
    /* exp(x) has a gamma posterior, but the sum is a loop over the rows. */
    "data: {w: w.csv}\n"
    "target: exp(x - exp(x))*prod(w, exponential(y | exp(a + x)))\ng: exp(x)\n"
    "proposals: student_t(3, 0, 0.1)\n"
    "expect:\n- near(I, 301/(1 + sum(w, y*exp(a))), 1e-10)\n",

    "data: {w: w.csv}\ndefine: {rate: exp(a + eta), eta: b*x1 + (1 - b)*x2}\n"
    "target: iid(exp(x - exp(x)), 2)*prod(w, exponential(y | rate))\ng: exp(x1)\n"
    "proposals: iid(student_t(3, 0, 0.2), 2)\n"
    "expect:\n- near(I, 151/(1 + sum(w, b*y*exp(a))), 1e-8)\n",

    /* Under the prior 1/sd the mean of sd^2 is the sum of squares over n - 3. */
    "data: {w: w.csv}\nparams: {m: 'sum(w, y)/sum(w, 1)'}\n"
    "target: prod(w, normal(1e6 + y | 1e6 + x1, x2))/x2\ng: x2^2\n"
    "proposals: product(cauchy(m, 0.02), lognormal(-1.2, 0.1))\n"
    "expect:\n- near(I, sum(w, (y - m)^2)/297, 1e-8)\n",

    /* A Pareto posterior above the largest y, which is 1.01. */
    "data: {w: w.csv}\ntarget: pareto(0.5, 2)*prod(w, uniform(y | 0, x))\ng: x\n"
    "proposals: pareto(1, 50)\nexpect:\n- near(I, 1.01*302/301, 1e-10)\n",

    "data: {t: {c: [1, -2, 1/2], k: [0, 2, 3]}}\ndefine: {prior: 'normal(0, 1)'}\n"
    "target: prior\ng: sum(t, c*x^k)\nproposals: prior\nexpect:\n- near(I, -1, 1e-10)\n",

    "target: exponential(1)\ng: floor(x)\nproposals: exponential(0.5)\n"
    "expect:\n- near(I, 1/(e - 1), 1e-10)\n",

    "domain: [0, 2]\nintegrand: floor(x1 + x2) + ceil(3*x1)\nproposals: iid(uniform(0, 2), 2)\n"
    "expect:\n- near(I, 6 + 14, 1e-8)\n",

    "domain: [-1, 1]\nintegrand: acos(x) + asin(x)^2\nproposals: uniform(-1, 1)\n"
    "expect:\n- near(I, pi + pi^2/2 - 4, 1e-10)\n",

    "target: iid(normal(0, 1), 2)\ng: atan2(x2, x1)^2\nproposals: iid(normal(0, 1), 2)\n"
    "expect:\n- near(I, pi^2/3, 1e-7)\n",

    /* A kernel density adds the kernel's variance to the second moment. */
    "data: {w: w.csv}\ntarget: sum(w, normal(x | y, 0.05))\ng: x^2\nproposals: cauchy(0.5, 1)\n"
    "expect:\n- near(I, sum(w, y^2)/300 + 0.05^2, 1e-10)\n",

    /* Each row has a kink, and exp(-|x - y|) has the mean y. */
    "data: {w: w.csv}\ntarget: sum(w, exp(-abs(x - 100 - y)))\ng: x - 100\n"
    "proposals: cauchy(100, 1)\nexpect:\n- near(I, sum(w, y)/300, 1e-10)\n",

    /* Proposals in many variables that separate. Only the second has a variance. */
    "domain: [[0, 1], [0, 1], [0, 1], [0, 1], [0, 2]]\nintegrand: 1\n"
    "proposals: [1, (x1 + x2 + 1)*exp(-(x3 + x4)/2)/(1 + x5)]\nexpect:\n"
    "- near(N1, (2*log(27/16)*(4*(1 - exp(-0.5))*(exp(0.5) - 1))^2*4*log(3) - 4)/4, 1e-6)\n",

    /* Names that the first release left free. */
    "params: {sum: 2, atan: 3, phi: 4, poisson: 5, data: 6}\ntarget: normal(sum*atan, phi)\n"
    "g: x*atan(1) + poisson + data\nproposals: normal(6, 5)\n"
    "expect:\n- near(I, 1.5*pi + 11, 1e-10)\n",
};

START_TEST(a_model_meets_its_closed_form)
{
    mis_test_write("c.yaml", closed_forms[_i]);
    const mis_test_result result =
        mis_test_shell(WAITS " && mislab verify c.yaml --scheme N3 --no-report");
    ASSERT_EXIT(result, 0);
}
END_TEST

START_TEST(a_table_reads_alike_from_anywhere)
{
    mis_test_shell("mkdir sub");
    mis_test_write("sub/t.csv", TABLE);
    mis_test_write("sub/c.yaml", "name: c\ndata: {obs: t.csv}\n" REST);
    mis_test_write("sheet.csv", "\xEF\xBB\xBFY;A\r\n1;0,5\r\n0;-1,25\r\n1;2\r\n");
    mis_test_write("sheet.yaml", "name: c\ndata: {obs: sheet.csv}\n" REST);
    mis_test_write("inline.yaml",
                   "name: c\ndata: {obs: {a: [0.5, -1.25, 2], y: [1, 0, 1]}}\n" REST);
    const mis_test_result first = mis_test_shell("mislab exact sub/c.yaml --json");
    ASSERT_EXIT(first, 0);
    ck_assert_str_eq(mis_test_shell("mislab exact sheet.yaml --json").out, first.out);
    ck_assert_str_eq(mis_test_shell("mislab exact inline.yaml --json").out, first.out);
    ck_assert_str_eq(mis_test_shell("cd sub && mislab exact - --json <c.yaml").out, first.out);
}
END_TEST

static const struct {
    const char *table;
    const char *rest;
    const char *words;
} refusals[] = {
    {NULL, REST, "c.yaml:1:13: t.csv: cannot be opened"},
    {"a,y\n1,1\n2,\n3,0\n", REST, "t.csv:3: row 2: column 2 is empty"},
    {"a,y\n1,1\nNA,0\n3,0\n", REST, "t.csv:3: row 2: column 1 is NA"},
    {"a,y\n1,1\n\n2,2\n", REST, "y must be 0 or 1, but is 2 at t.csv:4, in row 2 of 'obs'"},
    {"a,y\n1,1\n2,0.5\n", REST, "y must be a whole number, but is 0.5 at t.csv:3"},
    {"dose,y\n1,1\n", REST, "unknown name 'a': the table 'obs', in t.csv, has no such column"},
    {"id,a,y\nb,1,1\n#7,2,0\n", REST, "t.csv:3: this line begins as a comment does"},
    {"1.5,1\n2.5,0\n", REST, "a table needs a header"},
    {"a,y,a\n1,1,2\n", REST, "both a column of t.csv and another column"},
    {"a,y,x\n1,1,2\n", REST, "both a column of t.csv and a variable"},
    {TABLE, "params: {a: 1}\n" REST, "both a column of t.csv and a parameter"},
    {TABLE, "define: {a: 1}\n" REST, "already has the name 'a'"},
    {TABLE, "define: {p: q, q: 1 + p}\n" REST,
     "c.yaml:2:13: the definition 'p' depends on itself, through 'q'"},
    {TABLE, "define: {p: 1 + z}\ng: p\n" REST, "c.yaml:2:17: unknown name 'z'"},
    {TABLE, "g: y\n" REST, "the column 'y' has a value only in a sum or a product"},
    {TABLE, "g: sum(ob, y)\n" REST, "unknown table 'ob'"},
};

START_TEST(a_fault_is_refused_with_its_place)
{
    if (refusals[_i].table != NULL) {
        mis_test_write("t.csv", refusals[_i].table);
    }
    mis_test_write("rest", refusals[_i].rest);
    const mis_test_result result =
        mis_test_shell("(echo 'data: {obs: t.csv}'; cat rest) >c.yaml; mislab exact c.yaml");
    ASSERT_EXIT(result, 2);
    ASSERT_CONTAINS(result.err, refusals[_i].words);
}
END_TEST

START_TEST(no_output_overwrites_a_table)
{
    mis_test_write("t.csv", TABLE);
    mis_test_write("c.yaml", "data: {obs: t.csv}\n" REST);
    const mis_test_result result =
        mis_test_shell("mislab run c.yaml --scheme N3 --estimates t.csv");
    ASSERT_EXIT(result, 2);
    ASSERT_CONTAINS(result.err, "would overwrite");
    ck_assert_str_eq(mis_test_shell("cat t.csv").out, TABLE);
}
END_TEST

START_TEST(a_checkpoint_notices_changed_data)
{
    static const char *const commands[] = {"exact c.yaml", "run c.yaml --scheme N3 --replicates 50",
                                           "sweep c.yaml --vary rand_seed=1,2 --no-report"};
    mis_test_write("t.csv", TABLE);
    mis_test_write("c.yaml", "data: {obs: t.csv}\n" REST);
    ASSERT_EXIT(mis_test_shell("mislab %s --checkpoint ck", commands[_i]), 0);
    ASSERT_EXIT(mis_test_shell("sed -i s/bee/wasp/ t.csv; mislab %s --checkpoint ck", commands[_i]),
                0);
    const mis_test_result result =
        mis_test_shell("sed -i s/1.25/1.26/ t.csv; mislab %s --checkpoint ck", commands[_i]);
    ASSERT_EXIT(result, 2);
    ASSERT_CONTAINS(result.err, "checkpoint");
}
END_TEST

START_TEST(a_checkpoint_notices_a_changed_scheme)
{
    static const char *const commands[] = {"exact", "run --replicates 50",
                                           "sweep --vary rand_seed=1,2 --no-report"};
    static const char line[] = "mislab %s c.yaml --schemes s.yaml --scheme mine --checkpoint ck %s";
    mis_test_write("c.yaml", "params: {b: 2}\ntarget: normal(0, 1)\n"
                             "proposals: [normal(0, 2), normal(1, 2)]\n");
    mis_test_write("s.yaml", "schemes: {mine: {weighting: q^b}}\n");
    ASSERT_EXIT(mis_test_shell(line, commands[_i], ""), 0);
    ASSERT_EXIT(mis_test_shell(line, commands[_i], ""), 0);
    ASSERT_CONTAINS(mis_test_shell(line, commands[_i], "--set b=3").err, "checkpoint");
    mis_test_write("s.yaml", "schemes: {mine: {weighting: n}}\n");
    const mis_test_result result = mis_test_shell(line, commands[_i], "");
    ASSERT_EXIT(result, 2);
    ASSERT_CONTAINS(result.err, "checkpoint");
}
END_TEST

void mis_test_add(TCase *tests)
{
    mis_test_use_scratch(tests);
    tcase_add_loop_test(tests, a_model_meets_its_closed_form, 0, (int)MIS_COUNT(closed_forms));
    tcase_add_test(tests, a_table_reads_alike_from_anywhere);
    tcase_add_loop_test(tests, a_fault_is_refused_with_its_place, 0, (int)MIS_COUNT(refusals));
    tcase_add_test(tests, no_output_overwrites_a_table);
    tcase_add_loop_test(tests, a_checkpoint_notices_changed_data, 0, 3);
    tcase_add_loop_test(tests, a_checkpoint_notices_a_changed_scheme, 0, 3);
}
