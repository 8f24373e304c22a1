// Grows the mesh that the criteria ask for, or as much of it as the memory holds.
#pragma once

#include "mesh/forest.h"
#include "refinement/criteria.h"
#include "refinement/refinement.h"

typedef struct {
    Situation situation;
    int hole_max_level, other_max_level; // for the criterion of holes, and for all others
} MeshRequest;

static inline void request_limit(MeshRequest *request, int max_level) {
    request->hole_max_level = request->other_max_level = max_level;
}

typedef struct {
    MPI_Comm comm;
    int ranks;    // the communicator's, or more for a forecast
    double bytes; // for each
    Forest *forest;
    bool is_judged, forest_fits; // of its present layout
} Budget;

// Collective. Gives the budget its forest of root blocks. False, with an error raised on all ranks,
// if even those cannot fit.
bool budget_plant(Budget *budget, const Problem *problem);

// Collective. The finest level that is asked for, but not beyond the first that is far over the
// budget.
int budget_depth(const Budget *budget, MeshRequest request);

// Collective. Lowers the request's limits until it fits, that of the holes last, and notes in the
// report by how much, and what each criterion asked for. NULL, with an error raised on all ranks,
// if nothing fits that is worth running. The caller owns the layout.
Layout *budget_grow(Budget *budget, MeshRequest *request, RefinementReport *report);
