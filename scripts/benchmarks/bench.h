/* Workloads, each of which yields how many items it gets through in a second of CPU time. */
#ifndef BENCH_H
#define BENCH_H

#include <stddef.h>

/* Does one round of work, and returns the number of items in it. */
typedef double bench_round(void *state);

/* The best of several rounds, which other processes disturb least. */
double bench_rate(bench_round *round, void *state);

/* Prints the message, and exits. */
_Noreturn void bench_fail(const char *message);

/* Keeps the compiler from dropping the work that led to the value. */
void bench_use(double value);

/* CASE SCHEME REPLICATES: samples, by a whole `run`. */
double bench_engine(char *const *arguments);

/* CASE SCHEMES METHOD: solutions of all the schemes, by a fresh oracle. */
double bench_oracle(char *const *arguments);

/* FAMILY DIMENSION COUNT: evaluations of proposals under N3. */
double bench_gsl_mixture(char *const *arguments);

/* SCHEME: samples from three Gaussians. */
double bench_gsl_schemes(char *const *arguments);

/* The numbers of a logistic regression: solutions. It prints the integrals before the rate. */
double bench_hcubature(char *const *arguments);

/* Exponentials, at the width of the kernel in use. */
double bench_sleef_exp(char *const *arguments);

/* Runs the command, prints its wall seconds, CPU seconds and peak MiB, and gives its exit code. */
int bench_process(char *const *command);

/* For a count that is a multiple of the width. */
void bench_exp_4(size_t count, const double *x, double *result);
void bench_exp_8(size_t count, const double *x, double *result);

#endif
