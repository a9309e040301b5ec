/* Verifies a density and a sampler of one's own: a Rayleigh proposal, beside a formula. */
#include <mislab/mislab.h>

#include <math.h>
#include <stdio.h>

static double rayleigh_log(const double *x, void *context)
{
    const double scale = *(const double *)context;
    return log(x[0] / (scale * scale)) - x[0] * x[0] / (2 * scale * scale);
}

static void rayleigh_sample(mis_stream *stream, double *x, void *context)
{
    x[0] = *(const double *)context * sqrt(-2 * log(mis_stream_uniform(stream)));
}

int main(void)
{
    double scale = 1.5;
    const double zero = 0;
    const mis_breakpoint breakpoints[] = {{.at = 0, .order = 1}, {.at = scale, .width = scale}};
    const mis_function rayleigh = {
        .log_density = rayleigh_log,
        .sample = rayleigh_sample,
        .context = &scale,
        .normalised = true,
        .lower = &zero,
        .described = true,
        .breakpoints = breakpoints,
        .breakpoint_count = 2,
        .right = {MIS_TAIL_EXPONENTIAL, .power = 2, .rate = 1 / (2 * scale * scale)},
    };
    const mis_function target = {.formula = "x^2*exp(-x^2/2)*(x > 0)"};
    const mis_function proposals[] = {rayleigh, {.formula = "exponential(1)"}};
    const mis_problem_options description = {
        .target = &target, .proposals = proposals, .proposal_count = 2};
    const mis_problem_verify_options options = {.seed = 1};

    mis_problem *problem = NULL;
    mis_verdicts *verdicts = NULL;
    mis_verdict verdict = MIS_VERDICT_UNDECIDED;
    mis_error error;
    if (mis_problem_create(&description, &problem, &error) == MIS_OK &&
        mis_problem_verify(problem, &options, &verdicts, &error) == MIS_OK) {
        verdict = mis_verdicts_overall(verdicts);
        printf("%zu checks: %s\n", mis_verdicts_count(verdicts), mis_verdict_name(verdict));
    } else {
        fprintf(stderr, "%s\n", error.message);
    }
    mis_verdicts_free(verdicts);
    mis_problem_free(problem);
    return verdict == MIS_VERDICT_PASS ? 0 : 1;
}
