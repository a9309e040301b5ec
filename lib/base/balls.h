/* FLINT's exact numbers and Arb's balls. A ball is a midpoint and a radius, and every operation
 * gives a ball that holds the true result. Arb's headers moved when it became part of FLINT 3.
 *
 * FLINT aborts on an exact division by zero, and on making a fraction of what is not finite, so
 * test first. It caches numbers in each thread: call flint_cleanup once a thread has cleared all
 * of its own. */
#ifndef MIS_BASE_BALLS_H
#define MIS_BASE_BALLS_H

/* GCC mistakes a ball for its midpoint, which has the same address, and then finds it too small. */
#if defined(__GNUC__) && !defined(__clang__) && __GNUC__ >= 11
#pragma GCC diagnostic ignored "-Wstringop-overflow"
#pragma GCC diagnostic ignored "-Wstringop-overread"
#endif

/* FLINT 3 declares its functions of GMP's types only if this comes first. */
#include <gmp.h>

#include <flint/flint.h>
#include <flint/fmpq.h>
#include <flint/fmpq_vec.h>
#include <flint/fmpz.h>

#if __FLINT_VERSION >= 3
#include <flint/acb.h>
#include <flint/acb_hypgeom.h>
#include <flint/arb.h>
#include <flint/arb_hypgeom.h>
#include <flint/arb_mat.h>
#else
#include <acb.h>
#include <acb_hypgeom.h>
#include <arb.h>
#include <arb_hypgeom.h>
#include <arb_mat.h>
#endif

#endif
