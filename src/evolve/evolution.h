// The fields on the mesh and their evolution in time.
#pragma once

#include "evolve/options.h"
#include "mesh/layout.h"

// The stages of RK4 after the first. Their arguments take that many arrays of the largest level.
enum { INNER_STAGES = 3 };

// How many steps each level takes in one interval; each is a multiple of the coarsest level's, and
// no less than the one before.
typedef struct {
    int steps[MAX_LEVELS];
} StepPlan;

typedef struct Evolution Evolution;

// Collective. Takes over the layout. The options must outlive the result.
// The fields are zero until they are filled or written.
Evolution *evolution_create(MPI_Comm comm, const EvolutionOptions *options, Layout *layout,
                            double time);
void evolution_destroy(Evolution *evolution);

MPI_Comm evolution_comm(const Evolution *evolution);
const Layout *evolution_layout(const Evolution *evolution);
double evolution_time(const Evolution *evolution);

// Collective. Sets the fields to the initial data. Raises an error on all ranks if the layer beyond
// Scri reaches the grid's edge.
void evolution_fill(Evolution *evolution);

// This rank owns a level's blocks from `first` up to, but not including, `end`.
typedef struct {
    int first, end;
} OwnBlocks;
OwnBlocks evolution_own_blocks(const Evolution *evolution, int level);

// One block of this rank, as values[variable][z][y][x] over domain_block_cells. The blocks, leaves
// and ancestors alike, are the whole state, in the form of physics/stored.h. After writing them,
// call evolution_synchronise.
void evolution_read_block(const Evolution *evolution, int level, int block, double *values);
void evolution_write_block(Evolution *evolution, int level, int block, const double *values);
// Collective. Fills all buffer zones from the blocks.
void evolution_synchronise(Evolution *evolution);

// Collective. The cheapest stable steps for an interval of that length, from the present speeds.
// Raises an error on all ranks if those are blowing up.
StepPlan evolution_plan_steps(const Evolution *evolution, double interval, int multiple);
// Collective. One step of the coarsest level to `time`, with the finer levels' substeps. False,
// with an error raised on all ranks, on a NaN or if the physical region reaches the grid's edge.
bool evolution_step(Evolution *evolution, const StepPlan *plan, double time);

// Collective. Moves the fields to a new layout, which it takes over.
void evolution_regrid(Evolution *evolution, Layout *layout);
// Collective. Interpolates the fields from an evolution of the same problem on another grid. Cells
// beyond that grid keep their values.
void evolution_resample(Evolution *evolution, const Evolution *source);

// Collective; all ranks ask for the same points, anywhere in the whole space, and get the same
// bits. A point off the grid gives NaNs.
void evolution_sample(const Evolution *evolution, int count, const double (*x)[3], bool derivatives,
                      Geometry *geometry);
// Not collective. Sets the geometry at x if this rank holds the point. False if another does, or it
// is off the grid.
bool evolution_sample_own(const Evolution *evolution, const double x[3], bool derivatives,
                          Geometry *geometry);

// SIMD_WIDTH cells of one block. Along a Killing direction each cell is visited twice.
typedef struct {
    const Jet *jet;
    int cell[SIMD_WIDTH]; // each lane's place in the [z][y][x] order of evolution_read_block
    double spacing;
} Cells;
// Calls `visit` for all cells of one of this rank's blocks. Without `derivatives` the jet holds
// only x, time and u. Its variables are the plain ones. Not collective; threads may visit blocks
// side by side.
void evolution_visit_block(const Evolution *evolution, int level, int block, bool derivatives,
                           void (*visit)(const Cells *cells, void *context), void *context);

// The largest gradient of any metric variable in the physical cells of one of this rank's blocks.
double evolution_steepest_gradient(const Evolution *evolution, int level, int block);

// This rank's work since the evolution was created.
typedef struct {
    double seconds[MAX_LEVELS];
    double leaf_cycles;    // leaf cells taken through a whole step
    double stepped_cycles; // the same without frozen cells, and with the covered ones stepped
} Work;
Work evolution_work(const Evolution *evolution);
