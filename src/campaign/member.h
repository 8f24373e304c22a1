// One set of parameters in a scan, and the steps that take it to its results.
#pragma once

#include "base/memory.h"
#include "convergence/series.h"
#include "parameters/parameters.h"

// Owns its strings.
typedef LIST(char *) Texts;
void texts_add_copies(Texts *texts, int count, char *const *others);
void texts_release(Texts *texts);

#define REDUCTION_STEP "eccentricity"
#define PLAIN_STEP "run"
enum { MAX_STEPS = MAX_MEMBERS + 1 };

// What is done with every member.
typedef struct {
    ResolutionSeries series;  // without a file; of no members for one plain run
    bool reduces;             // whether the eccentricity is reduced first
    double target, round_end; // the second is NaN for the default
    int most_corrections;
    Texts options; // those of `scan` that say all this
    Texts steps;   // REDUCTION_STEP if it reduces; then PLAIN_STEP, or the series' directories
} Recipe;

void recipe_name_steps(Recipe *recipe);
void recipe_release(Recipe *recipe);

typedef struct {
    const char *scan; // its directory
    const Recipe *recipe;
    char *name;   // of its directory in the scan's; "." if it is the whole of it
    Texts inputs; // the parameter file, then the overrides
    bool is_due[MAX_STEPS];
    int leader;           // the run of its series that chooses the blocks
    bool awaits_clearing; // output.overwrite is carried out once, before any member starts
} ScanMember;

// All three are to be released with free. A NULL step gives the member's own directory.
char *member_directory(const char *scan, const char *name, const char *step);
// Where the job that works on a step keeps its lock and its outcome.
char *member_state_directory(const char *scan, const char *name, const char *step);
char *member_log_path(const ScanMember *member);

// Collective. The file and overrides of a step, with the reduced momenta once they are known.
Texts member_step_inputs(MPI_Comm comm, const ScanMember *member, int step);
// With these inputs, which must outlive it.
ResolutionSeries member_series(const ScanMember *member, const Texts *inputs);
// Not collective. Those of each step's run, or of its first round. False with an error raised;
// release them in either case.
bool member_parameters(const ScanMember *member, Parameters *parameters[MAX_STEPS]);
void member_parameters_release(Parameters *parameters[MAX_STEPS]);
// The step that must have finished before this one begins, or -1.
int member_step_before(const ScanMember *member, int step);
// How many of its steps are due.
int member_steps_due(const ScanMember *member);
void member_release(ScanMember *member);
