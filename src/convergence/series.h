// Runs one problem at several resolutions, on the same blocks. The first run chooses the blocks and
// the steps, and the others replay them.
#pragma once

#include "convergence/resolutions.h"
#include "parameters/parameters.h"

#include <mpi.h>

typedef struct {
    const char *path; // of the parameter file
    char *const *overrides;
    int override_count;
    Resolutions values; // of mesh.resolution, or else of mesh.block_cells
    bool by_resolution;
    int only; // the index of the one member to run, or -1 to run and compare them all
} ResolutionSeries;

// Sets the values from the list after the option, once by_resolution is set. False, with an error
// raised. Not collective.
bool series_read_values(ResolutionSeries *series, const char *option, const char *list);
// Where a member runs, under the series' directory. Release with free. Not collective.
char *series_member_directory(const ResolutionSeries *series, const char *directory, int index);

// Collective. The parameters that each member runs with, but for refinement.replay; the caller
// destroys them. False, with an error raised on every rank and nothing to destroy.
bool series_parameters(MPI_Comm comm, const ResolutionSeries *series,
                       Parameters *members[MAX_MEMBERS]);

// Collective. Goes on from where an earlier call stopped. False, with an error raised on every
// rank.
bool series_run(MPI_Comm comm, const ResolutionSeries *series);
