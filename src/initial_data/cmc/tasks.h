// Independent pieces of a solve, shared among the ranks and their threads.
#pragma once

#include <mpi.h>
#include <stddef.h>

// Writes its own entries of the results, and no others.
typedef void SharedTask(const void *context, int task, double *results);

// Collective, unless comm is MPI_COMM_NULL. Every rank gets all `size` results, with zeros where no
// task wrote. How the tasks were shared changes no bit.
void tasks_share(MPI_Comm comm, int count, SharedTask *task, const void *context, double *results,
                 size_t size);
