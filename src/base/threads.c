#include "base/threads.h"

#include "base/log.h"
#include "base/memory.h"
#include "base/timer.h"

#include <omp.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static int count = 1;
static SharedWork shared;
static double entered_at;

// Under OMP_PROC_BIND the first thread is pinned before main, and only the places tell the rest.
cpu_set_t threads_cores(void) {
    cpu_set_t cores;
    CPU_ZERO(&cores);
    sched_getaffinity(0, sizeof cores, &cores);
    for (int place = 0; place < omp_get_num_places(); place++) {
        int *ids = NEW(int, omp_get_place_num_procs(place));
        omp_get_place_proc_ids(place, ids);
        for (int i = 0; i < omp_get_place_num_procs(place); i++)
            CPU_SET(ids[i], &cores);
        free(ids);
    }
    return cores;
}

static int first_core(void) {
    const cpu_set_t cores = threads_cores();
    for (int core = 0; core < CPU_SETSIZE; core++)
        if (CPU_ISSET(core, &cores))
            return core;
    return 0;
}

// OpenMP pins each process's threads from its first core on, and knows nothing of other ranks.
static void unpin_threads(void) {
    const cpu_set_t cores = threads_cores();
#pragma omp parallel num_threads(count)
    sched_setaffinity(0, sizeof cores, &cores);
}

// Launchers bind the ranks of a node to equal sets of cores or to disjoint ones.
static int ranks_on_my_cores(MPI_Comm comm) {
    MPI_Comm node, cores;
    int ranks = 1;
    MPI_Comm_split_type(comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
    MPI_Comm_split(node, first_core(), 0, &cores);
    MPI_Comm_size(cores, &ranks);
    MPI_Comm_free(&cores);
    MPI_Comm_free(&node);
    return ranks;
}

// A container may see all the machine's cores, and be given the time of only a few.
static int within_quota(int cores) {
    char line[64] = "", *end = line;
    FILE *file = fopen("/sys/fs/cgroup/cpu.max", "r");
    if (!file)
        return cores;
    const long quota = fgets(line, sizeof line, file) ? strtol(line, &end, 10) : 0;
    const long period = strtol(end, NULL, 10);
    fclose(file);
    return quota > 0 && period > 0 && quota / period < cores ? (int)(quota / period) : cores;
}

void threads_start(MPI_Comm comm, bool under_launcher) {
    const int cores = omp_get_num_procs(), neighbours = ranks_on_my_cores(comm);
    const int share = within_quota(cores) / neighbours;
    const int asked = getenv("OMP_NUM_THREADS") ? omp_get_max_threads() : share;
    int support = MPI_THREAD_SINGLE;
    MPI_Query_thread(&support);
    count = under_launcher && share < asked ? share : asked;
    if (count < 1 || support < MPI_THREAD_FUNNELED)
        count = 1;
    if (neighbours > 1 && omp_get_proc_bind() != omp_proc_bind_false)
        unpin_threads();
    if (under_launcher && cores < asked && cores < sysconf(_SC_NPROCESSORS_ONLN))
        log_warning("OMP_NUM_THREADS is %d, but the launcher has bound this rank to %d core%s; try "
                    "mpirun --bind-to none, or srun --cpus-per-task %d",
                    asked, cores, cores > 1 ? "s" : "", asked);
}

int threads_count(void) {
    return count;
}

int threads_index(void) {
    return omp_get_thread_num();
}

SharedWork threads_shared_work(void) {
    return shared;
}

bool threads_enter(void) {
    entered_at = timer_now();
    return true;
}

bool threads_leave(void) {
    shared.seconds += timer_now() - entered_at;
    shared.loops++;
    return false;
}
