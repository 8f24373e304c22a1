// Asks the ranks which blocks to split. Each answers for its own, so it needs no other's fields.
#pragma once

#include "mesh/layout.h"

typedef struct {
    MPI_Comm comm;
    // Says who owns each block. One that it lacks goes with its nearest ancestor.
    const Layout *owners;
    bool (*splits)(BlockId block, const void *context);
    const void *context;
} Poll;

// The blocks that are to be split, each after its parent.
typedef struct {
    BlockList blocks;
    int depth; // the finest level that they make
} Splits;

// Collective. Asks about the root blocks, and about the children of each that is accepted, until
// `most` are found. All ranks get the same list, whatever their number. Release blocks.at with
// free.
Splits poll_splits(const Poll *poll, int most);

// Collective. How many blocks of one level of a layout are accepted.
int poll_count(const Poll *poll, const LayoutLevel *level);
