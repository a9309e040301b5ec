#include "study/probe/space.h"

#include "study/probe/family.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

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
        char *end = NULL;
        number = isdigit((unsigned char)*at) ? strtoul(at, &end, 10) : 0;
        if (number == 0 || number > MIS_PROBE_MAX_PROPOSALS) {
            return bad_partition(text, error);
        }
        if (seen[number - 1]) {
            return MIS_FAIL(error, MIS_INVALID, "the partition names proposal %zu twice", number);
        }
        seen[number - 1] = true;
        subset_of[number - 1] = subset;
        count++;
        at = skip_spaces(end);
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

static mis_status check_floor(const mis_probe_options *options, const mis_probe_family *family,
                              mis_error *error)
{
    if (options->floor == 0) {
        return MIS_OK;
    }
    if (family->kernel != NULL) {
        return MIS_FAIL(error, MIS_INVALID, "a floor applies to step densities, and not to %s",
                        family->name);
    }
    if (!(options->floor >= MIS_PROBE_LEAST_FLOOR)) {
        return MIS_FAIL(error, MIS_INVALID, "the floor is %g, and must be at least %g",
                        options->floor, MIS_PROBE_LEAST_FLOOR);
    }
    const size_t cells = options->cells == 0 ? family->least_cells : options->cells;
    if (options->floor * (double)cells > 1 - MIS_PROBE_DEFAULT_FLOOR) {
        return MIS_FAIL(error, MIS_INVALID,
                        "a floor of %g leaves nothing to search: on %zu unit cells it must be "
                        "below 1/%zu",
                        options->floor, cells, cells);
    }
    return MIS_OK;
}

mis_status mis_probe_space_init(mis_arena *arena, const mis_probe_options *options,
                                mis_probe_space *space, mis_error *error)
{
    const mis_probe_family *family = NULL;
    MIS_TRY(mis_probe_family_find(options->family, &family, error));
    if (options->cells != 0 &&
        (options->cells < family->least_cells || options->cells > family->most_cells)) {
        return MIS_FAIL(error, MIS_INVALID, "the family %s takes from %zu to %zu cells, not %zu",
                        family->name, family->least_cells, family->most_cells, options->cells);
    }
    MIS_TRY(check_floor(options, family, error));
    mis_weighting *weightings = MIS_NEW(arena, mis_weighting, MIS_MAX_SCHEMES);
    if (weightings == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t k = 0; k < MIS_MAX_SCHEMES; k++) {
        const mis_scheme_descriptor *scheme = mis_scheme_describe((mis_scheme)k);
        if (scheme != NULL && scheme->weighting == MIS_WEIGH_HEURISTIC) {
            MIS_TRY(mis_weighting_bind(arena, scheme->formula, MIS_DEFAULT_POWER_EXPONENT,
                                       &weightings[k], error));
        }
    }
    *space = (mis_probe_space){
        .options = options,
        .family = family,
        .weightings = weightings,
        .floor = options->floor == 0 ? MIS_PROBE_DEFAULT_FLOOR : options->floor,
    };
    if (options->partition == NULL) {
        return MIS_OK;
    }
    return parse_partition(arena, options->partition, &space->partition, error);
}

mis_status mis_probe_space_admits(const mis_probe_space *space, size_t proposal_count,
                                  mis_error *error)
{
    const mis_probe_partition *partition = &space->partition;
    if (proposal_count == 0) {
        return MIS_FAIL(error, MIS_INVALID, "N must be at least 1");
    }
    if (proposal_count > MIS_PROBE_MAX_PROPOSALS) {
        return MIS_FAIL(error, MIS_LIMIT, "N is %zu, and a probe takes at most %d proposals",
                        proposal_count, MIS_PROBE_MAX_PROPOSALS);
    }
    if (partition->proposal_count != 0 && partition->proposal_count != proposal_count) {
        return MIS_FAIL(error, MIS_INVALID, "the partition is of %zu proposals, but N is %zu",
                        partition->proposal_count, proposal_count);
    }
    if (partition->subset_count > proposal_count) {
        return MIS_FAIL(error, MIS_INVALID, "the partition has %zu subsets, but N is %zu",
                        partition->subset_count, proposal_count);
    }
    return MIS_OK;
}
