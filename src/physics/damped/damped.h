// The conformal field equations with the metric in Z4c form, moving punctures and damping.
#pragma once

#include "physics/slice.h"
#include "physics/variables.h"

// Floors, where dividing.
#define DAMPED_LEAST_CHI 1e-5
#define DAMPED_LEAST_LAPSE 1e-4

enum { DAMPED_MAX_HOLES = 32 };
typedef struct {
    double mass, position[3];
    double kappa1_share; // of kappa1_holes
} DampedHole;

typedef struct {
    double scri_radius;  // L
    double kappa1;       // damps Theta and Z
    double kappa1_holes; // is added to kappa1 near holes
    double kappa2;     // relaxes the curvature near holes; not the kappa_2 of Z4c, which is 0 here
    double eta;        // damps the shift near the centre
    double eta_radius; // where that has fallen to half
    double centring;   // draws the holes back to the origin, against the slice's expansion at 2 / L
    double centre_of_mass[3]; // of the holes, now
    double lapse_damping;     // draws the lapse to the hyperboloid's; the rate at r = L
    double null_damping;      // keeps Scri null; the rate at r = L
    double gradient_damping;  // draws Omega_a to the gradient of Omega, near holes
    double lapse_collapse;    // the rate at which the lapse is made to fall deep inside a hole
    int hole_count;           // 0 if all holes take the whole of kappa1_holes
    DampedHole holes[DAMPED_MAX_HOLES];
} DampedOptions;

// The coefficients that suit a Scri radius and a total mass.
DampedOptions damped_defaults(double scri_radius, double mass);

// Raises the rates near holes to what the lightest needs. A single hole, or an equal pair, has the
// defaults already.
void damped_suit_lightest_hole(DampedOptions *options, double mass, double lightest_share);

// A moving puncture sheds violations of Z4c's constraints, which drag on it unless they are damped
// before they leave the horizon. This is the kappa1_holes that does so. Ten times as much wrecks
// the twisted metric inside a hole with the spin 0.5, and the faster the spin, the less it can
// bear.
static inline double damped_kappa1_for_moving_hole(double mass, double dimensionless_spin) {
    const double room = (1 - dimensionless_spin * dimensionless_spin) / (1 - 0.81 * 0.81);
    return 0.5 / mass * fmin(fmax(room, 0.3), 1);
}

// Release with free.
System *damped_create(const DampedOptions *options);

typedef struct {
    System system;
    DampedOptions options;
} Damped;

// All that depends on the choice of gauge or on the coefficients.
typedef struct {
    Real lapse_rhs, shift_rhs[3]; // (d_t - shift . d) of each
    RicciScalar R;
    Real kappa1;         // damps Theta and Z
    Real sigma;          // relaxes R1, R2 and omega
    Real sigma_weyl;     // relaxes E and B
    Real sigma_null;     // relaxes Omega0
    Real sigma_gradient; // relaxes Omega_a
} DampedSources;

void damped_sources(const DampedOptions *options, const Jet *jet, DampedSources *restrict sources);

// The fastest rate at which the sources relax anything.
Real damped_fastest_relaxation(const DampedOptions *options, const Real x[3], const Real *u);

// The right-hand side d_t u, in any gauge, of the plain variables. The jet's own A is not read.
void damped_rhs(const Jet *jet, Field A, const DampedSources *sources, Real *restrict rhs);

enum { DAMPED_CONSTRAINTS = 15 };
extern const char *const damped_constraint_names[DAMPED_CONSTRAINTS];
extern const int damped_constraint_dimensions[DAMPED_CONSTRAINTS];

// The sum of the squared components of each constraint, in any gauge.
void damped_constraints(const Jet *jet, const RicciScalar *R, Real *squares);

// (d_t - shift . d) ln chi = 2 (N K - div shift) / 3
ALWAYS_INLINE Real damped_chi_growth(const Jet *jet) {
    const Real K = jet->u[DAMPED_K_HAT] + 2 * jet->u[DAMPED_THETA];
    return (jet->u[DAMPED_LAPSE] * K - SUM(a, jet->du[a][DAMPED_SHIFT + a])) * (2.0 / 3);
}
