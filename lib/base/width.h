#ifndef MIS_BASE_WIDTH_H
#define MIS_BASE_WIDTH_H

#include <stdint.h> /* which names the C library */

/* A copy of a function for each vector width, chosen when the program starts. Its sums must be
 * in an order that the code fixes, so that every copy gives the same bits. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) &&                            \
    !defined(__SANITIZE_THREAD__)
#define MIS_EACH_WIDTH __attribute__((flatten, target_clones("avx512f", "avx2", "default")))
#else
#define MIS_EACH_WIDTH
#endif

#endif
