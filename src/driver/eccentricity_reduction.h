// Lowers a [binary]'s eccentricity in rounds: each is a short run, whose fit corrects the next
// one's two momenta. All that the rounds know stands in their own directories, so a later call goes
// on from wherever an earlier one stopped.
#pragma once

#include <mpi.h>
#include <stdbool.h>

// The defaults, and the limit.
#define REDUCTION_TARGET 0.002
enum { REDUCTION_CORRECTIONS = 3, MOST_CORRECTIONS = 20 };

typedef struct {
    int input_count;
    char *const *inputs; // the parameter file, then the overrides
    double target;       // an eccentricity that is low enough
    int most_corrections;
    double end; // of each round; NaN for as long as the fit needs
} Reduction;

// Collective. False, with an error raised on every rank, if a round fails, stops early or cannot be
// fitted, or if the last one misses the target.
bool eccentricity_reduce(MPI_Comm comm, const Reduction *reduction);
