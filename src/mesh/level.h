// One rank's share of one level: its fields, and the plans that fill the cubes around them.
#pragma once

#include "mesh/cover.h"
#include "mesh/lattice.h"
#include "mesh/transfer.h"

typedef struct {
    int level;
    int local;         // the block, among this rank's
    int number;        // below tile_count; tiles with near numbers lie near each other
    bool spans_family; // whether the block and its siblings, which follow it, are tiled as one
} TilePlace;

typedef struct {
    Slots slots;
    // For each owned block, the slots of its cubes and of those within REACH, as a box.
    int *tables;
    int table_side[3];
    unsigned char *cover_depths; // of each owned slot

    // On all levels but the coarsest. Prolongation fills one slot for each of slots.buffer, in
    // order, and restriction one for each of `restricted`, which says where it belongs.
    Transfer *prolongation, *restriction;
    LIST(Move) restricted;
    Sites restricted_sites; // on the coarser level

    Exchange *fetch, *deliver;
    // The tiles of all owned blocks. Those that other ranks read come first.
    LIST(TilePlace) tile_order;
    int border_tiles;

    Cube *state;
} Level;

// Plans all levels of one rank, without communication and without fields.
void levels_plan(Level *levels, const Layout *layout, int rank, int ranks);
// The same but for the restriction, which is slow to plan and needs no further slot.
void levels_plan_slots(Level *levels, const Layout *layout, int rank, int ranks);
void level_release(Level *level, int variables);

size_t level_bytes(int slots, int variables);

// The slots along x of a row of cubes in this rank's block number `local`. Every index may go up to
// REACH beyond the block.
static inline const int *level_row(const Level *level, int local, int y, int z) {
    const int at[3] = {REACH, y + REACH, z + REACH};
    return level->tables + (size_t)local * lattice_volume(level->table_side) +
           lattice_index(at, level->table_side);
}
