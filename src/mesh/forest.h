// The p4est forest that carries a run's blocks from one regrid to the next.
#pragma once

#include "base/memory.h"
#include "mesh/layout.h"

// The blocks that are to be split, each after its parent.
typedef struct {
    BlockList blocks;
    int depth; // the finest level that they make
} Splits;

// Collective. Asks `split` of the root blocks, and of the children of each that it accepts, until
// `most` are found. The first rank's answers count. Release blocks.at with free.
Splits splits_collect(MPI_Comm comm, const Domain *domain,
                      bool (*split)(BlockId block, const void *context), const void *context,
                      int most);

typedef struct Forest Forest;

// Both collective. A new forest has only its root blocks.
Forest *forest_create(MPI_Comm comm, const Domain *domain);
void forest_destroy(Forest *forest);

// Collective. Coarsens, refines, balances and partitions the forest in place, into the smallest
// with 2:1 balance, across corners too, that has these splits. If they are those of the last call,
// it does nothing and returns false. If they differ in few blocks, each rank mends its own layout
// without a message, and the trees catch up at the next larger change.
bool forest_follow(Forest *forest, const Splits *splits);

// Valid until the forest changes.
const Layout *forest_layout(const Forest *forest);
