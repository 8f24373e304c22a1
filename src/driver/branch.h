// Starting a run from another's checkpoint, on a mesh of its own. As in run_state.h, all calls are
// collective, and those that return false have raised an error on every rank.
#pragma once

#include "driver/run_state.h"

// Where a branch starts, for a job that was given --from.
typedef struct Parent {
    const char *from;                    // as given: a run's directory, or a checkpoint in it
    char *path, *directory, *checkpoint; // all absolute
    long number;                         // the checkpoint's, if `from` is a directory
    bool has_other_grid;
} Parent;

// Before the branch's directory is touched, since that might be the parent's.
bool branch_find_parent(Run *run);
// Whether the run that the directory holds is a branch from that parent.
bool branch_is_ours(const Run *run);
// In place of setup_create. Reads the parent's notes, and holds the parameters against them.
bool branch_set_up(Run *run);
// Makes the evolution. The data must have been solved.
bool branch_read_fields(Run *run);
// Into the empty directory, once the scene is the checkpoint's.
bool branch_inherit_results(Run *run);
// Not collective.
void branch_release_parent(Parent *parent);

// Where the directory's run came from, or NULL if it is no branch. Release with json_decref.
json_t *branch_origin(MPI_Comm comm, const char *directory);
