// Starting MPI, and keeping its ranks in step.
#pragma once

#include <mpi.h>
#include <stdbool.h>
#include <stddef.h>

// Collective. Starts MPI and the threads, unless MPI is running. Without a launcher it takes the
// quickest way to one rank.
void ranks_start(void);
// Whether mpirun, srun or their like started this process.
bool ranks_have_launcher(void);
// As it was before MPI started, for the processes that this one starts. It ends with NULL.
char *const *ranks_first_environment(void);

bool is_first_rank(MPI_Comm comm);

// Collective. Gives every rank the first one's bytes. Processors may round differently, in BLAS and
// in functions such as exp, so whatever leads from such results to a collective call passes here.
void ranks_agree(MPI_Comm comm, void *bytes, size_t size);
// Collective. The same for a string, or NULL. The first rank gives it and gets it back; the others
// give NULL and get a copy. Release with free.
char *ranks_agree_text(MPI_Comm comm, char *text);
