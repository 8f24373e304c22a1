// The p4est forest that carries a run's blocks from one regrid to the next.
#pragma once

#include "mesh/poll.h"

typedef struct Forest Forest;

// Both collective. A new forest has only its root blocks.
Forest *forest_create(MPI_Comm comm, const Domain *domain);
void forest_destroy(Forest *forest);

// Collective. Coarsens, refines, balances and partitions the forest in place, into the smallest
// with 2:1 balance, across corners too, that has these splits. If they are those of the last call,
// it does nothing and returns false.
bool forest_follow(Forest *forest, const Splits *splits);

// Valid until the forest changes.
const Layout *forest_layout(const Forest *forest);
