// The reasons to split a block. A new one is a function and a row in criteria.c.
#pragma once

#include "initial_data/holes.h"
#include "problem/problem.h"
#include "refinement/indicator.h"

// The keys of [refinement].
typedef struct {
    double hole_margin, reach, heavy_hole_factor;
    int hole_levels;
    double between_width, wave_width, wide_separation, scri_width, inner_scri_width;
    double gradient_refine, gradient_coarsen;
    int box_level;
    Box box;
} CriteriaOptions;

// Settles those that are auto.
CriteriaOptions criteria_options_read(Parameters *parameters, const Problem *problem);

typedef struct FieldRanges FieldRanges;

// All that the criteria may look at.
typedef struct {
    const CriteriaOptions *options;
    const Problem *problem;
    const Holes *holes;
    double elapsed;              // since the first slice
    double travel[MAX_HOLES][3]; // how far each will have moved by the next regrid
    // Both are NULL while there are no fields.
    const Layout *present;
    const Indicator *indicator;
    const FieldRanges *ranges; // for users' criteria
} Situation;

typedef struct {
    BlockId id;
    Box box;
    double width;
} Candidate;

// Ours come first, then those of a user's own program.
enum { CRITERION_HOLES = 0 };
int criterion_count(void);
const char *criterion_name(int criterion);
bool criterion_asks(int criterion, const Situation *situation, const Candidate *block);
