/* Data files as other programs write them. The case has three terms and one dimension. */
#include "data/datafile.h"

#include "base/arena.h"
#include "base/random.h"
#include "data/lines.h"
#include "data/numeral.h"
#include "support/shell.h"
#include "support/suite.h"

#include <stdlib.h>

typedef struct {
    const char *text;
    const char *expected; /* the form and the rows, or words of the error */
    mis_data_options options;
} example;

#define ESTIMATES "estimates: 0.5; -1.25; 300;"
#define TERMS     "terms: 0.5 1 2; 3 -4 5.5;"
#define SAMPLES   "samples: 1 1 1 2 0.5 7; 1 1 2 1 -1.5 8;"
#define RAGGED    "terms: 0.5; 1 2 3.5 4; 5 6;"
#define ANY                                                                                        \
    {                                                                                              \
        .any_length = true                                                                         \
    }

#define OBSERVED                                                                                   \
    {                                                                                              \
        .form = MIS_DATA_TERMS, .columns = "y", .term_count = 1, .observations = true              \
    }

static const example sound[] = {
    {"0.5\n-1.25\n300", ESTIMATES, {0}},
    {"0.5\n-1.25\n300", ESTIMATES, ANY},
    {"# estimate\n5.000000000000000000e-01\n-1.250000000000000000e+00\n3.000000000000000000e+02\n",
     ESTIMATES,
     {0}},
    {",0\n0,0.5\n1,-1.25\n2,300.0\n", ESTIMATES, {0}},
    {"0\n0.5\n-1.25\n300.0\n", ESTIMATES, {0}},
    {"\"\",\"x\"\n\"1\",0.5\n\"2\",-1.25\n\"3\",300\n", ESTIMATES, {0}},
    {"\"x\"\n\"1\" 0.5\n\"2\" -1.25\n\"3\" 300\n", ESTIMATES, {0}},
    {"\"\";\"x\"\r\n\"1\";0,5\r\n\"2\";-1,25\r\n\"3\";300\r\n", ESTIMATES, {0}},
    {"my values\n0,5\n\xE2\x88\x92"
     "1,25\n300\n",
     ESTIMATES,
     {0}},
    {"\"0,5\"\n\"-1,25\"\n\"3E+02\"\n", ESTIMATES, {0}},
    {"   5.0000000D-01\n  -1.2500000D+00\n   3.0000000D+02 # last\n% done\n", ESTIMATES, {0}},
    {"sep=;\nRun 7 of "
     "2024;;\n;;\nseed;42;\n;;\nReplicate;Estimate;Seconds\n1;0,5;0,1\n;;\n2;-1,25;0,2\n3;300;0,"
     "1\n",
     ESTIMATES,
     {0}},
    {"scheme,value\nN3,0.5\nN3,-1.25\nscheme,value\nN3,300\n", ESTIMATES, {0}},
    {",,result,\n,,0.5,\n,,-1.25,\n,,300,\n", ESTIMATES, {0}},
    {"| run | estimate |\n|---|---|\n| 1 | 0.5 |\n| 2 | -1.25 |\n| 3 | 300 |\n", ESTIMATES, {0}},
    {"[np.float64(0.5), np.float64(-1.25), np.float64(300.0)]\n",
     ESTIMATES,
     {.form = MIS_DATA_ESTIMATES}},
    {"R3\tN3\n9\t0.5\nNaN\t-1.25\n7.5\t300\n", ESTIMATES, {.columns = "n3"}},
    {"y,gap\n0.5,\n-1.25,\n300,\n", ESTIMATES, {.columns = "y"}},
    {"y\nTRUE\nFALSE\nTRUE\n", "terms: 1; 0; 1;", OBSERVED},
    {",y\n0,True\n1,False\n", "terms: 1; 0;", OBSERVED},
    {"group;y\nu;TRUE\nv;FALSE\n", "terms: 1; 0;", OBSERVED},
    {"note,y\nfirst,1\n,2\n,3\n", "terms: 1; 2; 3;", OBSERVED},
    {"y,plot\n1,Plot 101\n2,Plot 102\n", "terms: 1; 2;", OBSERVED},
    {"y,month\n1,05\n3,12\n2,11\n", "terms: 1; 3; 2;", OBSERVED},
    {"region,y\nR1,1\nR2,2\nSD,3\n", "terms: 1; 2; 3;", OBSERVED},
    {"Trial 7,\ndose,y\n0.5,1\n1.5,2\n", "terms: 1; 2;", OBSERVED},
    {"9 0.5\n8 -1.25\n7.5 300\n", ESTIMATES, {.columns = "2"}},
    {"estimate\n\"1,234.5\"\n\"2,000,000\"\n", "estimates: 1234.5; 2e+06;", {0}},
    {"estimate;id\n1.234,5;1\n1\xC2\xA0"
     "000,25;2\n",
     "estimates: 1234.5; 1000.25;",
     {0}},
    {"1e300\n1e300\n1e300\n1e300\n", "estimates: 1e+300; 1e+300; 1e+300; 1e+300;", {0}},
    {"0\n0\n1.5\n", "estimates: 0; 0; 1.5;", {0}},
    {"1.2e-652\n-3.5+400\n", "estimates: 1.2e-652; -3.5e+400;", {0}},
    {"term1,term2,term3\n0.5,1,2\n3,-4,5.5\n", TERMS, {0}},
    {"[[0.5, 1, 2], [3, -4, 5.5]]", TERMS, {0}},
    {"[[0.5,1,2],[3,-4,5.5]]\n", TERMS, {0}},
    {"[[0.5], [1, 2, 3.5, 4], [5, 6]]\n", RAGGED, ANY},
    {"term10,term2,term1\n2,1,0.5\n5.5,-4,3\n", TERMS, {0}},
    {"# made by numpy\n0.5 1 2\n3 -4 5.5\n", TERMS, {0}},
    {"```csv\nTerms\n0.5,1,2\n3,-4,5.5\n```\n", TERMS, {0}},
    {"0,1,2\n0.5,1.0,2.0\n3.0,-4.0,5.5\n", TERMS, {0}},
    {",0,1,2\n0,0.5,1.0,2.0\n1,3.0,-4.0,5.5\n", TERMS, {0}},
    {"1, 0.5, 1, 2,\n2, 3, -4, 5.5,\n", TERMS, {0}},
    {"V1 V2 V3\n0,5 1 2\n3 -4 5,5\n", TERMS, {0}},
    {"[[0.5, 1, 2],\n [3, -4, 5.5]]\n", TERMS, {0}},
    {"a,b,c,d\n9.5,0.5,1,2\n9.5,3,-4,5.5\n", TERMS, {.columns = "b,3-4"}},
    {"0.5\n1,2,3.5,4\n5,6\n", RAGGED, ANY},
    {"term1,term2\n0.5,\n1,2,3.5,4\n5,6,,\n", RAGGED, ANY},
    {"term\n0.5\n1.5\n", "terms: 0.5; 1.5;", ANY},
    {"replicate,block,n,proposal,x1,term\n1,1,1,2,0.5,7\n1,1,2,1,-1.5,8\n", SAMPLES, {0}},
    {"# replicate block n proposal x term\n1.0e+00,1,1,2,0.5,7\n1,1,2,1,-1.5,8\n", SAMPLES, {0}},
    {"1 1 1 2 0.5 7\n1 1 2 1 -1.5 8\n", SAMPLES, ANY},
    {"0 1 1 1 2 0.5 7\n1 1 1 2 1 -1.5 8\n", SAMPLES, {0}},
    {",Term,X,Proposal,N,Block,Replicate\n0,7,0.5,2,1,1,1\n1,8,-1.5,1,2,1,1\n", SAMPLES, {0}},
};

static const example faulty[] = {
    {"", "there is no data", {0}},
    {"[0.5 1 2;3 -4 5.5;6 7 8]\n", "cell 3 of the only row", {0}},
    {"\n[[0.5, 1, 2], [3, NaN, 5.5]]\n", "data:2: row 2: column 2 is NaN", {0}},
    {"estimate\n", "there is no data", {0}},
    {"estimate\n1.5\nTRUE\n", "'TRUE', which is not a number", {0}},
    {"group,y\nu,1\nv,2\nTotal,3\n", "'Total' labels", OBSERVED},
    {"estimate\n1.5\n\nnan\n", "data:4: row 2: column 1 is nan", {0}},
    {"replicate\n1\n2\n3\n4\n", "the values are missing", {0}},
    {"replicate,block,n,proposal,x1\n1,1,1,1,0.5\n", "column called term", {0}},
    {"NaN\n1.5\n", "data:1: row 1: column 1 is NaN", {0}},
    {"#DIV/0!\n1.5\n", "data:1: row 1: column 1 is #DIV/0!", {0}},
    {"1.5\n-Inf\n", "row 2: column 1 is -Inf", {0}},
    {"x\n1.5\n\"\"\n2.5\n", "data:3: row 2: column 1 is empty", {0}},
    {",x\n0,1.5\n1,\n2,2.5\n", "data:3: row 2: column 2 is empty", {0}},
    {"estimate\nerror\n1.5\n2.5\n", "data:2: row 1: column 1 is 'error'", {0}},
    {"0.52x\n1.5\n2.5\n", "data:1: row 1", {0}},
    {"0.5,oops,2\n3,4,5.5\n3,4,5.5\n", "data:1: row 1: column 2 is 'oops'", {0}},
    {"0.5,1,2\n3,NA,5.5\n", "data:2: row 2: column 2 is NA", {0}},
    {"0.5,1,2\n3,4\n", "row 2: it has only 2 of its 3 numbers", {0}},
    {"0.5,1,2\n3,,4\n", "row 2: column 2 is empty", ANY},
    {"0.5,1\n3,4\n", "2 columns of numbers, but a replicate has 3 terms", {0}},
    {"0.5,1\n3,4\n", "estimates are one column", {.form = MIS_DATA_ESTIMATES}},
    {"0.5,1,2,4\n", "may be estimates or terms", ANY},
    {"1,25\n3,5\n", "may be one number or two", {0}},
    {"estimate\n\"1,250\"\n\"3,500\"\n", "may mark decimals or thousands", {0}},
    {"id;estimate\n1;0,5\n2;0,25\n3;1.5\n", "decimal mark is a comma", {0}},
    {"replicate,estimate\n1,0,52\n2,0,48\n",
     "this row has 3 cells, but the header on line 1 has 2",
     {0}},
    {"R1,R2,R3\n0.5,1,2\n3,4,5.5\n", "--columns", {0}},
    {"alpha,beta\n0.5,1\n", "did you mean 'beta'?", {.columns = "bta"}},
    {"0.5,1\n", "numbered from 1 to 2", {.columns = "0"}},
    {",x\n0,1.5\n1,2.5\nmean,2\n", "'mean' labels what is not a replicate", {0}},
    {"N3,0.5\nR3,1.5\n", "one scheme at a time", {0}},
    {"replicate,block,n,proposal,x1,x2,term\n1,1,1,1,0.5,0.5,2\n",
     "samples need 1 column called x1",
     {0}},
    {"replicate,block,n,proposal,x1,term\n1,1,1,1.5,0.5,2\n", "whole numbers", {0}},
    {"\x93NUMPY\x01", "cut off within its .npy header", {0}},
};

static mis_status transcribe(const example *given, mis_buffer *text, mis_error *error)
{
    mis_data_options options = given->options;
    options.term_count = 3;
    options.dimension = 1;
    mis_test_write("data", given->text);
    mis_datafile *file = NULL;
    MIS_TRY(mis_datafile_open("data", &options, &file, error));
    mis_buffer_format(text, "%s:", mis_data_form_name(mis_datafile_form(file)));
    mis_data_row row = {0};
    mis_status status = MIS_OK;
    while ((status = mis_datafile_next(file, &row, error)) == MIS_OK && row.count > 0) {
        for (size_t k = 0; k < row.count; k++) {
            mis_buffer_format(text, " %s", mis_number_format(mis_data_row_number(&row, k), 6).text);
        }
        mis_buffer_format(text, ";");
    }
    mis_datafile_close(file);
    return status;
}

START_TEST(layouts_are_read)
{
    mis_buffer text = {0};
    ASSERT_OK(transcribe(&sound[_i], &text, &error));
    ck_assert_str_eq(mis_buffer_text(&text), sound[_i].expected);
    mis_buffer_clear(&text);
}
END_TEST

START_TEST(faults_are_placed_and_named)
{
    mis_buffer text = {0};
    ASSERT_FAILS(transcribe(&faulty[_i], &text, &error), MIS_INVALID, faulty[_i].expected);
    mis_buffer_clear(&text);
}
END_TEST

/* The first lines, from which the layout is found, show no decimal mark at all. */
START_TEST(a_long_file_streams_to_its_last_row)
{
    enum {
        ROWS = 50000
    };
    FILE *stream = fopen("data", "wb");
    ck_assert_ptr_nonnull(stream);
    for (size_t k = 0; k <= ROWS; k++) {
        for (const char *c = k < 5000 ? "0\r\n" : k < ROWS ? "0,25\r\n" : "NA"; *c != '\0'; c++) {
            fwrite((const char[]){*c, 0}, 1, 2, stream);
        }
    }
    fclose(stream);
    mis_datafile *file = NULL;
    ASSERT_OK(mis_datafile_open("data", &(mis_data_options){.term_count = 3, .dimension = 1}, &file,
                                &error));
    double sum = 0;
    mis_data_row row = {0};
    mis_error error = {0};
    while (mis_datafile_next(file, &row, &error) == MIS_OK && row.count > 0) {
        sum += row.values[0];
    }
    ck_assert(sum == 0.25 * (ROWS - 5000));
    ASSERT_CONTAINS(error.message, "data:50001: row 50001");
    mis_datafile_close(file);
}
END_TEST

/* The long line is first or last, ended or not, and at the limit or one byte past it. */
START_TEST(the_limit_on_a_line_is_exact)
{
    const bool past = _i % 2 == 1;
    mis_test_shell("{ %s; head -c %d /dev/zero | tr '\\0' ' '; printf '1.5%s'; } > data",
                   _i < 2 ? "true" : "yes 0.5 | head -n 3000", MIS_DATA_LINE_BYTES - 3 + past,
                   _i < 4 ? "\\n" : "");
    mis_datafile *file = NULL;
    mis_data_row row = {.count = 1};
    mis_error error = {0};
    double last = 0;
    mis_status status =
        mis_datafile_open("data", &(mis_data_options){.term_count = 3}, &file, &error);
    while (status == MIS_OK && (status = mis_datafile_next(file, &row, &error)) == MIS_OK &&
           row.count > 0) {
        last = row.values[0];
    }
    ck_assert_msg(past ? status == MIS_LIMIT : status == MIS_OK && last == 1.5, "%s",
                  error.message);
    mis_datafile_close(file);
}
END_TEST

START_TEST(numbers_round_as_strtod_does)
{
    mis_random random;
    mis_random_init(&random, 1, 0, "numerals", 0);
    for (size_t k = 0; k < 100000; k++) {
        char text[64];
        const double x =
            mis_random_normal(&random) * exp((k % 2 == 0 ? 5 : 100) * mis_random_normal(&random));
        snprintf(text, sizeof text, "%.*g", (int)(1 + mis_random_below(&random, 19)), x);
        const mis_numeral numeral = mis_numeral_read((mis_substring){text, strlen(text)}, '.');
        if (numeral.kind != MIS_NUMERAL_NUMBER || numeral.value != strtod(text, NULL)) {
            ck_abort_msg("%s is read as %.17g", text, numeral.value);
        }
    }
}
END_TEST

void mis_test_add(TCase *tests)
{
    mis_test_use_scratch(tests);
    tcase_add_loop_test(tests, layouts_are_read, 0, MIS_COUNT(sound));
    tcase_add_loop_test(tests, faults_are_placed_and_named, 0, MIS_COUNT(faulty));
    tcase_add_test(tests, a_long_file_streams_to_its_last_row);
    tcase_add_loop_test(tests, the_limit_on_a_line_is_exact, 0, 6);
    tcase_add_test(tests, numbers_round_as_strtod_does);
}
