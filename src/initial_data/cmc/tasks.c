#include "initial_data/cmc/tasks.h"

#include "base/threads.h"

#include <string.h>

void tasks_share(MPI_Comm comm, int count, SharedTask *task, const void *context, double *results,
                 size_t size) {
    int rank = 0, ranks = 1;
    if (comm != MPI_COMM_NULL) {
        MPI_Comm_rank(comm, &rank);
        MPI_Comm_size(comm, &ranks);
    }
    memset(results, 0, size * sizeof *results);
    SHARE_IN_TURN(1)
    for (int i = rank; i < count; i += ranks)
        task(context, i, results);
    if (ranks > 1)
        MPI_Allreduce(MPI_IN_PLACE, results, (int)size, MPI_DOUBLE, MPI_SUM, comm);
}
