// What the machine, or the job's part of it, has to offer.
#pragma once

#include <mpi.h>

// Collective. The memory of the poorest rank: its node's, or its control group's if that is less,
// shared among the ranks there.
double machine_bytes_per_rank(MPI_Comm comm);
