// A parameter file's text, whichever encoding it was saved in.
#pragma once

#include <mpi.h>

enum { MAX_PARAMETER_FILE_BYTES = 1 << 20 };

// Collective; only the first rank reads. UTF-8, to be released with free, or NULL with an error
// raised on every rank.
char *parameter_file_load(MPI_Comm comm, const char *path);
