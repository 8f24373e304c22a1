// Friedrich's conformal field equations as a first-order system, from Huebner, gr-qc/9804065,
// section II B. Its gauge sources are carried on the grid after its variables.
#pragma once

#include "physics/system.h"
#include "physics/variables.h"

typedef struct Friedrich Friedrich;
struct Friedrich {
    System system; // first, so that a System * of this kind may be cast to a Friedrich *

    // Optional: sets rhs[FRIEDRICH_Q] to rhs[FRIEDRICH_R], the time derivatives of q, the shift
    // and R. They are zero on entry, which holds the sources at their initial values.
    void (*source_rhs)(const Friedrich *friedrich, const Jet *jet, Real *rhs);
    const void *context; // for source_rhs; not owned
};

// Release with free.
System *friedrich_create(void);

// N = exp(q) sqrt(det h), from all the variables.
Real friedrich_lapse(const Real *u);

// Shifts that are functions of the variables, for system.derive.
void friedrich_zero_shift(const System *system, Real *u);
void friedrich_scri_fixing_shift(const System *system, Real *u);

// What the system's table points to.
void friedrich_rhs(const System *system, const Jet *jet, Real *restrict rhs);
