#include "reports/page/pages.h"

enum {
    MOST_DRAWN_G = 6 /* of an adaptive run */
};

const char *mis_answer_run(mis_arena *arena, const mis_study *study)
{
    const char *ranking = mis_answer_ranking(arena, &study->result.rows, "simulated");
    return ranking != NULL
               ? mis_arena_format(
                     arena, "%s Nothing is judged here: verify holds the engine to the oracle.",
                     ranking)
               : NULL;
}

static void add_adaptive(mis_page *page, const mis_result *result, const mis_problem *problem)
{
    size_t drawn = 0;
    if (problem->adaptive_count == 0) {
        mis_page_subsets(page, problem->name, mis_result_find(result, "subsets"));
    }
    MIS_FOR_GROUPS (errors, mis_result_find(result, "errors"), "g") {
        if (drawn++ < MOST_DRAWN_G) {
            mis_page_errors(page, problem->name, &errors);
        }
    }
    MIS_FOR_GROUPS (paths, mis_result_find(result, "paths"), "scheme") {
        mis_page_paths(page, problem, mis_rows_get_text(&result->rows, 0, "method"), &paths);
    }
}

void mis_page_run(mis_page *page, const mis_study *study)
{
    const mis_result *result = &study->result;
    const mis_rows *trials = mis_result_find(result, "trials");
    page->title = mis_arena_format(&page->arena, "Simulation of %s",
                                   mis_rows_get_text(&result->rows, 0, "case"));
    mis_page_table(page, &result->rows);
    MIS_FOR_GROUPS (group, trials, "g") {
        mis_page_variances(page, &group);
        mis_page_running(page, &group, mis_result_find(result, "traces"));
    }
    mis_open_case open;
    if (mis_case_list_bind(&study->cases, 0, &open, NULL) == MIS_OK) {
        if (mis_rows_length(trials) > 0) {
            mis_page_densities(page, open.problem->name, open.problem);
        } else {
            add_adaptive(page, result, open.problem);
        }
        mis_page_problem(page, study, &open);
    }
    mis_open_case_close(&open);
}
