/* Cases drawn at random, across families, N, overlap, tails and steps. */
#ifndef MIS_STUDY_VERIFY_GENERATE_H
#define MIS_STUDY_VERIFY_GENERATE_H

#include "base/buffer.h"

typedef struct {
    char text[64];
} mis_generated_name;

/* Such as "random-1-17", for seed 1 and number 17. */
mis_generated_name mis_generate_name(uint64_t seed, uint64_t number);

/* Appends a case file, which depends on the seed and the number alone. Its Z and I are finite. */
void mis_generate_case(uint64_t seed, uint64_t number, mis_buffer *text);

#endif
