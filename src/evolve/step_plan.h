// From the highest frequency on each level to the steps that the levels take.
#pragma once

#include "evolve/evolution.h"

// A bound on the eigenvalues of the discrete equations at SIMD_WIDTH cells.
Real step_plan_frequency(const EvolutionOptions *options, double spacing, const Real x[3],
                         Real Omega, const Real shift[3], Speeds speeds);

// The largest of these among the stepped cells of one of this rank's blocks. Not collective.
double step_plan_block_frequency(const Evolution *evolution, int level, int block);

// The cheapest plan whose steps are stable. The coarsest level's are a multiple of `multiple`.
// `frequencies` has one for each level. Not collective.
StepPlan step_plan_choose(const EvolutionOptions *options, const Layout *layout,
                          const double *frequencies, double interval, int multiple);

// The coarsest level's steps are scaled and rounded up, and the ratios between levels stay.
StepPlan step_plan_scaled(StepPlan plan, double scale);
