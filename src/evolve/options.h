// All that the stencils, the stages and the plan of steps know of a run.
#pragma once

#include "base/domain.h"
#include "base/scri_cut.h"
#include "physics/system.h"

typedef enum { BEYOND_RELAX, BEYOND_FREEZE, BEYOND_ADVECT, BEYOND_MIXED } Treatment;

// The fields on the first slice, as u[point * variables + variable]. Any thread may ask.
typedef struct {
    void (*fill)(const void *source, int count, const double (*x)[3], double *u);
    const void *source;
} FirstSlice;

typedef struct {
    const System *system;
    const Domain *domain;
    int order; // of the centred differences: 6, or 8 with advection that leans upwind near holes
    double dissipation, shift_dissipation;

    double courant;
    bool steps_at_limit; // whether their plan must hold up to courant = 1, with no margin
    double mass_scale;   // sets how often Scri must be read
    double start_time;   // from which messages count

    Treatment treatment;
    double Omega_on, Omega_off;
    int scri_count;
    const ScriCut *scris;
    FirstSlice first_slice;
} EvolutionOptions;
