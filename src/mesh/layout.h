// Which blocks there are, and which rank owns each: the mesh without its fields. Every rank holds
// all of it. The forest's leaves are blocks, and so is each of their ancestors.
#pragma once

#include "mesh/block.h"
#include "mesh/key_map.h"

#include <mpi.h>
#include <stdint.h>

typedef struct {
    int count;
    BlockId *blocks; // in Morton order, whatever the number of ranks
    bool *is_leaf;
    KeyMap index;
    int64_t *cost_before; // of all earlier blocks, for each block and for the end
} LayoutLevel;

typedef struct {
    Domain domain;
    int level_count;
    LayoutLevel levels[MAX_LEVELS];
    int holders; // a layout never changes, so its copies are one object
} Layout;

// The caller owns each layout that these return.
// Collective. The layout of a new forest that has followed `split`; see forest.h.
Layout *layout_grow(MPI_Comm comm, const Domain *domain,
                    bool (*split)(BlockId block, const void *context), const void *context);
// From a list of all blocks, in any order. NULL if they are not a balanced forest on that domain.
Layout *layout_from_blocks(const Domain *domain, const BlockId *blocks, int count);
Layout *layout_copy(const Layout *layout);
void layout_destroy(Layout *layout);

// A block's index on its level, or -1.
int layout_find(const Layout *layout, BlockId block);
bool layout_equal(const Layout *a, const Layout *b);
int layout_leaf_count(const Layout *layout);

// Each level is shared out on its own, in parts of equal cost: a rank owns the blocks from its
// first to the next rank's.
int layout_first_block(const Layout *layout, int level, int rank, int ranks);
int layout_owner(const Layout *layout, int level, int block, int ranks);

// The leaf that holds a point from domain_fold; its level is -1 if the point lies outside.
BlockId layout_leaf_at(const Layout *layout, const double point[3]);
// The spacing of the finest cells at any point of the whole space; NaN off the grid.
double layout_spacing_at(const Layout *layout, const double point[3]);
