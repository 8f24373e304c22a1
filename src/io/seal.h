// The first bytes of a checkpoint state its length, and the length and CRC-32 of its head: the part
// that HDF5 reads. So damage is found before HDF5, which may crash on it, sees the file.
#pragma once

#include "io/hdf5_image.h"

#include <mpi.h>

// Format 1 has only the first half, with a CRC-32 of the whole file.
enum { SEAL_BYTES = 1024 };

// A damaged file was read without fault, and is not what was written. An unusable one may be sound.
typedef enum { FILE_INTACT, FILE_DAMAGED, FILE_UNUSABLE } FileState;

// Fills the head's first SEAL_BYTES.
void seal_write(Hdf5Head head);

// Collective. Checks the length and the head; or, where the head has no seal, all of the file,
// with the ranks sharing the reading. Unless it is intact, an error on every rank says why not.
FileState seal_verify(MPI_Comm comm, const char *path);
