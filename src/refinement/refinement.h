// Decides which blocks there should be, by combining criteria.
#pragma once

#include "initial_data/holes.h"
#include "problem/problem.h"

enum { MAX_CRITERIA = 24 };

typedef struct Refinement Refinement;

// Why the mesh is as it is.
typedef struct {
    int criterion_count;
    const char *names[MAX_CRITERIA];
    int asked[MAX_CRITERIA];      // blocks that each criterion wanted split
    double indicator[MAX_LEVELS]; // the largest error indicator among each level's leaves
    int levels_withheld;          // at least so many were given up for the memory budget
    int hole_levels_withheld;     // of them, those that the holes lost
} RefinementReport;

// Faults go to parameters_reject. The problem must outlive the result.
Refinement *refinement_create(Parameters *parameters, const Problem *problem);
void refinement_destroy(Refinement *refinement);

// Collective. False, with an error raised on all ranks, if not even the coarsest level fits the
// memory budget. The first layout would find that too, but only after the data have been solved.
bool refinement_prepare(Refinement *refinement, MPI_Comm comm);

// Collective, always on one communicator. The layout for the next interval; it depends on nothing
// but the arguments. Without an evolution, only the criteria that need no fields count. NULL, with
// an error raised on all ranks, if the memory budget holds no mesh, or none that resolves the
// holes. The caller owns the layout. The report may be NULL.
Layout *refinement_layout(Refinement *refinement, MPI_Comm comm, const Evolution *evolution,
                          const Holes *holes, RefinementReport *report);

// Not collective. The same without fields, for a job of that many ranks that does not exist yet.
Layout *refinement_forecast(const Refinement *refinement, int ranks, double bytes_per_rank,
                            const Holes *holes, double elapsed, RefinementReport *report);

// The holes of the first slice, before any horizon is known.
Holes holes_from_data(const InitialData *data);
