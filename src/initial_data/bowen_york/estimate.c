#include "initial_data/bowen_york/estimate.h"

#include "base/numeric.h"
#include "numerics/root.h"

enum { PASSES = 12 };

// The bare mass over the horizon mass of a lone hole at rest on a flat slice.
static double bare_share(double chi) {
    return pow(fmax(1 - square(chi / spin_limit), 0), 0.36 + 0.1 * pow(chi, 4));
}

typedef struct {
    double bare_mass, spin;
} LoneHole;

static double bare_mass_excess(double horizon_mass, void *context) {
    const LoneHole *hole = context;
    return horizon_mass * bare_share(hole->spin / square(horizon_mass)) - hole->bare_mass;
}

static double lone_horizon_mass(LoneHole hole) {
    if (hole.spin == 0)
        return hole.bare_mass;
    const double least = sqrt(hole.spin / spin_limit);
    return root_between(bare_mass_excess, &hole, least / 2, 2 * (least + hole.bare_mass));
}

static double Omega_at(const Puncture *hole, double L) {
    return 1 - dot(hole->position, hole->position) / (L * L);
}

// The regular part of the conformal factor at a hole, from the Green functions of all holes with
// the given strengths, and from the hole's own momentum. It multiplies the bare mass.
static double surroundings(const Puncture *holes, const double *strengths, int count, int hole,
                           double L) {
    const Puncture *own = &holes[hole];
    const double Omega = Omega_at(own, L);
    // Its own Green function gives 2 m / L; the rest is the fitted share of the nonlinear terms.
    double factor = 1 / (1 + 2.5 * strengths[hole] / L);
    for (int j = 0; j < count; j++) {
        if (j == hole)
            continue;
        // Closer holes lie within a common horizon, and their own say little about the scales.
        const double apart =
            fmax(distance(own->position, holes[j].position), strengths[hole] + strengths[j]);
        const double r = apart / sqrt(Omega * Omega_at(&holes[j], L) + square(apart / L));
        factor += strengths[j] / (2 * r) * pow(1 - r / L, 3) / (1 + r / L);
    }
    const double speed_squared =
        dot(own->momentum, own->momentum) * square(Omega / own->horizon_mass);
    return factor * pow(1 + speed_squared / 2, 0.25);
}

static void estimate_hole(Puncture *hole, const HoleRequest *request, double factor, double L) {
    const double *ratio = request->dimensionless_spin;
    if (request->given == GIVEN_SPIN_RATIO) {
        hole->horizon_mass = factor * hole->mass / bare_share(sqrt(dot(ratio, ratio)));
        FOR_AXES (d)
            hole->spin[d] = ratio[d] * square(hole->horizon_mass);
    }
    const double spin = sqrt(dot(hole->spin, hole->spin));
    if (request->given == GIVEN_BARE_MASS)
        hole->horizon_mass = lone_horizon_mass((LoneHole){factor * hole->mass, spin});
    if (request->given == GIVEN_HORIZON_MASS || request->given == GIVEN_PUNCTURE_MASS)
        hole->mass = hole->horizon_mass * bare_share(spin / square(hole->horizon_mass)) / factor;
    // The throat of a hole without spin, moved inwards by the spin and by the slice's expansion.
    const double throat = Omega_at(hole, L) * hole->mass / (2 * factor);
    const double spin_share = fmax(1 - factor * hole->mass / hole->horizon_mass, 0);
    hole->horizon_radius = throat * (1 - pow(spin_share, 3.7)) / (1 + 8 * hole->horizon_mass / L);
}

// Each pass treats all holes alike, so that mirror images stay so.
void estimate_holes(Puncture *holes, const HoleRequest *requests, int count, double L) {
    double factors[MAX_HOLES], strengths[MAX_HOLES];
    for (int i = 0; i < count; i++) {
        factors[i] = 1;
        estimate_hole(&holes[i], &requests[i], 1, L);
    }
    for (int pass = 0; pass < PASSES; pass++) {
        for (int i = 0; i < count; i++)
            strengths[i] = holes[i].horizon_mass / factors[i];
        for (int i = 0; i < count; i++)
            factors[i] = sqrt(factors[i] * surroundings(holes, strengths, count, i, L));
        for (int i = 0; i < count; i++)
            estimate_hole(&holes[i], &requests[i], factors[i], L);
    }
}

double horizon_mass_sum(const Puncture *holes, int count) {
    double mass = 0;
    for (int i = 0; i < count; i++)
        mass += holes[i].horizon_mass;
    return mass;
}

double bare_mass_sum(const Puncture *holes, int count) {
    double mass = 0;
    for (int i = 0; i < count; i++)
        mass += holes[i].mass;
    return mass;
}
