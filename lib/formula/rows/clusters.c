/* Clusters of like rows, by cutting the widest in two again and again, as a k-d tree does. */
#include "base/number.h"
#include "formula/rows/rows.h"

/* A table has at least this many times as many rows as clusters. */
static const size_t least_saving = 6;

/* Fewer clusters than this are too wide to be of use. */
static const size_t fewest_clusters = 8;

/* Signs decide how a term behaves far out, so a range that holds 0 counts as this much wider. */
static const double sign_weight = 4;

typedef struct {
    const mis_row_sum *rows;
    mis_row_cluster *clusters;
    mis_interval *ranges; /* of each cluster's columns */
    uint8_t *labels;      /* the cluster of each row */
} clustering;

static void measure(const clustering *work, size_t label)
{
    const mis_row_sum *rows = work->rows;
    mis_interval *ranges = work->ranges + label * rows->column_count;
    mis_row_cluster *cluster = &work->clusters[label];
    *cluster = (mis_row_cluster){.ranges = ranges};
    for (size_t row = 0; row < rows->row_count; row++) {
        if (work->labels[row] != label) {
            continue;
        }
        const bool first = cluster->weight == 0;
        for (size_t k = 0; k < rows->column_count; k++) {
            const double cell = rows->columns[k][row];
            ranges[k].lower = first || cell < ranges[k].lower ? cell : ranges[k].lower;
            ranges[k].upper = first || cell > ranges[k].upper ? cell : ranges[k].upper;
        }
        cluster->member = first ? row : cluster->member;
        cluster->weight += rows->weights[row];
    }
}

static bool holds_zero_inside(mis_interval range)
{
    return range.lower < 0 && range.upper > 0;
}

/* False if no cluster has two rows that differ. */
static bool cut_widest(const clustering *work, size_t count)
{
    const mis_row_sum *rows = work->rows;
    size_t widest = 0;
    double most = 0;
    for (size_t k = 0; k < count * rows->column_count; k++) {
        const mis_interval own = work->ranges[k];
        const mis_interval whole = rows->ranges[k % rows->column_count];
        const double width = (own.upper - own.lower) / (whole.upper - whole.lower) *
                             work->clusters[k / rows->column_count].weight *
                             (holds_zero_inside(own) ? sign_weight : 1);
        if (width > most) {
            widest = k;
            most = width;
        }
    }
    if (most == 0 || rows->column_count == 0) {
        return false;
    }
    const mis_interval range = work->ranges[widest];
    const double cut = holds_zero_inside(range) ? 0 : range.lower / 2 + range.upper / 2;
    const double *cells = rows->columns[widest % rows->column_count];
    if (!(cut < range.upper)) {
        return false;
    }
    for (size_t row = 0; row < rows->row_count; row++) {
        if (work->labels[row] == widest / rows->column_count && cells[row] > cut) {
            work->labels[row] = (uint8_t)count;
        }
    }
    measure(work, widest / rows->column_count);
    measure(work, count);
    return true;
}

void mis_rowwise_cluster(mis_arena *arena, mis_row_sum *rows)
{
    const size_t most = mis_min(rows->row_count / least_saving, MIS_ROW_CLUSTERS);
    if (most < fewest_clusters || rows->body->switches) {
        return;
    }
    mis_arena scratch = {0};
    const clustering work = {rows, MIS_NEW(arena, mis_row_cluster, MIS_ROW_CLUSTERS),
                             MIS_NEW(arena, mis_interval, MIS_ROW_CLUSTERS * rows->column_count),
                             MIS_NEW(&scratch, uint8_t, rows->row_count)};
    if (!arena->failed && !scratch.failed) {
        measure(&work, 0);
        rows->clusters = work.clusters;
        rows->cluster_count = 1;
        while (rows->cluster_count < most && cut_widest(&work, rows->cluster_count)) {
            rows->cluster_count++;
        }
    }
    mis_arena_clear(&scratch);
}
