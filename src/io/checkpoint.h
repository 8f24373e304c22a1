// One checkpoint file, whose format the manual gives. All calls are collective, and one that fails
// has raised an error on every rank. Reading is tried again for some seconds before it fails, and
// damage counts only when it is found twice. `hints` are for MPI-IO, and may be NULL.
#pragma once

#include "base/archive.h"
#include "io/seal.h"
#include "parameters/record.h"
#include "problem/problem.h"

// What a checkpoint holds beside the mesh and its fields.
typedef struct {
    Record record;
    Archive archive;
} CheckpointNotes;

// The first rank's notes are written. After a failure there is no file.
bool checkpoint_write(MPI_Comm comm, const char *path, const char *hints,
                      const CheckpointNotes *notes, const Problem *problem,
                      const Evolution *evolution);

// Checks all that can be checked before the fields are read. The two that follow rely on it.
FileState checkpoint_verify(MPI_Comm comm, const char *path);
// Release the notes whatever the result.
bool checkpoint_read_notes(MPI_Comm comm, const char *path, CheckpointNotes *notes);
// On any number of ranks, checking each block. The problem's data must have been solved. The
// evolution is the caller's, and NULL unless the file is intact.
FileState checkpoint_read_fields(MPI_Comm comm, const char *path, const char *hints,
                                 const Problem *problem, Evolution **evolution);

void checkpoint_notes_release(CheckpointNotes *notes);
