/* A hash table from keys of expressions to numbers, by which a walk visits a shared node once. */
#ifndef MIS_FORMULA_ALGEBRA_NODE_MAP_H
#define MIS_FORMULA_ALGEBRA_NODE_MAP_H

#include "base/arena.h"

#include <stdint.h>

typedef struct {
    uint64_t key;
    size_t successor; /* the number plus 1, and 0 in an empty slot */
} mis_node_slot;

/* Start as {.arena = ...}. */
typedef struct {
    mis_arena *arena;
    size_t count;
    size_t capacity;
    mis_node_slot *slots;
} mis_node_map;

/* SIZE_MAX if the key is not there. */
size_t mis_node_map_find(const mis_node_map *map, uint64_t key);

/* The key must be new. False without memory. */
bool mis_node_map_add(mis_node_map *map, uint64_t key, size_t number);

#endif
