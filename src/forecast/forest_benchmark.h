// Times what a regrid costs before any field is moved, on a forest of about a million leaves.
#pragma once

#include <mpi.h>

typedef struct {
    int leaves, leaves_gained;
    // Each includes asking the criterion of every block.
    double build_seconds, change_seconds, same_seconds;
} ForestTimes;

// Collective.
ForestTimes forest_benchmark(MPI_Comm comm);
