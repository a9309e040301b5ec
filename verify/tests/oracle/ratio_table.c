/* A ratio table too large to hold its ratios reads them afresh, and must give the same sums. */
#include "base/buffer.h"
#include "oracle/numeric/sums.h"
#include "oracle/state.h"
#include "support/inquiry.h"
#include "support/suite.h"

enum {
    COUNT = 1200
};

static const mis_table *find_large_table(const mis_inquiry *inquiry, const mis_design *design)
{
    const mis_ratio_table_options options = {0};
    const mis_table *table = NULL;
    for (uint32_t level = 0, held = true; held; level++) {
        const char *reason = NULL;
        mis_ratio_table ratios;
        ASSERT_OK(mis_survey_table(inquiry->oracle->survey, (mis_table_request){2, level, true},
                                   &table, &reason, &error));
        ck_assert_msg(table != NULL, "%s", reason);
        ASSERT_OK(mis_ratio_table_create(table, design, &options, &ratios, &error));
        held = ratios.r != NULL;
        mis_ratio_table_clear(&ratios);
    }
    return table;
}

START_TEST(streamed_ratios_agree_with_held_ones)
{
    static const mis_scheme schemes[] = {MIS_R1, MIS_N3, MIS_PDM, MIS_POWER};
    mis_buffer text = {0};
    mis_buffer_format(&text,
                      "target: normal(0, 1)\ng: x + 1\nproposals:\n- uniform(-1, 2)\n"
                      "- {density: 'normal(i/200 - 3, 1)', count: %d}\npartition: [[1",
                      COUNT - 1);
    for (int32_t k = 2; k <= COUNT; k++) {
        mis_buffer_format(&text, k % 500 == 0 ? "], [%d" : ", %d", k);
    }
    mis_buffer_format(&text, "]]\n");
    mis_inquiry inquiry = mis_inquiry_open(mis_buffer_text(&text), MIS_ESTIMATOR_I);
    const mis_table *table = NULL;
    for (size_t s = 0; s < MIS_COUNT(schemes); s++) {
        mis_moment_functional functional = {
            .base = {.arena = &inquiry.oracle->arena, .most_work = 1e10},
            .sum = {.order = 2},
            .blocks = 1};
        mis_estimates streamed = {0};
        ASSERT_OK(mis_oracle_design(inquiry.oracle, schemes[s], &functional.base.design, &error));
        table = table != NULL ? table : find_large_table(&inquiry, functional.base.design);
        ASSERT_OK(mis_moment_functional_read(&functional.base, table, &streamed, &error));
        mis_inquiry_expect_variance(&inquiry, schemes[s],
                                    mis_number_to_double(streamed.items[MIS_READ_VARIANCE].value),
                                    1e-9);
    }
    mis_inquiry_close(&inquiry);
    mis_buffer_clear(&text);
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_test(tests, streamed_ratios_agree_with_held_ones);
}
