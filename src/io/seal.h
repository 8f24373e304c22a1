// A file's first bytes state its length and the CRC-32 of all the rest. So damage anywhere is
// found before HDF5, which may crash on it, sees the file. The ranks share the reading.
#pragma once

#include <mpi.h>
#include <stdbool.h>

enum { SEAL_BYTES = 512 };

// Collective. Overwrites the first SEAL_BYTES. False, with an error raised on every rank.
bool seal_write(MPI_Comm comm, const char *path);
// Collective. False, with an error raised on every rank that says what is wrong.
bool seal_verify(MPI_Comm comm, const char *path);
