/* A case as it was read: checked in form, with its formulas parsed but not evaluated. */
#ifndef MIS_PROBLEM_SOURCE_H
#define MIS_PROBLEM_SOURCE_H

#include <mislab/scheme.h>

#include "formula/glossary.h"
#include "problem/case.h"
#include "problem/document.h"

/* A formula and its place. Both are null where the case leaves it out. */
typedef struct {
    const mis_formula *formula;
    const mis_yaml *node;
} mis_case_field;

typedef struct {
    size_t count;
    const mis_case_field *items;
} mis_case_fields;

typedef struct {
    const char *name;
    mis_case_field value;
} mis_definition;

typedef struct {
    mis_case_field density;
    mis_case_field count;
    mis_case_field samples;
    mis_case_field cost;
    mis_truth normalise; /* unknown if the entry does not say */
} mis_proposal_entry;

typedef enum {
    MIS_SURFACE_NONE,
    MIS_SURFACE_SPHERE,
    MIS_SURFACE_HEMISPHERE
} mis_case_surface;

typedef struct mis_scheme_entry mis_scheme_entry;

/* The keys, in the order in which they are written. */
typedef enum {
    MIS_KEY_NAME,
    MIS_KEY_DESCRIPTION,
    MIS_KEY_DATA,
    MIS_KEY_DEFINE,
    MIS_KEY_PARAMS,
    MIS_KEY_RAND_SEED,
    MIS_KEY_REDRAW,
    MIS_KEY_DOMAIN,
    MIS_KEY_INTEGER,
    MIS_KEY_TARGET,
    MIS_KEY_Z,
    MIS_KEY_G,
    MIS_KEY_INTEGRAND,
    MIS_KEY_I,
    MIS_KEY_PROPOSALS,
    MIS_KEY_BLOCKS,
    MIS_KEY_PARTITION,
    MIS_KEY_PARTITION_SCHEMES,
    MIS_KEY_POWER_EXPONENT,
    MIS_KEY_HERETICAL_FRACTION,
    MIS_KEY_CUTOFF_FRACTION,
    MIS_KEY_SCHEMES,
    MIS_KEY_COSTS,
    MIS_KEY_ADAPTIVE,
    MIS_KEY_EXPECT,
    MIS_KEY_COUNT
} mis_case_key_index;

struct mis_case {
    mis_arena arena;
    const char *path;
    const char *name;
    const char *description;
    uint64_t key;

    const mis_yaml *nodes[MIS_KEY_COUNT]; /* null for a key that is not given */
    mis_case_field fields[MIS_KEY_COUNT]; /* for the keys whose value is one formula */

    mis_glossary glossary;
    mis_texts files; /* of its tables */
    size_t parameter_count;
    const mis_definition *parameters; /* each after those that it uses */
    mis_case_fields g;                /* or the integrand; never empty */
    mis_case_fields integrals;        /* the key I; may be empty */
    mis_case_fields domain;           /* a lower and an upper end for each axis */
    mis_case_surface surface;
    size_t integer_count;
    const size_t *integer; /* the axes that `integer` lists, from 0 */
    size_t entry_count;
    const mis_proposal_entry *entries;
    size_t subset_count; /* 0 unless the subsets are listed */
    const mis_case_fields *subsets;
    size_t scheme_count;
    const mis_scheme *schemes; /* of the subsets */
    mis_texts own_scheme_names;
    const mis_scheme_entry *own_schemes;
    mis_case_field target_cost;
    mis_case_field proposal_cost;
    bool redraw;
};

const char *mis_case_key_name(mis_case_key_index key);

/* Fills a case that has only its arena and path, from the root of its document. */
mis_status mis_case_interpret(mis_case *source, const mis_yaml *root, mis_error *error);

/* Sorts the values of a mapping by the known keys, ignoring letter case. A null counts as absent.
 */
mis_status mis_case_match_keys(const mis_yaml *mapping, size_t count, const char *const *names,
                               const mis_yaml **values, mis_error *error);

/* `what` names the value in messages. */
mis_status mis_case_read_field(mis_arena *arena, const mis_yaml *node, const char *what,
                               mis_case_field *field, mis_error *error);

/* Refuses a list of formulas such as [x, 0,5*x], in which a comma may be meant as a decimal point.
 */
mis_status mis_case_check_commas(const mis_yaml *list, mis_error *error);

mis_status mis_case_read_data(mis_case *source, const mis_yaml *mapping, mis_error *error);

/* Appends a comment for each table, which changes if any number in it does. */
void mis_case_describe_data(const mis_case *source, mis_buffer *text);

mis_status mis_case_read_definitions(mis_case *source, const mis_yaml *mapping, mis_error *error);
mis_status mis_case_read_domain(mis_case *source, const mis_yaml *node, mis_error *error);
mis_status mis_case_read_integer(mis_case *source, const mis_yaml *node, mis_error *error);
mis_status mis_case_read_parameters(mis_case *source, const mis_yaml *mapping, mis_error *error);

/* Whether a formula could use the name. */
bool mis_case_is_identifier(const char *name);

bool mis_yaml_is_null(const mis_yaml *node);

/* A list's items; any other node stands for a list of one. */
size_t mis_yaml_length(const mis_yaml *node);
const mis_yaml *mis_yaml_item(const mis_yaml *node, size_t index);

/* Appends a node on one line. Scalars are quoted where YAML needs it, unless `bare`. */
void mis_yaml_write_flow(const mis_yaml *node, bool bare, mis_buffer *text);

/* A hash of a node that ignores spaces, the order of keys, and letter case in keys. */
uint64_t mis_yaml_hash(const mis_yaml *node, bool exact_keys);

#endif
