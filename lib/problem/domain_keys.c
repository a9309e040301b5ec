/* The keys `domain` and `integer`. */
#include "problem/source.h"

#include <string.h>
#include <strings.h>

mis_status mis_case_read_domain(mis_case *source, const mis_yaml *node, mis_error *error)
{
    if (node->kind == MIS_YAML_SCALAR) {
        source->surface = strcasecmp(node->text, "sphere") == 0       ? MIS_SURFACE_SPHERE
                          : strcasecmp(node->text, "hemisphere") == 0 ? MIS_SURFACE_HEMISPHERE
                                                                      : MIS_SURFACE_NONE;
    }
    if (source->surface != MIS_SURFACE_NONE) {
        return MIS_OK;
    }
    const bool nested =
        node->kind == MIS_YAML_LIST && node->count > 0 && node->items[0]->kind == MIS_YAML_LIST;
    const size_t axes = nested ? node->count : 1;
    mis_case_field *ends = MIS_NEW(&source->arena, mis_case_field, 2 * axes);
    if (ends == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    source->domain = (mis_case_fields){2 * axes, ends};
    for (size_t k = 0; k < 2 * axes; k++) {
        const mis_yaml *pair = nested ? node->items[k / 2] : node;
        if (pair->kind != MIS_YAML_LIST || pair->count != 2) {
            return MIS_FAIL_AT(pair, error, MIS_INVALID,
                               "domain must be a pair such as [0, 1.5], or one pair for each axis, "
                               "such as [[0, 1], [0, inf]], or sphere or hemisphere");
        }
        MIS_TRY(mis_case_read_field(&source->arena, pair->items[k % 2], "an end of the domain",
                                    &ends[k], error));
    }
    return MIS_OK;
}

mis_status mis_case_read_integer(mis_case *source, const mis_yaml *node, mis_error *error)
{
    source->integer_count = mis_yaml_length(node);
    size_t *axes = MIS_NEW(&source->arena, size_t, source->integer_count);
    if (axes == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    source->integer = axes;
    for (size_t k = 0; k < source->integer_count; k++) {
        const mis_yaml *item = mis_yaml_item(node, k);
        const char *name = item->kind == MIS_YAML_SCALAR ? item->text : "";
        const size_t number = strcmp(name, "x") == 0 ? 1 : mis_name_axis(name);
        if (number == 0 || number > MIS_MAX_DIMENSION) {
            return MIS_FAIL_AT(item, error, MIS_INVALID,
                               "integer must list variables, such as [x] or [x1, x3]");
        }
        axes[k] = number - 1;
    }
    return MIS_OK;
}
