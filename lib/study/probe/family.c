#include "study/probe/family.h"

#include "base/suggest.h"

#include <strings.h>

static const mis_probe_family *const families[] = {&mis_probe_steps, &mis_probe_normal,
                                                   &mis_probe_student};

mis_status mis_probe_family_find(const char *name, const mis_probe_family **family,
                                 mis_error *error)
{
    if (name == NULL || strcasecmp(name, "piecewise") == 0) {
        *family = &mis_probe_steps;
        return MIS_OK;
    }
    mis_suggestion suggestion = {.typed = name};
    for (size_t i = 0; i < MIS_COUNT(families); i++) {
        if (strcasecmp(name, families[i]->name) == 0) {
            *family = families[i];
            return MIS_OK;
        }
        mis_suggestion_offer(&suggestion, families[i]->name);
    }
    return MIS_FAIL(error, MIS_INVALID, "a probe has no family \"%.100s\"; the nearest is %s", name,
                    suggestion.nearest);
}

size_t mis_probe_density_count(const mis_probe_space *space, const mis_probe_point *point)
{
    return point->group_count + (space->family->kernel != NULL ? point->cell_count - 1 : 0);
}

mis_probe_slot mis_probe_slot_at(const mis_probe_space *space, const mis_probe_point *point,
                                 size_t index)
{
    return (mis_probe_slot){space->family, point->cell_count, index >= point->group_count,
                            space->floor};
}
