// One checkpoint file; doc/checkpoints.md gives the format. All calls are collective, and one that
// fails has raised an error on every rank.
#pragma once

#include "base/archive.h"
#include "evolve/evolution.h"

// What a checkpoint holds beside the mesh and its fields.
typedef struct {
    char *parameters; // as a parameter file
    Archive archive;
} CheckpointNotes;

// The first rank's notes are written. After a failure there is no file.
bool checkpoint_write(MPI_Comm comm, const char *path, const CheckpointNotes *notes,
                      const Problem *problem, const Evolution *evolution);

// These two trust the file, which must have passed seal_verify.
bool checkpoint_read_notes(MPI_Comm comm, const char *path, CheckpointNotes *notes);
// On any number of ranks. The problem's data must have been solved.
Evolution *checkpoint_read_fields(MPI_Comm comm, const char *path, const Problem *problem);

void checkpoint_notes_release(CheckpointNotes *notes);
