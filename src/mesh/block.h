// A block's place in the forest, and its relatives.
#pragma once

#include "base/domain.h"
#include "base/memory.h"

enum { MAX_LEVELS = 18 };

typedef struct {
    int level;
    int at[3]; // counted in blocks of its level from the grid's lowest corner
} BlockId;

typedef LIST(BlockId) BlockList;

typedef struct {
    double lower[3], upper[3];
} Box;
Box block_box(const Domain *domain, BlockId block);

BlockId block_parent(BlockId block);

// Children are numbered in Morton order. A block is not split along a Killing direction.
int block_child_count(const Domain *domain);
BlockId block_child(const Domain *domain, BlockId block, int number);
void block_push_children(const Domain *domain, BlockId block, BlockList *list);

// The blocks of level 0, with x varying fastest. The caller frees the list's array.
BlockList block_roots(const Domain *domain);

// Moves a block to its image on the grid. False if it lies beyond the grid's edge.
bool block_fold(const Domain *domain, BlockId *block);

// Morton order, for qsort, of blocks on one level.
int block_compare(const void *left, const void *right);
