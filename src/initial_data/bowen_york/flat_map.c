// Our slice's normals move apart at the rate H = 2 / L, and Bowen and York's momenta are relative
// to them. So a hole that keeps its place moves inwards through them, with the momentum H times its
// moment of energy. The map is exact for free holes and for a test mass about one hole at rest, and
// right to first post-Newtonian order for the momenta of any number. One term beyond is measured.
#include "initial_data/bowen_york/flat_map.h"

#include "base/numeric.h"
#include "initial_data/bowen_york/estimate.h"
#include "numerics/matrix.h"

#include <gsl/gsl_integration.h>
#include <string.h>

// A pair's mass over its distance counts as no more than this, short of the pole at 2.
static const double most_compact = 0.5;
// Of the second order in a pair's inertia. It leaves equal holes on circular orbits.
static const double measured_inertia = 1.1;

// What a pair's gravity adds to its moment of energy, over the reduced mass times the distance.
static double pair_inertia(const Puncture *a, const Puncture *b) {
    const double mass = a->horizon_mass + b->horizon_mass;
    const double nu = a->horizon_mass * b->horizon_mass / square(mass);
    const double u = fmin(mass / distance(a->position, b->position), most_compact);
    double p_squared = 0;
    FOR_AXES (d)
        p_squared += square(a->momentum[d] / a->horizon_mass - b->momentum[d] / b->horizon_mass);
    const double psi = 1 + u / 2, lapse = (2 - psi) / psi;
    const double test_mass = square(psi) * sqrt(pow(psi, 4) + p_squared) / lapse;
    return test_mass - sqrt(1 + p_squared) + (0.5 + nu) * u + measured_inertia * nu * square(u);
}

// Each term lies along the hole's position or is half of a central pair, so they exert no torque.
static void moment_of_energy(const Puncture *holes, int count, int hole, double moment[3]) {
    const Puncture *own = &holes[hole];
    const double m = own->horizon_mass;
    FOR_AXES (d)
        moment[d] = sqrt(m * m + dot(own->momentum, own->momentum)) * own->position[d];
    for (const Puncture *other = holes; other < holes + count; other++) {
        if (other == own)
            continue;
        const double mass = m + other->horizon_mass, reduced = m * other->horizon_mass / mass;
        const double u = fmin(mass / distance(own->position, other->position), most_compact);
        const double inertia = pair_inertia(own, other);
        FOR_AXES (d)
            moment[d] += reduced * (inertia * (own->position[d] - other->position[d]) -
                                    u / 2 * own->position[d]);
    }
}

// d ln r / dw along Schwarzschild's slice of mean curvature 3 H, for a mass of 1, where the areal
// radius is 1 / (H sinh w).
static double logarithmic_stretch(double w, void *H) {
    return 1 / sqrt(1 - 2 * *(const double *)H * sinh(w) * square(tanh(w)));
}

// By how much the holes' mass M widens their distances on the grid: about 1 + 4 M / L.
static double mass_stretch(const Puncture *holes, int count, double L) {
    const double M = horizon_mass_sum(holes, count);
    double weight = 0, weighted_distance = 0;
    for (int i = 0; i < count; i++)
        for (int j = 0; j < i; j++) {
            const double product = holes[i].horizon_mass * holes[j].horizon_mass;
            weight += product;
            weighted_distance += product * distance(holes[i].position, holes[j].position);
        }
    const double d = count > 1 ? fmax(weighted_distance / (weight * M), 1) : 1;
    double H = 2 * M / L;
    gsl_integration_glfixed_table *rule = gsl_integration_glfixed_table_alloc(64);
    const double depth = gsl_integration_glfixed(&(gsl_function){logarithmic_stretch, &H}, 0,
                                                 asinh(1 / (H * d * square(1 + 0.5 / d))), rule);
    gsl_integration_glfixed_table_free(rule);
    return 1 / (H * sinh(depth) * d);
}

// The radiation in Bowen and York's data of a lone hole with that momentum, in its rest frame, over
// its mass. Fitted to flat slices, to 6% for momenta of up to twice the mass.
static double junk_share(const double momentum[3], double mass) {
    const double p_squared = dot(momentum, momentum) / square(mass);
    return 0.0445 * square(p_squared) / (1 + 0.43 * p_squared);
}

// From 0 to 1. Holes that are near each other are no lone ones, and get next to no junk from us.
static double isolation(const Puncture *holes, int count, int hole) {
    double nearest = INFINITY;
    for (int i = 0; i < count; i++)
        if (i != hole)
            nearest = fmin(nearest, distance(holes[i].position, holes[hole].position));
    return fmin(fmax(2 * nearest / (distant_separation * horizon_mass_sum(holes, count)) - 1, 0),
                1);
}

// The momentum as the slice's normals see it. Their Lorentz factor raises the radial part.
static void boost(const Puncture *hole, const double moment[3], double L, double boosted[3]) {
    const double *x = hole->position, *P = hole->momentum;
    const double gain = 4 * dot(P, x) / (L * L) / (1 + sqrt(1 + 4 * dot(x, x) / (L * L)));
    FOR_AXES (d)
        boosted[d] = P[d] + (gain * x[d] - 2 / L * moment[d]);
}

// The boost adds junk, which leaves with its share of the hole's angular momentum. This much more
// across the radius makes up for it. Along the radius, falls from afar show no such loss.
static void momentum_for_junk(const Puncture *hole, double L, double extra[3]) {
    const double *x = hole->position, *P = hole->momentum, m = hole->horizon_mass;
    double moment[3], boosted[3];
    FOR_AXES (d)
        moment[d] = sqrt(m * m + dot(P, P)) * x[d];
    boost(hole, moment, L, boosted);
    const double share = (1 + junk_share(boosted, m)) / (1 + junk_share(P, m)) - 1;
    double angular[3], across[3];
    cross(x, P, angular);
    cross(angular, x, across);
    FOR_AXES (d)
        extra[d] = dot(x, x) > 0 ? share * across[d] / dot(x, x) : 0;
}

static void boost_to_normals(Puncture *holes, int count, double L) {
    double boosted[MAX_HOLES][3];
    for (int i = 0; i < count; i++) {
        double moment[3], extra[3];
        moment_of_energy(holes, count, i, moment);
        boost(&holes[i], moment, L, boosted[i]);
        momentum_for_junk(&holes[i], L, extra);
        const double weight = isolation(holes, count, i);
        FOR_AXES (d)
            boosted[i][d] += weight * extra[d];
    }
    for (int i = 0; i < count; i++)
        memcpy(holes[i].momentum, boosted[i], sizeof boosted[i]);
}

// The centre of mass and its momentum stay. Here and below, momenta scale inversely to lengths.
static void stretch_about_centre(Puncture *holes, int count, double stretch) {
    const double M = horizon_mass_sum(holes, count);
    FOR_AXES (d) {
        double centre = 0, velocity = 0;
        for (const Puncture *hole = holes; hole < holes + count; hole++) {
            centre += hole->horizon_mass * hole->position[d] / M;
            velocity += hole->momentum[d] / M;
        }
        for (Puncture *hole = holes; hole < holes + count; hole++) {
            const double share = hole->horizon_mass * velocity;
            hole->position[d] = centre + (hole->position[d] - centre) * stretch;
            hole->momentum[d] = share + (hole->momentum[d] - share) / stretch;
        }
    }
}

void flat_map(Puncture *holes, int count, double L) {
    boost_to_normals(holes, count, L);
    stretch_about_centre(holes, count, mass_stretch(holes, count, L));
    for (Puncture *hole = holes; hole < holes + count; hole++) {
        const double Omega = 2 / (1 + sqrt(1 + 4 * dot(hole->position, hole->position) / (L * L)));
        FOR_AXES (d) {
            hole->position[d] *= Omega;
            hole->momentum[d] /= Omega;
        }
    }
}

// Of the Hamiltonian of Einstein, Infeld and Hoffmann, Ann. Math. 39, 65 (1938), without the terms
// of three bodies.
static double pair_energy(const Puncture *a, const Puncture *b) {
    const double r = distance(a->position, b->position);
    double n[3], u[3], v[3];
    FOR_AXES (d) {
        n[d] = (a->position[d] - b->position[d]) / r;
        u[d] = a->momentum[d] / a->horizon_mass;
        v[d] = b->momentum[d] / b->horizon_mass;
    }
    const double motion =
        1.5 * (dot(u, u) + dot(v, v)) - 3.5 * dot(u, v) - 0.5 * dot(n, u) * dot(n, v);
    const double depth = (a->horizon_mass + b->horizon_mass) / (2 * r);
    return -a->horizon_mass * b->horizon_mass / r * (1 + motion) / (1 + depth);
}

double flat_binding_energy(const Puncture *holes, int count) {
    double energy = 0, momentum[3] = {0};
    for (int i = 0; i < count; i++) {
        energy += sqrt(square(holes[i].horizon_mass) + dot(holes[i].momentum, holes[i].momentum));
        FOR_AXES (d)
            momentum[d] += holes[i].momentum[d];
        for (int j = 0; j < i; j++)
            energy += pair_energy(&holes[i], &holes[j]);
    }
    return sqrt(fmax(square(energy) - dot(momentum, momentum), 0)) - horizon_mass_sum(holes, count);
}

// The map is near enough to the identity for a few corrections to invert it.
void flat_unmap(const Puncture *holes, int count, double L, Puncture *flat) {
    Puncture mapped[MAX_HOLES];
    memcpy(flat, holes, count * sizeof *holes);
    for (int pass = 0; pass < 12; pass++) {
        memcpy(mapped, flat, count * sizeof *flat);
        flat_map(mapped, count, L);
        for (int i = 0; i < count; i++)
            FOR_AXES (d) {
                flat[i].position[d] += 0.7 * (holes[i].position[d] - mapped[i].position[d]);
                flat[i].momentum[d] += 0.7 * (holes[i].momentum[d] - mapped[i].momentum[d]);
            }
    }
}

double hyperboloidal_binding_energy(const Puncture *holes, int count, double L) {
    Puncture flat[MAX_HOLES];
    flat_unmap(holes, count, L, flat);
    return flat_binding_energy(flat, count);
}
