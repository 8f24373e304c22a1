// A whole run, for the commands that validate or start one.
#pragma once

#include "io/replay.h"
#include "refinement/refinement.h"

// What the parameters describe. Nothing in it is costly, and making it writes no file.
typedef struct {
    Problem *problem;
    Refinement *refinement;
    Replay *replay; // NULL unless refinement.replay is set
} Setup;

// Collective. False, with one error that lists every fault in the parameters. Release the setup
// in either case.
bool setup_create(Setup *setup, MPI_Comm comm, Parameters *parameters);
void setup_release(Setup *setup);

// output.directory, with "auto" resolved from the parameter file's path. Release with free.
char *run_directory(const Parameters *parameters, const char *path);

// Collective. Validates, then evolves or goes on from the directory's checkpoint; a run that has
// already finished is left as it is. False, with an error raised on every rank, after a failure
// or an early stop.
bool run_evolve(MPI_Comm comm, Parameters *parameters, const char *directory);
// The same, but a run that has not begun starts from another's checkpoint. `from` is that, or the
// run's directory, or NULL.
bool run_evolve_from(MPI_Comm comm, Parameters *parameters, const char *directory,
                     const char *from);
