/* The law of how often a block draws each of several proposals, as a list of outcomes. */
#ifndef MIS_ORACLE_CERTIFIED_VARIANCE_COUNTS_H
#define MIS_ORACLE_CERTIFIED_VARIANCE_COUNTS_H

#include "oracle/certified/reading/translate.h"

enum {
    MIS_MOST_OUTCOMES = 4096 /* each brings several integrals */
};

typedef struct {
    const size_t *counts;
    mis_symbol *probability; /* a positive fraction */
} mis_count_outcome;

typedef struct {
    size_t count;
    mis_count_outcome *items;
} mis_count_law;

/* Each is empty if the translator is refused, as it is for a law with too many outcomes. Shares are
 * fractions that sum to 1. */

/* Independent draws. */
mis_count_law mis_counts_multinomial(mis_translator *translator, size_t kinds,
                                     mis_symbol *const *shares, size_t draws);

/* Draws without replacement, from so many of each kind. */
mis_count_law mis_counts_hypergeometric(mis_translator *translator, size_t kinds,
                                        const size_t *available, size_t draws);

/* At (U + j)/draws along the summed shares, for one uniform U. */
mis_count_law mis_counts_systematic(mis_translator *translator, size_t kinds,
                                    mis_symbol *const *shares, size_t draws);

/* The mean and the variance of a sum of terms. */
typedef struct {
    mis_symbol *mean;
    mis_symbol *variance;
} mis_total;

/* Gathers the law of a total from its laws given each outcome: the variance is the mean of the
 * variances plus the variance of the means. Start with mis_total_mixture_of, and always finish. */
typedef struct {
    mis_symbol_sum mean;
    mis_symbol_sum square;
} mis_total_mixture;

mis_total_mixture mis_total_mixture_of(mis_symbols *table);
void mis_total_mixture_add(mis_total_mixture *mixture, const mis_symbol *probability,
                           mis_total given);
mis_total mis_total_mixture_finish(mis_total_mixture *mixture);

/* Of the sum of so many independent copies. */
mis_total mis_total_repeat(mis_symbols *table, mis_total one, size_t copies);

#endif
