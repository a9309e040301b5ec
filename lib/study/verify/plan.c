/* The first job. A task asks the oracle about one case: it decides the claims, shares out the
 * case's false-alarm rate, and fixes every threshold and count before anything is drawn. */
#include "study/verify/verify.h"

#include "engine/engine.h"
#include "problem/case.h"
#include "study/verify/budget.h"
#include "study/verify/claims.h"

#include <math.h>

/* The work in a piece of a trial, in the budget's operations. */
static const double piece_work = 2e7;

typedef struct {
    mis_job job;
    mis_verification *run;
} plan_job;

/* One oracle's part of a case. */
typedef struct {
    const mis_problem *problem;
    size_t stage;
    size_t iteration;
    size_t g;
    mis_estimator estimator;
    mis_scheme_list schemes;
    bool mean_only;
    bool theorems;
    bool expectations;
} subject;

typedef struct {
    const mis_verification *run;
    mis_arena arena;
    subject *subjects;
    size_t subject_count;
    uint64_t trial_count;
    mis_checks claims;
} planner;

static void add_subject(planner *self, const subject *next)
{
    subject *subjects = MIS_GROW(&self->arena, subject, self->subjects, self->subject_count);
    if (subjects != NULL) {
        self->subjects = subjects;
        subjects[self->subject_count++] = *next;
        self->trial_count += next->schemes.count;
    }
}

/* An error in Z cancels between the engine and the oracle, so Z is estimated too. One scheme's
 * mean is enough for that. The case's claims concern I, whatever is simulated. */
static void add_stage(planner *self, subject base)
{
    const mis_study *study = self->run->study;
    if (study->schemes.count > 0) {
        base.schemes = study->schemes;
    }
    const bool own = base.stage == 0;
    const bool claims = own && base.problem->claim_count > 0;
    base.estimator = study->estimator;
    for (size_t g = 0; g < base.problem->g_count; g++) {
        subject next = base;
        next.g = g;
        next.theorems = own && base.estimator != MIS_ESTIMATOR_SELF;
        next.expectations = claims && base.estimator == MIS_ESTIMATOR_I;
        if (g < mis_g_count(base.problem, base.estimator)) {
            add_subject(self, &next);
        }
        if (claims && !next.expectations) {
            add_subject(self, &(subject){.problem = base.problem, .g = g, .expectations = true});
        }
    }
    if (!mis_study_has(study, "estimator") && base.problem->target != NULL) {
        const mis_scheme scheme =
            mis_scheme_list_has(&base.schemes, MIS_N3) ? MIS_N3 : base.schemes.items[0];
        base.estimator = MIS_ESTIMATOR_Z;
        base.mean_only = true;
        base.schemes = (mis_scheme_list){1, {scheme}};
        add_subject(self, &base);
    }
}

static mis_status list_subjects(planner *self, mis_staged_case *open, mis_error *error)
{
    const mis_problem *problem = open->base.problem;
    add_stage(self, (subject){.problem = problem, .schemes = mis_schemes_called_for(problem)});
    for (size_t stage = 1; open->base.problem->adaptive_count > 0; stage++) {
        MIS_TRY(mis_staged_case_stage(self->run, open, stage, &problem, error));
        if (problem == NULL) {
            break;
        }
        const mis_frozen_iteration *frozen = &open->frozen.items[stage - 1];
        add_stage(self, (subject){.problem = problem,
                                  .stage = stage,
                                  .iteration = frozen->iteration,
                                  .schemes = {1, {frozen->scheme}}});
    }
    return self->arena.failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

/* What the engine has to be told. Without it, the scheme is not run. */
static mis_status ask_inputs(mis_oracle *oracle, const mis_problem *problem,
                             mis_planned_trial *planned, mis_error *error)
{
    const mis_trial_design *design = &planned->trial.design;
    mis_value z;
    MIS_TRY(mis_oracle_normaliser(oracle, &z, error));
    planned->normaliser = z.number;
    if (z.status != MIS_FINITE && design->estimator == MIS_ESTIMATOR_I) {
        planned->refusal = z.reason != NULL ? z.reason : "Z is not known";
    } else if (design->scheme == MIS_OPTIMAL) {
        const char *reason = NULL;
        MIS_TRY(mis_oracle_coefficients(oracle, &planned->coefficients, &reason, error));
        planned->coefficient_count = planned->coefficients != NULL ? problem->proposal_count : 0;
        planned->refusal = planned->coefficients != NULL ? NULL : reason;
    }
    return MIS_OK;
}

static void divide_work(const mis_study *study, const mis_problem *problem,
                        mis_planned_trial *planned)
{
    const uint64_t batch = mis_engine_batch_size(problem);
    const double cost = mis_budget_cost(problem, planned->trial.proposal_evaluations);
    if (planned->refusal == NULL) {
        planned->replicates = study->replicates > 0
                                  ? study->replicates
                                  : mis_budget_trial(study->effort, problem, &planned->trial);
    }
    planned->piece_size = batch * (uint64_t)ceil(piece_work / (cost * (double)batch));
    planned->piece_count =
        planned->replicates > 0 ? (planned->replicates - 1) / planned->piece_size + 1 : 1;
}

static void write_trial(mis_planned_trial planned, mis_buffer *body)
{
    const mis_number *coefficients = planned.coefficients;
    mis_buffer_append_string(body, planned.g_text);
    mis_buffer_append_string(body, planned.refusal);
    planned.g_text = planned.refusal = NULL;
    planned.coefficients = NULL;
    mis_buffer_append(body, &planned, sizeof planned);
    mis_buffer_append(body, coefficients, planned.coefficient_count * sizeof *coefficients);
}

static const char *read_text(mis_arena *arena, mis_reader *record)
{
    const char *text = mis_reader_string(record);
    return text == NULL ? NULL : mis_arena_format(arena, "%s", text);
}

static void read_trial(mis_verification *run, mis_reader *record, mis_planned_trial *planned)
{
    const char *g_text = read_text(&run->arena, record);
    const char *refusal = read_text(&run->arena, record);
    mis_reader_take(record, planned, sizeof *planned);
    planned->g_text = g_text;
    planned->refusal = refusal;
    if (planned->coefficient_count > 0) {
        mis_number *coefficients = MIS_NEW(&run->arena, mis_number, planned->coefficient_count);
        if (coefficients != NULL) {
            mis_reader_take(record, coefficients,
                            planned->coefficient_count * sizeof *coefficients);
        }
        planned->coefficients = coefficients;
    }
}

static mis_status plan_trial(const planner *self, const subject *part, mis_oracle *oracle,
                             mis_planned_trial *planned, mis_error *error)
{
    const mis_study *study = self->run->study;
    const mis_problem *problem = part->problem;
    mis_trial_design design = planned->trial.design;
    design.term_count = problem->blocks * mis_problem_draws(problem, design.scheme);
    design.mean_only = part->mean_only;
    design.with_terms = part->estimator != MIS_ESTIMATOR_SELF && !part->mean_only;
    design.alpha = (1 - MIS_SAMPLER_SHARE) * self->run->case_alpha /
                   (double)(self->trial_count * MIS_TRIAL_CHECKS);
    design.most_replicates = study->replicates > 0
                                 ? (double)study->replicates
                                 : mis_budget_most_replicates(study->effort, problem);
    if (design.scheme == MIS_N2_PRINTED) {
        planned->refusal = "N2_printed is a quantity with no estimator behind it";
    } else {
        MIS_TRY(mis_trial_plan(oracle, problem, &design, &planned->trial, error));
        MIS_TRY(ask_inputs(oracle, problem, planned, error));
    }
    divide_work(study, problem, planned);
    return MIS_OK;
}

static mis_status plan_subject(planner *self, const subject *part, mis_oracle *oracle,
                               mis_buffer *body, mis_error *error)
{
    const char *g = mis_g_text(part->problem, part->estimator, part->g);
    for (size_t k = 0; k < part->schemes.count; k++) {
        mis_planned_trial planned = {
            .trial.design = {.scheme = part->schemes.items[k], .estimator = part->estimator},
            .stage = part->stage,
            .iteration = part->iteration,
            .g = part->g,
            .g_text = g};
        MIS_TRY(plan_trial(self, part, oracle, &planned, error));
        write_trial(planned, body);
    }
    mis_check model = mis_check_blank(MIS_CHECK_THEOREM);
    model.g = g;
    model.has_estimator = true;
    model.estimator = part->estimator;
    if (part->theorems) {
        MIS_TRY(mis_verify_theorems(oracle, part->problem, &part->schemes, &model, &self->claims,
                                    error));
    }
    if (!part->expectations) {
        return MIS_OK;
    }
    model.kind = MIS_CHECK_EXPECT;
    mis_certifier *certifier = NULL;
    MIS_TRY(mis_study_certifier(self->run->study, part->problem, part->g, part->estimator,
                                &certifier, error));
    const mis_status status =
        mis_verify_expectations(oracle, certifier, part->problem, &model, &self->claims, error);
    mis_certifier_free(certifier);
    return status;
}

static mis_status plan_case(planner *self, mis_staged_case *open, mis_buffer *body,
                            mis_error *error)
{
    const bool samples = !open->base.problem->redraw;
    if (samples) {
        MIS_TRY(list_subjects(self, open, error));
    } else {
        mis_check check = mis_check_blank(MIS_CHECK_VARIANCE);
        check.reason = "with redraw the problem changes from one replicate to the next, and only "
                       "the engine can run it";
        mis_checks_add(&self->claims, &check);
    }
    mis_buffer_append(body, &open->base.problem->key, sizeof open->base.problem->key);
    mis_buffer_append(body, &samples, sizeof samples);
    mis_buffer_append(body, &self->trial_count, sizeof self->trial_count);
    for (size_t k = 0; k < self->subject_count; k++) {
        const subject *part = &self->subjects[k];
        mis_oracle *oracle = NULL;
        MIS_TRY(mis_oracle_create(part->problem, part->g, part->estimator, &oracle, error));
        const mis_status status = plan_subject(self, part, oracle, body, error);
        mis_oracle_free(oracle);
        MIS_TRY(status);
    }
    mis_checks_write(&self->claims, body);
    return self->arena.failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

static mis_status run_task(const mis_job *job, uint64_t task, mis_buffer *record, mis_error *error)
{
    const mis_verification *run = ((const plan_job *)job)->run;
    mis_error fault = {0};
    mis_buffer body = {0};
    planner self = {.run = run};
    self.claims.arena = &self.arena;
    mis_staged_case open = {0};
    mis_status status = mis_staged_case_bind(run, task, &open, &fault);
    mis_buffer_append_string(record,
                             open.base.source != NULL ? mis_case_name(open.base.source) : NULL);
    mis_buffer_append_string(record, status == MIS_OK ? open.base.problem->remark : NULL);
    if (status == MIS_OK) {
        status = plan_case(&self, &open, &body, &fault);
    }
    mis_staged_case_clear(&open);
    mis_arena_clear(&self.arena);
    return mis_verify_write_record(status, &fault, &body, record, error);
}

static mis_status fold_task(mis_job *job, uint64_t task, mis_reader *record, mis_error *error)
{
    mis_verification *run = ((plan_job *)job)->run;
    mis_planned_case *plan = &run->plans[task];
    const char *name = read_text(&run->arena, record);
    if (name != NULL) {
        run->cases[task].name = name;
    }
    run->cases[task].remark = read_text(&run->arena, record);
    if (!mis_verify_read_record(run, task, record)) {
        return MIS_OK;
    }
    uint64_t count = 0;
    mis_reader_take(record, &plan->key, sizeof plan->key);
    mis_reader_take(record, &plan->samples, sizeof plan->samples);
    mis_reader_take(record, &count, sizeof count);
    plan->trials = MIS_NEW(&run->arena, mis_planned_trial, count);
    run->cases[task].trials = MIS_NEW(&run->arena, mis_trial_result, count);
    for (; plan->trial_count < count && !run->arena.failed; plan->trial_count++) {
        read_trial(run, record, &plan->trials[plan->trial_count]);
        plan->piece_count += plan->trials[plan->trial_count].piece_count;
    }
    plan->claims.arena = &run->arena;
    mis_checks_read(&plan->claims, record);
    return run->arena.failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

mis_status mis_verify_plan(mis_verification *run, mis_error *error)
{
    plan_job job = {{.label = "planning",
                     .key = run->key,
                     .task_count = run->case_count,
                     .run = run_task,
                     .fold = fold_task},
                    run};
    return mis_job_execute(&job.job, run->study->executor, error);
}
