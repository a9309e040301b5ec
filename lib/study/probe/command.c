/* probe: the search for a counterexample. The table "witnesses" holds each row's case as text. */
#include "base/file.h"
#include "base/hash.h"
#include "study/probe/probe.h"
#include "study/probe/space.h"

#include <string.h>

enum {
    LONGEST_STEM = 80
};

/* The claim in words that a file name can hold: R2 >= 0.8*N3 is R2-ge-0.8-times-N3. */
static const char *stem_of(mis_arena *arena, const char *claim)
{
    static const char *const words[][2] = {
        {">=", "ge"},  {"<=", "le"},   {"==", "eq"},   {"!=", "ne"},  {">", "gt"}, {"<", "lt"},
        {"+", "plus"}, {"-", "minus"}, {"*", "times"}, {"/", "over"}, {"^", "to"},
    };
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.";
    const char *stem = "";
    bool ambiguous = false;
    for (const char *at = claim; *at != '\0' && strlen(stem) < LONGEST_STEM;) {
        size_t length = strspn(at, plain);
        const char *word = length > 0 ? mis_arena_format(arena, "%.*s", (int)length, at) : NULL;
        for (size_t k = 0; word == NULL && k < MIS_COUNT(words); k++) {
            length = strlen(words[k][0]);
            word = strncmp(at, words[k][0], length) == 0 ? words[k][1] : NULL;
        }
        if (word != NULL) {
            const char *joint = *stem != '\0' ? "-" : *word == '.' ? "0" : "";
            stem = mis_arena_format(arena, "%s%s%.*s", stem, joint, LONGEST_STEM, word);
        }
        ambiguous = ambiguous || (word == NULL && *at != ' ');
        at += word != NULL ? length : 1;
    }
    if (ambiguous || strlen(stem) >= LONGEST_STEM) {
        return mis_arena_format(arena, "%s-%04x", stem, (unsigned)(mis_hash_text(0, claim) >> 48));
    }
    return stem;
}

const char *mis_probe_path(mis_study *study, const char *folder, size_t proposal_count,
                           const char *extension)
{
    const char *family = mis_study_text(study, "family");
    return mis_arena_format(&study->arena, "%s%s%s-at-%zu%s%s%s", folder,
                            folder[strlen(folder) - 1] == '/' ? "" : "/",
                            stem_of(&study->arena, mis_study_text(study, "claim")), proposal_count,
                            family != NULL ? "-" : "", family != NULL ? family : "", extension);
}

static mis_status save(mis_study *study, const char *folder, size_t row, mis_error *error)
{
    mis_rows *rows = &study->result.rows;
    const char *path = mis_probe_path(study, folder, mis_rows_get_count(rows, row, "N"), ".yaml");
    if (study->arena.failed) {
        return MIS_FAIL_MEMORY(error);
    }
    mis_rows_set_text(rows, row, "witness", path);
    MIS_TRY(study->writes ? mis_folder_make(folder, error) : MIS_OK);
    const char *text = mis_rows_get_text(mis_result_find(&study->result, "witnesses"), row, "text");
    return study->writes ? mis_file_write(path, text, error) : MIS_OK;
}

const char *mis_probe_list_counts(mis_arena *arena, const mis_rows *rows, const char *verdict)
{
    const char *list = NULL;
    for (size_t first = 0, end = 1; first < mis_rows_length(rows); first = end++) {
        const size_t least = mis_rows_get_count(rows, first, "N");
        if (!mis_rows_is(rows, first, "verdict", verdict)) {
            continue;
        }
        while (mis_rows_is(rows, end, "verdict", verdict) &&
               mis_rows_get_count(rows, end, "N") == least + end - first) {
            end++;
        }
        list = mis_arena_format(arena, "%s%s%zu", list == NULL ? "" : list,
                                list == NULL ? "" : ", ", least);
        if (end > first + 1) {
            list = mis_arena_format(arena, "%s%s%zu", list, end > first + 2 ? " to " : ", ",
                                    least + end - first - 1);
        }
    }
    return list;
}

static const char *sum_up(mis_arena *arena, const mis_rows *rows)
{
    const char *refuted = mis_probe_list_counts(arena, rows, "refuted");
    const char *standing = mis_probe_list_counts(arena, rows, "not refuted");
    const char *first =
        refuted == NULL ? "" : mis_arena_format(arena, "Refuted at N = %s.", refuted);
    if (standing == NULL) {
        return first;
    }
    return mis_arena_format(arena,
                            "%s%sNot refuted at N = %s, after %zu starts for each N. A wider "
                            "search may still find a counterexample.",
                            first, refuted == NULL ? "" : " ", standing,
                            mis_rows_get_count(rows, 0, "starts"));
}

static const char *folder_of(const mis_study *study)
{
    return mis_study_has(study, "save") ? mis_study_text(study, "save") : study->folder;
}

static mis_status prepare(mis_study *study, mis_outputs *outputs, mis_error *error)
{
    if (study->writes && mis_study_has(study, "save")) {
        MIS_TRY(mis_folder_prepare(folder_of(study), error));
    }
    return mis_outputs_add_pattern(outputs, "a witness", folder_of(study), "*-at-*.yaml", error);
}

static mis_status run(mis_study *study, mis_error *error)
{
    const mis_rows *rows = &study->result.rows;
    MIS_TRY(mis_probe_run(study, error));
    const char *folder = folder_of(study);
    MIS_TRY(study->writes && mis_study_has(study, "save") ? mis_folder_make(folder, error)
                                                          : MIS_OK);
    bool refuted = false;
    for (size_t row = 0; row < mis_rows_length(rows); row++) {
        if (mis_rows_is(rows, row, "verdict", "refuted")) {
            refuted = true;
            MIS_TRY(folder != NULL ? save(study, folder, row, error) : MIS_OK);
        }
    }
    mis_result_exit(&study->result,
                    refuted == mis_study_has(study, "expect") ? MIS_EXIT_DONE : MIS_EXIT_FAILED);
    study->summary = sum_up(&study->arena, rows);
    mis_result_remark(&study->result, "%s", study->summary);
    return MIS_OK;
}

static const mis_option own_options[] = {
    {"claim", "CLAIM", "such as R2 >= N3", MIS_OPTION_TEXT,
     .traits = MIS_OPTION_OPERAND | MIS_OPTION_REQUIRED},
    {"N", "N", "how many proposals: 6, a range 2..10, or a list 2,4,8 (default 2..6)",
     .kind = MIS_OPTION_TEXT},
    {"family", "steps|normal|student_t",
     "the kind of density to search (default steps: piecewise constant)", .kind = MIS_OPTION_TEXT},
    {"cells", "M", "how many steps a density has, or bumps a smooth integrand (default: several)",
     MIS_OPTION_COUNT, .least = 1, .most = MIS_PROBE_MAX_CELLS},
    {"nonnegative", NULL, "search only integrands that are nowhere negative",
     .kind = MIS_OPTION_FLAG},
    {"floor", "F", "the least height of a step proposal (default 1e-6)", .kind = MIS_OPTION_TEXT},
    {"distinct", NULL, "let no two proposals be the same", .kind = MIS_OPTION_FLAG},
    {"partition", "SUBSETS", "for pDM: subsets such as 1,2/3,4, or a number of random subsets",
     .kind = MIS_OPTION_TEXT},
    {"save", "FOLDER", "where counterexamples are saved (default: the report's folder)",
     MIS_OPTION_TEXT, .traits = MIS_OPTION_FOLDER},
    {"expect", "refuted", "swap the exit codes 0 and 1", .kind = MIS_OPTION_CHOICE},
    {0},
};

const mis_study_type mis_probe_study = {
    .command = {"probe", "CLAIM", "Search for a counterexample to a claim about the variances",
                "mislab probe 'R2 >= N3' -N 6", MIS_PROBE_COLUMNS},
    .options = own_options,
    .takes = "certify schemes",
    .reports = true,
    .prepare = prepare,
    .run = run,
};
