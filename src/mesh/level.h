// One rank's share of one level: its fields, and the plans that fill the cubes around them.
#pragma once

#include "mesh/lattice.h"
#include "mesh/transfer.h"

typedef struct {
    Slots slots;
    // For each owned block, the slots of its cubes and of those within REACH, as a box.
    int *tables;
    int table_side[3];

    // On all levels but the coarsest. Prolongation fills one slot for each of slots.buffer, in
    // order, and restriction one for each of `restricted`, which says where it belongs.
    Transfer *prolongation, *restriction;
    LIST(Move) restricted;

    Exchange *fetch, *deliver;
    Cube *state;
} Level;

// Plans all levels of one rank, without communication and without fields.
void levels_plan(Level *levels, const Layout *layout, int rank, int ranks);
void level_release(Level *level, int variables);

size_t level_bytes(int slots, int variables);

// The entry of a cube in its block's table; a neighbour's is a multiple of level_stride away.
static inline const int *level_entry(const Level *level, int local, const int within[3]) {
    const int at[3] = {within[0] + REACH, within[1] + REACH, within[2] + REACH};
    return level->tables + (size_t)local * lattice_volume(level->table_side) +
           lattice_index(at, level->table_side);
}

static inline long level_stride(const Level *level, int axis) {
    return axis == 0 ? 1 : level->table_side[0] * (axis == 1 ? 1L : level->table_side[1]);
}
