// A run's directory and its result files. The first rank writes; on the others these calls do
// nothing. A failure raises an error, for the next error_agree.
#pragma once

#include "base/archive.h"

#include <mpi.h>
#include <stdbool.h>

typedef struct Output Output;

// Collective. Creates the directory and locks it against other jobs. NULL on failure.
Output *output_open(MPI_Comm comm, const char *directory);
// Not collective. Flushes, and gives up the lock. May be given NULL.
void output_close(Output *output);

// Whether this rank may write results: the first may, until another job takes its lock.
bool output_is_writer(const Output *output);
// The path of a result that the caller writes itself, on every rank. Release with free.
char *output_path(const Output *output, const char *name);

// Whether an earlier run left results; known to the first rank only.
bool output_has_results(const Output *output);
// Removes the results, and no file that a run did not write.
void output_clear(Output *output);

// Appends a row to a text table. A new file starts with its format version and with `header`,
// whole lines that start with '#'.
void output_row(Output *output, const char *name, const char *header, int count,
                const double *values);
// Appends text to a file that is otherwise treated like a table.
void output_line(Output *output, const char *name, const char *header, const char *line);
// Replaces a whole file; a reader sees the old one or the new one.
void output_replace(Output *output, const char *name, const char *text);
// Rows wait in memory until this. If another job has taken the directory, they are dropped and an
// error is raised.
void output_flush(Output *output);
// Flushes, and waits until all results are on the disk.
void output_sync(Output *output);

// A checkpoint notes the tables' lengths, and a restart cuts them back to those. It also removes
// the results that were first written after the checkpoint.
void output_save(Output *output, Archive *archive);
void output_restore(Output *output, const Archive *archive);
// The result that an entry of such an archive stands for, or NULL. The entry's value is a table's
// length, and negative for a file that is written whole.
const char *output_archived_name(const ArchiveEntry *entry);
