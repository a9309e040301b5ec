/* The least level that a stream of weighted values exceeds with no more than a given probability.
 * It keeps a bounded number of them, and whatever it merges or drops raises the level. */
#ifndef MIS_ORACLE_NUMERIC_QUANTILE_H
#define MIS_ORACLE_NUMERIC_QUANTILE_H

#include <stddef.h>

enum {
    MIS_QUANTILE_ROOM = 1024
};

typedef struct {
    double value;
    double share; /* of the probability allowed */
} mis_quantile_entry;

typedef struct {
    double log_probability;
    double log_least_share; /* an entry below this is counted as above any level */
    double level;           /* a lower bound on the answer, which only rises */
    size_t count;
    mis_quantile_entry entries[MIS_QUANTILE_ROOM];
} mis_upper_quantile;

/* At most `most_values` will be added. */
void mis_upper_quantile_start(mis_upper_quantile *tail, double log_probability, double most_values);
void mis_upper_quantile_add(mis_upper_quantile *tail, double value, double log_mass);

/* Minus infinity if the values have less than the probability between them. */
double mis_upper_quantile_level(mis_upper_quantile *tail);

#endif
