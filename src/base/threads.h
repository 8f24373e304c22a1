// The OpenMP threads of a rank. Only the first calls MPI, the timers, the log or error_raise. No
// result may depend on how many there are, so nothing is summed across them.
#pragma once

#include <mpi.h>
#include <sched.h>
#include <stdbool.h>

// Collective. Until this is called there is one thread. Under a launcher a rank takes its share of
// the cores that it is bound to, or OMP_NUM_THREADS if that is fewer. A lone process takes
// OMP_NUM_THREADS, or else all its cores. Ranks that share their cores do not follow OMP_PROC_BIND.
void threads_start(MPI_Comm comm, bool under_launcher);
int threads_count(void);
// Those that this process was given.
cpu_set_t threads_cores(void);
// The caller's, counted from 0.
int threads_index(void);

// What this rank has spent in shared loops since the program began. The rest was one thread's.
typedef struct {
    double seconds, loops;
} SharedWork;
SharedWork threads_shared_work(void);

// Before a loop whose turns are independent: of like cost, or of unlike cost. They may not nest.
#define SHARE_EVENLY SHARE(schedule(static))
#define SHARE_IN_TURN(chunk) SHARE(schedule(dynamic, chunk))

// For SHARE alone. They time its loop, and return true and false so that it runs once.
bool threads_enter(void);
bool threads_leave(void);
#define THREADS_PRAGMA(text) _Pragma(#text)
#define SHARE(how)                                                                                 \
    for (bool sharing = threads_enter(); sharing; sharing = threads_leave()) THREADS_PRAGMA(omp parallel for how num_threads(threads_count()))
