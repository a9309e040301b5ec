#include "study/probe/space.h"

#include "formula/formula.h"
#include "study/probe/family.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static const char default_counts[] = "2..6";

static size_t read_whole(const char **at)
{
    char *end = NULL;
    const size_t number = isdigit((unsigned char)**at) ? strtoul(*at, &end, 10) : 0;
    *at = end != NULL ? end : *at;
    return number;
}

/* Numbers and ranges, with commas between. They are taken in rising order, each once. */
static mis_status read_counts(mis_arena *arena, const char *text, size_t most,
                              mis_probe_space *space, mis_error *error)
{
    bool *wanted = MIS_NEW(arena, bool, most + 1);
    size_t *counts = MIS_NEW(arena, size_t, MIS_PROBE_MAX_PROPOSALS);
    if (arena->failed) {
        return MIS_FAIL_MEMORY(error);
    }
    for (const char *at = text;; at++) {
        const size_t first = read_whole(&at);
        size_t last = first;
        if (strncmp(at, "..", 2) == 0) {
            at += 2;
            last = read_whole(&at);
        }
        if (first == 0 || last < first || (*at != ',' && *at != '\0')) {
            return MIS_FAIL(error, MIS_INVALID,
                            "-N takes a number from 1, a rising range such as 2..10, or a list "
                            "such as 2,4,8; not \"%.100s\"",
                            text);
        }
        if (last > most) {
            return MIS_FAIL(error, MIS_LIMIT, "-N %.100s: this command takes at most %zu proposals",
                            text, most);
        }
        for (size_t count = first; count <= last; count++) {
            wanted[count] = true;
        }
        if (*at == '\0') {
            break;
        }
    }
    for (size_t count = 1; count <= most; count++) {
        if (wanted[count] && space->count == MIS_PROBE_MAX_PROPOSALS) {
            return MIS_FAIL(error, MIS_LIMIT, "-N %.100s: give at most %d values of N", text,
                            MIS_PROBE_MAX_PROPOSALS);
        }
        if (wanted[count]) {
            counts[space->count++] = count;
        }
    }
    space->proposal_counts = counts;
    return MIS_OK;
}

static const char *skip_spaces(const char *text)
{
    return text + strspn(text, " ");
}

static mis_status bad_partition(const char *text, mis_error *error)
{
    return MIS_FAIL(error, MIS_INVALID,
                    "the partition \"%.100s\" is neither subsets such as 1,2/3,4, with proposals "
                    "numbered from 1 to at most %d, nor a number of random subsets",
                    text, MIS_PROBE_MAX_PROPOSALS);
}

static mis_status parse_partition(mis_arena *arena, const char *text,
                                  mis_probe_partition *partition, mis_error *error)
{
    size_t *subset_of = MIS_NEW(arena, size_t, MIS_PROBE_MAX_PROPOSALS);
    if (subset_of == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    bool seen[MIS_PROBE_MAX_PROPOSALS] = {false};
    size_t subset = 0;
    size_t count = 0;
    size_t number = 0;
    for (const char *at = skip_spaces(text);; at = skip_spaces(at + 1)) {
        number = read_whole(&at);
        if (number == 0 || number > MIS_PROBE_MAX_PROPOSALS) {
            return bad_partition(text, error);
        }
        if (seen[number - 1]) {
            return MIS_FAIL(error, MIS_INVALID, "the partition names proposal %zu twice", number);
        }
        seen[number - 1] = true;
        subset_of[number - 1] = subset;
        count++;
        at = skip_spaces(at);
        if (*at == '\0') {
            break;
        }
        if (*at != ',' && *at != '/') {
            return bad_partition(text, error);
        }
        subset += *at == '/' ? 1 : 0;
    }
    if (count == 1) {
        *partition = (mis_probe_partition){.subset_count = number};
        return MIS_OK;
    }
    for (size_t k = 0; k < count; k++) {
        if (!seen[k]) {
            return MIS_FAIL(error, MIS_INVALID, "the partition leaves out proposal %zu", k + 1);
        }
    }
    *partition = (mis_probe_partition){subset + 1, count, subset_of};
    return MIS_OK;
}

/* It is a formula, because a height is as often 1/100 as 0.01. */
static mis_status read_floor(mis_study *study, mis_probe_space *space, mis_error *error)
{
    const mis_probe_family *family = space->family;
    if (mis_study_has(study, "floor")) {
        MIS_TRY(mis_formula_read_double(mis_study_text(study, "floor"),
                                        (mis_origin){.file = "--floor"}, &(mis_scope){0},
                                        &space->given_floor, error));
    }
    space->floor = space->given_floor == 0 ? MIS_PROBE_DEFAULT_FLOOR : space->given_floor;
    if (space->given_floor == 0) {
        return MIS_OK;
    }
    if (family->kernel != NULL) {
        return MIS_FAIL(error, MIS_INVALID, "a floor applies to step densities, and not to %s",
                        family->name);
    }
    if (!(space->floor >= MIS_PROBE_LEAST_FLOOR)) {
        return MIS_FAIL(error, MIS_INVALID, "the floor is %g, and must be at least %g",
                        space->floor, MIS_PROBE_LEAST_FLOOR);
    }
    const size_t cells = space->cells == 0 ? family->least_cells : space->cells;
    if (space->floor * (double)cells > 1 - MIS_PROBE_DEFAULT_FLOOR) {
        return MIS_FAIL(error, MIS_INVALID,
                        "a floor of %g leaves nothing to search: on %zu unit cells it must be "
                        "below 1/%zu",
                        space->floor, cells, cells);
    }
    return MIS_OK;
}

/* Without -N, a partition tells N. */
static mis_status read_proposals(mis_study *study, size_t most, mis_probe_space *space,
                                 mis_error *error)
{
    const mis_probe_partition *partition = &space->partition;
    const char *counts = mis_study_text(study, "N");
    if (mis_study_has(study, "partition")) {
        MIS_TRY(parse_partition(&study->arena, mis_study_text(study, "partition"),
                                &space->partition, error));
        if (counts == NULL && partition->proposal_count == 0) {
            return MIS_FAIL(error, MIS_INVALID, "a probe needs N, the number of proposals");
        }
        counts = counts != NULL ? counts
                                : mis_arena_format(&study->arena, "%zu", partition->proposal_count);
    }
    MIS_TRY(
        read_counts(&study->arena, counts != NULL ? counts : default_counts, most, space, error));
    for (size_t k = 0; k < space->count; k++) {
        const size_t count = space->proposal_counts[k];
        if (partition->proposal_count != 0 && partition->proposal_count != count) {
            return MIS_FAIL(error, MIS_INVALID, "the partition is of %zu proposals, but N is %zu",
                            partition->proposal_count, count);
        }
        if (partition->subset_count > count) {
            return MIS_FAIL(error, MIS_INVALID, "the partition has %zu subsets, but N is %zu",
                            partition->subset_count, count);
        }
    }
    return MIS_OK;
}

mis_status mis_probe_space_init(mis_study *study, size_t most, mis_probe_space *space,
                                mis_error *error)
{
    const mis_probe_family *family = NULL;
    MIS_TRY(mis_probe_family_find(mis_study_text(study, "family"), &family, error));
    *space = (mis_probe_space){.family = family,
                               .cells = mis_study_count(study, "cells", 0),
                               .nonnegative = mis_study_has(study, "nonnegative"),
                               .distinct = mis_study_has(study, "distinct"),
                               .effort = study->effort,
                               .seed = study->seed,
                               .schemes_text = ""};
    if (space->cells != 0 &&
        (space->cells < family->least_cells || space->cells > family->most_cells)) {
        return MIS_FAIL(error, MIS_INVALID, "the family %s takes from %zu to %zu cells, not %zu",
                        family->name, family->least_cells, family->most_cells, space->cells);
    }
    MIS_TRY(read_floor(study, space, error));
    return read_proposals(study, most, space, error);
}

void mis_probe_partition_write(const mis_probe_partition *partition, mis_buffer *text)
{
    if (partition->subset_count == 0) {
        return;
    }
    if (partition->subset_of == NULL) {
        mis_buffer_format(text, "partition: %zu\n", partition->subset_count);
        return;
    }
    for (size_t subset = 0; subset < partition->subset_count; subset++) {
        const char *separator = subset == 0 ? "partition: [[" : "], [";
        for (size_t k = 0; k < partition->proposal_count; k++) {
            if (partition->subset_of[k] == subset) {
                mis_buffer_format(text, "%s%zu", separator, k + 1);
                separator = ", ";
            }
        }
    }
    mis_buffer_format(text, "]]\n");
}
