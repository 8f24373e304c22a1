// The parts of `nullforest check`. None is collective, and none allocates the run's fields.
#pragma once

#include "refinement/refinement.h"

// A mesh that the run is expected to have, and for how long.
typedef struct {
    const char *name;
    Holes holes;
    Layout *layout;
    RefinementReport report;
    StepPlan steps;
    double frozen[MAX_LEVELS]; // the share of cells beyond Scri that forecast_rank cannot know of
    double duration;
} Phase;

// Whether survey_phase needs the data solved.
bool survey_needs_data(const Problem *problem);
// Sets `steps` and `frozen`.
void survey_phase(const Problem *problem, Phase *phase, int step_multiple);

enum { APPROACH_PHASES = 4, MAX_PHASES = APPROACH_PHASES + 2 };

typedef struct {
    const Problem *problem;
    int ranks;
    double budget_bytes; // of each rank's mesh
    int phase_count;
    Phase phases[MAX_PHASES]; // the first is the first slice's
} Outlook;

// False, with an error raised, if no mesh fits the budget. Release the outlook in either case.
bool outlook_create(Outlook *outlook, Parameters *parameters, const Problem *problem, int ranks);
// The same run with the centre refined to refinement.max_level throughout, for which it changes the
// parameters. False also if the gradients cannot add levels.
bool outlook_create_deepest(Outlook *deepest, Parameters *parameters, const Outlook *outlook);
void outlook_release(Outlook *outlook);

// This machine's CPU seconds for one cell and one whole step.
typedef struct {
    double stepped, buffer;
    int threads; // among which a rank shares them
} CellCosts;
// Steps a small mesh for about a second.
CellCosts cell_costs_measure(const Problem *problem, int threads);

// A run shared among some number of ranks.
typedef struct {
    double seconds, level_seconds[MAX_LEVELS];
    double work;       // the seconds that one core would take
    double balance;    // the mean rank's work over the time that all take for it
    double mesh_bytes; // of the fullest rank
    double bytes_exchanged;
} Load;
Load load_forecast(const Outlook *outlook, CellCosts costs, int ranks);

typedef struct {
    int efficient; // the most ranks that still use half of their time
    int useful;    // beyond this, a rank gets no block at all
} RankLimits;
RankLimits load_rank_limits(const Outlook *outlook, CellCosts costs);

// A plane through the holes, in the terminal or as an SVG file; false if that is not written.
void drawing_print(const Problem *problem, const Phase *phase);
bool drawing_save(const Problem *problem, const Phase *phase, const char *path);
