// The record of a run's blocks and steps, from which a run at another resolution repeats them.
#pragma once

#include "initial_data/holes.h"
#include "io/output.h"
#include "parameters/record.h"
#include "problem/problem.h"

// Stands for an interval's number: the blocks on which the data were laid.
enum { FIRST_SLICE = -1 };

// Blocks hold from that interval until others are recorded. Those of FIRST_SLICE come first, and an
// interval's blocks before its steps. Neither call is collective.
void replay_record_blocks(Output *output, const Problem *problem, long interval,
                          const Layout *layout);
void replay_record_steps(Output *output, long interval, double length, const Layout *layout,
                         const StepPlan *plan);

typedef struct Replay Replay;

// Collective. A run's record of its parameters, whichever release made it; its texts are NULL if it
// has none.
Record replay_recorded_parameters(MPI_Comm comm, const char *directory);
// Whether two runs have both recorded their blocks, and not the same at all times.
bool replay_blocks_differ(const char *directory, const char *other);

// Collective. Where they are not given, the keys that lay out the grid take the values that they
// had in the run that refinement.replay names, whichever release made it.
void replay_inherit_grid(MPI_Comm comm, Parameters *parameters);
// Collective. The record that refinement.replay names, or NULL if it names none. If it cannot be
// read, does not fit the problem or stops before time.end, that goes to parameters_reject, and
// the replay is good only for replay_destroy. The problem must outlive it.
Replay *replay_read(MPI_Comm comm, Parameters *parameters, const Problem *problem);
void replay_destroy(Replay *replay);

// Whether the recorded blocks of that interval suit these holes. The errors of two resolutions
// carry their holes apart, in a long inspiral by more than the fine levels reach.
bool replay_holds(const Replay *replay, long interval, const Holes *holes,
                  const double (*punctures)[3]);

// The interval must be one that was recorded. Release with layout_destroy.
Layout *replay_layout(const Replay *replay, long interval);
// The recorded steps, with the coarsest level's scaled to this resolution and rounded up.
StepPlan replay_steps(const Replay *replay, long interval, double length);
// This run's cells along a block, over the recorded run's.
double replay_refinement(const Replay *replay);

// How far the recorded run went.
double replay_duration(const Replay *replay);

// How many intervals it takes to reach `span`; the last may be a short one.
static inline long interval_count(double span, double interval) {
    return (long)ceil(span / interval * (1 - 1e-12));
}
