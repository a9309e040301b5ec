#include "formula/algebra/node_map.h"

enum {
    FIRST_CAPACITY = 32
};

/* Keys are hashes already. The table is never more than half full. */
static mis_node_slot *slot_of(const mis_node_map *map, uint64_t key)
{
    size_t place = (size_t)key & (map->capacity - 1);
    while (map->slots[place].successor != 0 && map->slots[place].key != key) {
        place = (place + 1) & (map->capacity - 1);
    }
    return &map->slots[place];
}

size_t mis_node_map_find(const mis_node_map *map, uint64_t key)
{
    return map->capacity == 0 ? SIZE_MAX : slot_of(map, key)->successor - 1;
}

bool mis_node_map_add(mis_node_map *map, uint64_t key, size_t number)
{
    if (2 * (map->count + 1) > map->capacity) {
        mis_node_map larger = *map;
        larger.capacity = map->capacity == 0 ? FIRST_CAPACITY : 4 * map->capacity;
        larger.slots = MIS_NEW(map->arena, mis_node_slot, larger.capacity);
        if (larger.slots == NULL) {
            return false;
        }
        for (size_t k = 0; k < map->capacity; k++) {
            if (map->slots[k].successor != 0) {
                *slot_of(&larger, map->slots[k].key) = map->slots[k];
            }
        }
        *map = larger;
    }
    *slot_of(map, key) = (mis_node_slot){key, number + 1};
    map->count++;
    return true;
}
