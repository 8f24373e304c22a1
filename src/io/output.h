// A run's directory and its result files. The first rank writes; on the others these calls do
// nothing. A failure raises an error, for the next error_agree.
#pragma once

#include "base/archive.h"

#include <mpi.h>
#include <stdbool.h>

typedef struct Output Output;

// Collective. Creates the directory and locks it against other jobs. NULL on failure.
Output *output_open(MPI_Comm comm, const char *directory);
void output_close(Output *output);

// The path of a file in the directory. Release with free.
char *output_path(const Output *output, const char *name);

// Appends a row to a text table. A new file starts with its format version and with `header`,
// whole lines that start with '#'.
void output_row(Output *output, const char *name, const char *header, int count,
                const double *values);
// Appends text to a file that is otherwise treated like a table.
void output_line(Output *output, const char *name, const char *header, const char *line);
// Replaces a whole file; a reader sees the old one or the new one.
void output_replace(Output *output, const char *name, const char *text);
void output_flush(Output *output);

// A checkpoint notes the tables' lengths, and a restart cuts them back to those.
void output_save(Output *output, Archive *archive);
void output_restore(Output *output, const Archive *archive);
