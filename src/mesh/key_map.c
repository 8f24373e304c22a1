#include "mesh/key_map.h"

#include "base/memory.h"

#include <stdint.h>

enum { LEAST_CAPACITY = 64 };

typedef struct KeyMapEntry {
    int key[3];
    int value_plus_one; // 0 marks a free entry
} Entry;

// The entry that holds the key, or the free one where it belongs. The eight keys of a family are
// mostly asked for together, so they lie side by side, and a collision steps past all of them.
static Entry *probe(const KeyMap *map, const int key[3]) {
    const uint64_t x = (unsigned)key[0], y = (unsigned)key[1], z = (unsigned)key[2];
    const uint64_t hash =
        x / 2 * 0x9E3779B97F4A7C15U + y / 2 * 0xC2B2AE3D27D4EB4FU + z / 2 * 0x165667B19E3779F9U;
    for (uint64_t i = (hash >> 32) + x % 2 + 2 * (y % 2) + 4 * (z % 2);; i += 9) {
        Entry *entry = &map->entries[i & (uint64_t)(map->capacity - 1)];
        if (!entry->value_plus_one ||
            (entry->key[0] == key[0] && entry->key[1] == key[1] && entry->key[2] == key[2]))
            return entry;
    }
}

static void grow(KeyMap *map) {
    KeyMap old = *map;
    map->capacity = old.capacity ? 2 * old.capacity : LEAST_CAPACITY;
    map->entries = NEW(Entry, map->capacity);
    for (int i = 0; i < old.capacity; i++)
        if (old.entries[i].value_plus_one)
            *probe(map, old.entries[i].key) = old.entries[i];
    free(old.entries);
}

int key_map_get(const KeyMap *map, const int key[3]) {
    return map->capacity ? probe(map, key)->value_plus_one - 1 : -1;
}

void key_map_set(KeyMap *map, const int key[3], int value) {
    if (2 * map->count >= map->capacity)
        grow(map);
    Entry *entry = probe(map, key);
    map->count += !entry->value_plus_one;
    *entry = (Entry){{key[0], key[1], key[2]}, value + 1};
}

void key_map_release(KeyMap *map) {
    free(map->entries);
    *map = (KeyMap){0};
}
