/* Coverage: boxes are cut along the conditions in u and in the proposals, until on each either u is
 * zero, or some proposal has no gap, or all are zero where u is not. */
#include "base/context.h"
#include "cubature/boxes/bound.h"
#include "cubature/boxes/cut.h"
#include "cubature/boxes/sampler.h"
#include "cubature/boxes/split.h"
#include "oracle/survey/convergence/enclosed.h"

static const double REACH = 0x1p24;

/* A part of a box under exp(this) of its bound on volume lies between two roundings of one surface.
 */
static const double SLIVER = -25;

/* In operations on Taylor models. */
static const size_t MAX_WORK = 10000000;
static const size_t MAX_BOXES = 100000;

typedef struct {
    mis_arena arena;
    mis_mixture_of mixture;
    mis_compiled_set compiled;
    mis_box_enclosure enclosure;
    mis_rules rules;
    mis_patch_sampler sampler;
    mis_patch patches[MIS_CHART_PATCHES];
    size_t count;
    mis_box *boxes;
    double place[MIS_BOX_AXES];
} gap_search;

static void push(gap_search *search, const mis_box *box)
{
    mis_box *grown = MIS_GROW(&search->arena, mis_box, search->boxes, search->count);
    if (grown != NULL) {
        grown[search->count++] = *box;
        search->boxes = grown;
    }
}

/* The argument of an undecided switch through which a function may be zero. */
static uint32_t open_argument(const mis_box_enclosure *enclosure, uint32_t index)
{
    const mis_instruction *own = &enclosure->program->instructions[index];
    const mis_model *a = &enclosure->models[own->a];
    const mis_model *b = &enclosure->models[own->b];
    if (!a->switches && !b->switches) {
        return own->a;
    }
    const bool first = a->switches && (!b->switches || !mis_model_has_no_gap(a));
    return open_argument(enclosure, first ? own->a : own->b);
}

static void split_at_switch(gap_search *search, const mis_box *box, size_t output)
{
    const mis_box_enclosure *enclosure = &search->enclosure;
    const uint32_t culprit = open_argument(enclosure, enclosure->program->outputs[output]);
    mis_model room;
    mis_model argument =
        *mis_model_as_logarithm(&enclosure->offsets, &enclosure->models[culprit], &room);
    argument.rough = (mis_roughness){INFINITY, MIS_ROUGH_SWITCH, culprit};
    mis_box parts[2];
    if (mis_box_split(&search->arena, box, enclosure, &argument, REACH, parts)) {
        push(search, &parts[0]);
        push(search, &parts[1]);
    }
}

/* Whether a box has a point, and a volume that is not just rounding. */
static bool has_volume(gap_search *search, const mis_box *box)
{
    static const uint8_t orders[MIS_BOX_AXES] = {3, 3, 3};
    mis_chart chart;
    size_t count = 0;
    if (!mis_chart_make(box, &chart) || !mis_chart_patches(&chart, search->patches, &count)) {
        mis_box parts[2];
        if (mis_box_split_levels(box, parts)) {
            push(search, &parts[0]);
            push(search, &parts[1]);
        }
        return false;
    }
    double log_volume = search->enclosure.jacobian.range.lower;
    for (size_t i = 0; i < search->enclosure.offsets.count; i++) {
        const double width = mis_interval_width(box->sides[i].t);
        log_volume += search->enclosure.measured[i] ? log(mis_least(width, 1)) : 0;
    }
    const mis_patch_nodes *nodes = &search->sampler.nodes;
    for (size_t k = 0; k < count; k++) {
        if (mis_patch_sampler_start(&search->sampler, &chart, &search->patches[k], orders, NULL) ==
                MIS_OK &&
            nodes->log_weight[nodes->points.count / 2] > log_volume + SLIVER) {
            mis_patch_sampler_point(&search->sampler, nodes->points.count / 2, search->place);
            return true;
        }
    }
    return false;
}

/* Whether the box holds a gap. If that is open, its parts join the search. */
static bool examine(gap_search *search, mis_box box)
{
    if (!mis_box_enclose(&box, &search->enclosure)) {
        return false;
    }
    const mis_model *u = mis_output_model(&search->enclosure, MIS_OUTPUT_U);
    size_t open = MIS_OUTPUT_U;
    for (size_t k = 0; k < search->mixture.count; k++) {
        const size_t output = MIS_OUTPUT_GROUPS + search->mixture.groups[k];
        const mis_model *q = mis_output_model(&search->enclosure, output);
        if (mis_model_has_no_gap(q)) {
            return false;
        }
        open = mis_model_is_zero(q) ? open : output;
    }
    if (mis_model_is_zero(u) || u->undefined) {
        return false;
    }
    if (open != MIS_OUTPUT_U || !mis_model_has_no_gap(u)) {
        split_at_switch(search, &box, open);
        return false;
    }
    for (size_t i = 0; i < box.dimension; i++) {
        mis_box parts[2] = {box, box};
        mis_side sides[2];
        if (mis_side_is_wide(&box.sides[i]) && mis_interval_mignitude(box.sides[i].t) < 30 &&
            mis_side_split(&box.sides[i],
                           sides)) { /* so that the place is one that can be written */
            parts[0].sides[i] = sides[0];
            parts[1].sides[i] = sides[1];
            push(search, &parts[0]);
            push(search, &parts[1]);
            return false;
        }
    }
    return has_volume(search, &box);
}

static mis_truth search_boxes(gap_search *search, const mis_integrand_set *set)
{
    const mis_monitored_integrand integrand = {
        .kind = MIS_INTEGRAND_RATIOS, .mixture_count = 1, .mixtures = &search->mixture};
    const mis_frame frame = mis_frame_identity(&(mis_builder){.arena = &search->arena}, set);
    mis_arena *arena = &search->arena;
    mis_rules_load(&search->rules);
    if (mis_integrand_set_compile(arena, set, &frame, &integrand, 1, &search->compiled, NULL) !=
            MIS_OK ||
        !mis_box_enclosure_open(arena, search->compiled.bounds, &search->enclosure) ||
        mis_patch_sampler_open(arena, &search->compiled, &search->rules, &search->sampler, NULL) !=
            MIS_OK) {
        return MIS_UNKNOWN;
    }
    mis_box boxes[MIS_COVERING_BOXES];
    const size_t count = mis_boxes_cover(set->dimension, frame.domain, REACH, boxes);
    for (size_t k = 0; k < count; k++) {
        push(search, &boxes[k]);
    }
    for (size_t next = 0; next < search->count; next++) {
        if (examine(search, search->boxes[next])) {
            return MIS_NO;
        }
        if (next * search->compiled.bounds->count > MAX_WORK || search->count > MAX_BOXES ||
            mis_cancel_requested()) {
            return MIS_UNKNOWN;
        }
    }
    return MIS_YES;
}

mis_finding mis_boxes_cover_u(mis_arena *arena, const mis_integrand_set *set,
                              mis_mixture_of mixture)
{
    gap_search search = {.mixture = mixture};
    mis_finding found = {.truth = search_boxes(&search, set)};
    if (found.truth != MIS_YES) {
        found.reason = found.truth == MIS_UNKNOWN
                           ? "somewhere"
                           : mis_arena_format(arena, "around %s",
                                              mis_place_name(arena, set->dimension, search.place));
    }
    arena->failed |= search.arena.failed;
    mis_arena_clear(&search.arena);
    return found;
}
