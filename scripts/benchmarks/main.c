/* Usage: mislab_bench WORKLOAD ARGUMENT...
 * Prints the workload's rate. With no workload, it lists the kernels that this processor runs. */
#include "bench.h"

#include "base/arena.h"
#include "base/kernel/kernel.h"
#include "base/vector.h"

#include <gsl/gsl_errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static const double seconds_wanted = 0.15;

static const struct {
    const char *name;
    int argument_count;
    double (*rate)(char *const *arguments);
} workloads[] = {
    {"engine", 3, bench_engine},           {"oracle", 3, bench_oracle},
    {"gsl-mixture", 3, bench_gsl_mixture}, {"gsl-schemes", 1, bench_gsl_schemes},
    {"sleef-exp", 0, bench_sleef_exp},
#ifdef BENCH_HCUBATURE
    {"hcubature", 117, bench_hcubature},
#endif
};

static double cpu_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

double bench_rate(bench_round *round, void *state)
{
    const double start = cpu_seconds();
    double best = 0;
    double before = start;
    while (before - start < seconds_wanted) {
        const double items = round(state);
        const double after = cpu_seconds();
        best = fmax(best, items / (after - before));
        before = after;
    }
    return best;
}

void bench_fail(const char *message)
{
    fprintf(stderr, "mislab_bench: %s\n", message);
    exit(2);
}

void bench_use(double value)
{
    if (isnan(value)) {
        bench_fail("a workload's result is undefined");
    }
}

int main(int argc, char **argv)
{
    mis_error error;
    gsl_set_error_handler_off();
    if (mis_vector_check_kernel(&error) != MIS_OK) {
        bench_fail(error.message);
    }
    if (argc == 1) {
        for (size_t k = 0; mis_kernel_at(k) != NULL; k++) {
            puts(mis_kernel_at(k)->name);
        }
        return 0;
    }
    if (argc > 2 && strcmp(argv[1], "process") == 0) {
        return bench_process(argv + 2);
    }
    for (size_t k = 0; k < MIS_COUNT(workloads); k++) {
        if (strcmp(argv[1], workloads[k].name) == 0 && argc == 2 + workloads[k].argument_count) {
            printf("%.6g\n", workloads[k].rate(argv + 2));
            return 0;
        }
    }
    bench_fail("unknown workload, or the wrong number of arguments");
}
