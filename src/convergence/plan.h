// Each member's cells and resolution, and the run that they all replay. A series that has begun
// keeps its blocks, whatever is added to its list or dropped from it.
#pragma once

#include "convergence/series.h"

typedef struct {
    int cells[MAX_MEMBERS];
    double resolution[MAX_MEMBERS]; // 0 if the cells alone set it
    int step_multiple;
    char *directory, *members[MAX_MEMBERS];
    char *leader; // the directory of the run that chooses the blocks
} SeriesPlan;

// Collective. False, with an error raised on every rank. Release the plan in either case.
bool plan_create(SeriesPlan *plan, MPI_Comm comm, const ResolutionSeries *series);
void plan_release(SeriesPlan *plan);
