// Whether finished runs differ in their spacing alone.
#pragma once

#include "convergence/study.h"

#include <mpi.h>

// Not collective. False, with an error that gives the command for a series, if the runs differ in
// their physics, their end or the width of their blocks, or not at all. Sets each member's
// `differs_otherwise`, and warns of it.
bool likeness_check(Study *study);

// Collective. The releases that made the run, as in "0.2" or "0.2 and 0.3"; empty if it does not
// say. Each has a scheme of its own. Release with free.
char *likeness_releases(MPI_Comm comm, const char *directory);
// The same for a run that this program makes.
char *likeness_own_release(void);
