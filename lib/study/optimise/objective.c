#include "study/optimise/objective.h"

#include "base/context.h"
#include "base/hash.h"
#include "problem/select.h"

#include <math.h>
#include <string.h>

enum {
    MOST_USES = 2000 /* of one oracle, whose memory grows with each */
};

/* The operations on index patterns that take about as long as a problem does, by the dimension;
 * and the most that the oracle spends on one value. */
static const double PROBLEM_OPERATIONS[] = {5e6, 1e8, 1e9};
static const double MOST_OPERATIONS = 2e10;

/* R1, R2 and R3 as schemes that take shares. No case can have these names. */
static const mis_scheme_descriptor BY_SHARES[] = {
    [MIS_R1] = {"R1 by shares", MIS_SELECT_RANDOM, .weighting = MIS_WEIGH_HEURISTIC,
                .formula = "n"},
    [MIS_R2] = {"R2 by shares", MIS_SELECT_RANDOM, .weighting = MIS_WEIGH_HEURISTIC,
                .formula = "n*q", .counts_drawn = true},
    [MIS_R3] = {"R3 by shares", MIS_SELECT_RANDOM, .weighting = MIS_WEIGH_HEURISTIC,
                .formula = "n*q"},
};

static bool names_one_of(const mis_choice_space *space, mis_quantity quantity,
                         const mis_scheme_list *list, mis_scheme *scheme)
{
    return mis_problem_find_scheme(space->given, quantity.name, scheme, NULL) == MIS_OK &&
           mis_scheme_list_has(list, *scheme);
}

bool mis_quantity_takes_shares(const mis_choice_space *space, mis_quantity quantity)
{
    mis_scheme scheme = MIS_R1;
    return space->shares && names_one_of(space, quantity, &space->shared, &scheme);
}

bool mis_quantity_takes_partition(const mis_choice_space *space, mis_quantity quantity)
{
    mis_scheme scheme = MIS_R1;
    return space->partition &&
           names_one_of(space, quantity, &(mis_scheme_list){1, {MIS_PDM}}, &scheme);
}

static void close_problem(mis_objective *self)
{
    mis_oracle_free(self->oracle);
    mis_problem_free(self->problem);
    mis_problem_free(self->bound);
    mis_arena_clear(&self->arena);
    self->oracle = NULL;
    self->problem = self->bound = NULL;
    self->shares = NULL;
    self->subsets = NULL;
    self->key = self->uses = self->subset_count = self->subset_slots = 0;
    self->has_values = false;
}

void mis_objective_clear(mis_objective *objective)
{
    close_problem(objective);
    mis_arena_clear(&objective->scratch);
}

static mis_status allot_samples(mis_objective *self, const size_t *samples, mis_error *error)
{
    const mis_problem *bound = self->bound;
    size_t *members = MIS_NEW(&self->arena, size_t, bound->proposal_count);
    if (members == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t n = 0, count = 0; n < bound->proposal_count; n++) {
        const size_t technique = bound->technique_of[n];
        const bool first = n == 0 || technique != bound->technique_of[n - 1];
        for (size_t copy = 0; first && copy < samples[technique]; copy++) {
            members[count++] = n;
        }
    }
    return mis_problem_select(bound, bound->proposal_count, members, &self->problem, error);
}

/* Gives the problem lists of its own, which each choice then fills. */
static void detach_lists(mis_objective *self)
{
    const mis_choice_space *space = self->space;
    mis_problem *problem = self->problem;
    mis_arena *arena = &self->arena;
    if (space->partition) {
        problem->partition.random = false;
        problem->partition.members = MIS_NEW(arena, size_t, problem->proposal_count);
    }
    if (!space->shares) {
        return;
    }
    const size_t count = mis_min(space->schemes.count, MIS_MAX_OWN_SCHEMES);
    mis_scheme_descriptor *schemes = MIS_NEW(arena, mis_scheme_descriptor, count);
    self->shares = MIS_NEW(arena, mis_constant, problem->technique_count);
    size_t kept = 0;
    for (size_t k = 0; schemes != NULL && k < space->schemes.count && kept < count; k++) {
        const mis_scheme scheme = space->schemes.items[k];
        const bool own = mis_scheme_describe(scheme) == NULL;
        const bool shared = mis_scheme_list_has(&space->shared, scheme);
        if (own || shared) {
            schemes[kept] = own ? *mis_problem_describe(problem, scheme) : BY_SHARES[scheme];
            schemes[kept].shares = shared ? self->shares : schemes[kept].shares;
            kept++;
        }
    }
    problem->own_schemes = schemes;
    problem->own_scheme_count = kept;
}

static mis_status open_problem(mis_objective *self, const mis_choice *choice, mis_error *error)
{
    const mis_choice_space *space = self->space;
    self->work += 1;
    if (choice != NULL) {
        MIS_TRY(mis_choice_space_bind(space, choice->parameters, &self->bound, error));
    }
    const mis_problem *bound = choice != NULL ? self->bound : space->given;
    if (!mis_choice_space_fits(space, bound)) {
        return MIS_FAIL(error, MIS_INVALID, "the number of proposals or of subsets has changed");
    }
    if (choice != NULL && space->samples) {
        MIS_TRY(allot_samples(self, choice->samples, error));
    } else if ((self->problem = mis_problem_allocate(bound)) == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    if (choice != NULL) {
        detach_lists(self);
    }
    MIS_TRY(mis_choice_space_claim(&self->arena, space, self->problem, &self->claim, error));
    self->values = MIS_NEW(&self->arena, mis_value, mis_claim_quantity_count(self->claim));
    return self->arena.failed ? MIS_FAIL_MEMORY(error)
                              : mis_oracle_create(self->problem, self->g, space->study->estimator,
                                                  &self->oracle, error);
}

static void fill_lists(mis_objective *self, const mis_choice *choice)
{
    const mis_problem *problem = self->problem;
    for (size_t k = 0; choice->shares != NULL && k < problem->technique_count; k++) {
        self->shares[k] = (mis_constant){choice->shares[k], NULL};
    }
    size_t *member = problem->partition.members;
    for (size_t p = 0; choice->subset_of != NULL && p < problem->partition.subset_count; p++) {
        for (size_t n = 0; n < problem->proposal_count; n++) {
            if (choice->subset_of[n] == p) {
                *member++ = n;
            }
        }
    }
    mis_oracle_forget_schemes(self->oracle);
}

/* The slot of a key, after making room for one more. Null without memory. */
static mis_subset_entry *find_subset(mis_objective *self, uint64_t key)
{
    if (2 * self->subset_count >= self->subset_slots) {
        const mis_subset_entry *old = self->subsets;
        const size_t old_slots = self->subset_slots;
        mis_subset_entry *slots = MIS_NEW(&self->arena, mis_subset_entry, 4 * old_slots + 64);
        if (slots == NULL) {
            return NULL;
        }
        self->subsets = slots;
        self->subset_slots = 4 * old_slots + 64;
        for (size_t k = 0; k < old_slots; k++) {
            if (old[k].key != 0) {
                *find_subset(self, old[k].key) = old[k];
            }
        }
    }
    size_t slot = key % self->subset_slots;
    while (self->subsets[slot].key != 0 && self->subsets[slot].key != key) {
        slot = (slot + 1) % self->subset_slots;
    }
    return &self->subsets[slot];
}

/* The subsets are independent, so pDM is the sum of their variances, each times (size/N)^2. */
static mis_status solve_subset(mis_objective *self, size_t p, const size_t *members,
                               mis_value *part, mis_error *error)
{
    const mis_partition *partition = &self->problem->partition;
    mis_problem *problem = NULL;
    mis_oracle *oracle = NULL;
    mis_exact exact;
    self->work += 1;
    mis_status status =
        mis_problem_select(self->problem, partition->sizes[p], members, &problem, error);
    if (status == MIS_OK) {
        status = mis_oracle_create(problem, self->g, self->space->study->estimator, &oracle, error);
    }
    status =
        status == MIS_OK ? mis_oracle_solve(oracle, partition->schemes[p], &exact, error) : status;
    if (status == MIS_OK) {
        const mis_value *variance = &exact.variance;
        const double share = (double)partition->sizes[p] / (double)self->problem->proposal_count;
        *part = (mis_value){
            variance->status, mis_number_scale(variance->number, share * share),
            mis_number_scale(variance->error, share * share),
            .reason = variance->status == MIS_FINITE
                          ? NULL
                          : mis_arena_format(&self->arena, "in a subset, %s", variance->reason)};
        self->strained |= mis_oracle_is_strained(oracle);
        self->heuristic |= mis_value_basis(variance) == MIS_BASIS_HEURISTIC;
    }
    mis_oracle_free(oracle);
    mis_problem_free(problem);
    return status;
}

mis_status mis_objective_subset(mis_objective *objective, size_t p, const size_t *members,
                                mis_value *part, mis_error *error)
{
    const mis_problem *problem = objective->problem;
    uint64_t key = problem->partition.schemes[p];
    for (size_t n = 0; n < problem->partition.sizes[p]; n++) {
        key = mis_hash_integer(key, problem->technique_of[members[n]]);
    }
    mis_subset_entry *entry = find_subset(objective, key | 1);
    if (entry == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    if (entry->key == 0) {
        MIS_TRY(solve_subset(objective, p, members, &entry->part, error));
        entry->key = key | 1;
        objective->subset_count++;
    }
    *part = entry->part;
    return MIS_OK;
}

static mis_status sum_subsets(mis_objective *self, mis_value *sum, mis_error *error)
{
    const mis_partition *partition = &self->problem->partition;
    const size_t *members = partition->members;
    *sum = (mis_value){.status = MIS_FINITE};
    for (size_t p = 0; p < partition->subset_count && sum->status != MIS_INFINITE; p++) {
        mis_value part;
        MIS_TRY(mis_objective_subset(self, p, members, &part, error));
        if (part.status != MIS_FINITE) {
            *sum = part;
        } else if (sum->status == MIS_FINITE) {
            sum->number = mis_number_add(sum->number, part.number);
            sum->error = mis_number_add(sum->error, part.error);
        }
        members += partition->sizes[p];
    }
    self->work += MIS_WORK_OF_SUM;
    return MIS_OK;
}

static mis_status look_up(mis_objective *self, mis_quantity quantity, mis_value *value,
                          mis_error *error)
{
    mis_scheme scheme = MIS_R1;
    if (self->shares != NULL &&
        names_one_of(self->space, quantity, &self->space->shared, &scheme) &&
        mis_scheme_describe(scheme) != NULL) {
        quantity.name = BY_SHARES[scheme].name;
    }
    MIS_TRY(mis_oracle_quantity(self->oracle, quantity, value, error));
    if (value->status == MIS_FINITE && quantity.kind != MIS_QUANTITY_COST &&
        mis_problem_find_scheme(self->problem, quantity.name, &scheme, NULL) == MIS_OK) {
        const size_t dimension = mis_min(self->problem->dimension, MIS_COUNT(PROBLEM_OPERATIONS));
        self->work += fmin(mis_oracle_pattern_work(self->oracle, scheme), MOST_OPERATIONS) /
                      PROBLEM_OPERATIONS[dimension - 1];
    }
    return MIS_OK;
}

static mis_status find_value(mis_objective *self, bool by_subsets, mis_error *error)
{
    for (size_t k = 0; k < mis_claim_quantity_count(self->claim); k++) {
        const mis_quantity quantity = mis_claim_quantity(self->claim, k);
        const bool partitioned = mis_quantity_takes_partition(self->space, quantity);
        if (partitioned && by_subsets && quantity.kind == MIS_QUANTITY_PLAIN) {
            MIS_TRY(sum_subsets(self, &self->values[k], error));
        } else if (!self->has_values || partitioned ||
                   mis_quantity_takes_shares(self->space, quantity)) {
            MIS_TRY(look_up(self, quantity, &self->values[k], error));
            self->work += self->has_values ? MIS_WORK_OF_SCHEME : 0;
            self->uses++;
        }
    }
    self->has_values = true;
    self->strained |= mis_oracle_is_strained(self->oracle);
    mis_claim_outcome outcome;
    MIS_TRY(mis_claim_decide(&self->scratch, self->claim, self->values, &outcome, error));
    self->value = outcome.left;
    if (outcome.left.status == MIS_UNDECIDED) {
        self->value.reason = outcome.reason;
        self->undecided += outcome.undefined ? 0U : 1U;
    }
    return MIS_OK;
}

/* The name of the first of the schemes that is known to be biased, or null. */
static mis_status find_biased(mis_objective *self, const mis_scheme_list *schemes,
                              const char **biased, mis_error *error)
{
    *biased = NULL;
    for (size_t k = 0; k < schemes->count && *biased == NULL; k++) {
        const char *name = mis_problem_scheme_name(self->space->given, schemes->items[k]);
        mis_value bias;
        MIS_TRY(look_up(self, (mis_quantity){name, MIS_QUANTITY_BIAS}, &bias, error));
        *biased = bias.status == MIS_FINITE && bias.number.sign != 0 ? name : NULL;
    }
    return MIS_OK;
}

/* A share of 0 that uncovers some of u lowers a variance by leaving that part out. */
static mis_status check_dropped(mis_objective *self, const mis_choice *choice, mis_error *error)
{
    bool drops = false;
    for (size_t k = 0; choice->shares != NULL && k < self->problem->technique_count; k++) {
        drops |= choice->shares[k] == 0;
    }
    const char *biased = NULL;
    if (drops && !self->space->minds_bias) {
        MIS_TRY(find_biased(self, &self->space->shared, &biased, error));
    }
    const bool by_design = /* as a denominator may be */
        biased != NULL &&
        mis_problem_describe(self->space->given, self->space->shared.items[0])->weighting ==
            MIS_WEIGH_DENOMINATOR;
    return biased == NULL || by_design
               ? MIS_OK
               : MIS_FAIL(error, MIS_INVALID, "a share of 0 makes %s biased", biased);
}

static mis_status evaluate(mis_objective *self, const mis_choice *choice, mis_error *error)
{
    const mis_choice_space *space = self->space;
    uint64_t key = 0;
    for (size_t k = 0; k < space->range_count; k++) {
        key = mis_hash_double(key, choice->parameters[k]);
    }
    for (size_t k = 0; space->samples && k < space->given->technique_count; k++) {
        key = mis_hash_integer(key, choice->samples[k]);
    }
    if (self->key != (key | 1) || (self->uses > MOST_USES && self->subset_count == 0)) {
        close_problem(self);
        MIS_TRY(open_problem(self, choice, error));
        self->key = key | 1;
    }
    fill_lists(self, choice);
    MIS_TRY(check_dropped(self, choice, error));
    return find_value(self, true, error);
}

mis_status mis_objective_score(mis_objective *objective, mis_choice *choice, mis_error *error)
{
    MIS_TRY(mis_cancel_check(error));
    mis_error fault = {0};
    mis_arena_clear(&objective->scratch);
    objective->evaluations++;
    objective->strained = false;
    const mis_status status = evaluate(objective, choice, &fault);
    if (status == MIS_NO_MEMORY || status == MIS_CANCELLED) {
        return MIS_FAIL(error, status, "%s", fault.message);
    }
    if (status != MIS_OK) {
        objective->value =
            (mis_value){.reason = mis_arena_format(&objective->scratch, "%s", fault.message)};
        ++*(status == MIS_INVALID ? &objective->invalid : &objective->undecided);
    }
    const mis_value *value = &objective->value;
    const int32_t sense = objective->space->sense;
    choice->score = value->status == MIS_FINITE ? mis_number_scale(value->number, sense)
                                                : (mis_number){INFINITY, 1};
    objective->unbounded += value->status == MIS_INFINITE && value->number.sign == -sense ? 1U : 0U;
    objective->heuristic |= mis_value_basis(value) == MIS_BASIS_HEURISTIC;
    if (value->status != MIS_FINITE && objective->fault.status == MIS_OK) {
        mis_error_set(&objective->fault, status != MIS_OK ? status : MIS_UNSUPPORTED, "%s",
                      value->reason != NULL ? value->reason : "the objective is infinite");
    }
    return MIS_OK;
}

mis_status mis_objective_confirm(mis_objective *objective, const mis_choice *choice,
                                 const char **biased, mis_error *error)
{
    const uint64_t undecided = objective->undecided;
    close_problem(objective);
    mis_arena_clear(&objective->scratch);
    MIS_TRY(open_problem(objective, choice, error));
    if (choice != NULL) {
        fill_lists(objective, choice);
    }
    MIS_TRY(find_value(objective, false, error));
    objective->undecided = undecided;
    return find_biased(objective, &objective->space->schemes, biased, error);
}
