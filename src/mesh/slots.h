// Where one rank keeps the cubes of one level. An array of fields is a row of slots, each with all
// variables of one cube: first the rank's own blocks, then each outside cube that it reads, once.
// So blocks have no ghost zones of their own, and neighbours on one rank are never copied.
#pragma once

#include "base/memory.h"
#include "mesh/exchange.h"
#include "mesh/layout.h"

typedef struct {
    int at[3]; // counted in cubes of its level from the grid's lowest corner
    int slot;
} Site;

typedef LIST(Site) Sites;

typedef struct {
    int slot, source;
    unsigned reversed;
} Reflection;

typedef struct {
    const Layout *layout;
    int level, rank, ranks;
    int first_block, block_count; // this rank's
    int side[3];                  // of a block, in cubes
    int extent[3];                // of the grid, in cubes
    int owned, count;

    // The slots that are not owned, by where their values come from.
    LIST(Move) remote;
    Sites buffer; // the next coarser level
    Sites edge;   // beyond the grid's edge
    LIST(Reflection) reflections;
    KeyMap outside;
} Slots;

// Not collective. The layout must outlive the result, which holds only the rank's own cubes so far.
Slots slots_create(const Layout *layout, int level, int rank, int ranks);
void slots_release(Slots *slots);

// The slot of any cube on or near the grid. One is set aside if there is none yet.
int slots_need(Slots *slots, const int at[3]);

// The rank that owns a cube of the grid, and its slot there. False if no block holds the cube.
bool slots_locate(const Slots *slots, const int at[3], Move *owner);

// Cube `within` of this rank's block number `local`.
Site slots_site(const Slots *slots, int local, const int within[3]);
