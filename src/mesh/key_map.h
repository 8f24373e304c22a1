// A hash map from a triple of integers, each within +-2^30, to a non-negative integer.
// A zeroed KeyMap is empty.
#pragma once

typedef struct {
    struct KeyMapEntry *entries;
    int count, capacity;
} KeyMap;

// The value, or -1.
int key_map_get(const KeyMap *map, const int key[3]);
void key_map_set(KeyMap *map, const int key[3], int value);
void key_map_release(KeyMap *map);
