#include "initial_data/bowen_york/advice.h"

#include "base/numeric.h"
#include "base/warnings.h"
#include "initial_data/binary/post_newtonian.h"
#include "initial_data/bowen_york/flat_map.h"
#include "initial_data/bowen_york/keys.h"
#include "initial_data/cmc/cmc.h"

// Scri's automatic radius, over the holes' largest distance from each other or from the origin.
static const double scri_separations = 8;
// Beyond this many times their energy the waves cost so much that Scri keeps only this much clear,
// over the holes' distance from the origin.
static const double costly_scri = 120, scri_clearance = 4;
// Only bare masses give a faster spin, and our slice has room for it only with a far Scri.
static const double extreme_spin = 0.93;
// Scri farther than this many total masses, and than 2.5 times its usual radius, is a slip of
// units.
static const double farthest_likely_scri = 2000;
// How far a pair's momenta may be from a circular orbit's to count as meant for one, relative.
static const double nearly_circular = 0.05;

double farthest_radius(const Puncture *holes, int count, double widest) {
    double radius = 0;
    for (int i = 0; i < count; i++)
        radius = fmax(radius, sqrt(dot(holes[i].position, holes[i].position)));
    return count == 2 ? radius * fmax(widest / distance(holes[0].position, holes[1].position), 1)
                      : radius;
}

double scri_radius_for_horizons(const Puncture *flat, int count, double widest) {
    const double mass = horizon_mass_sum(flat, count),
                 radius = farthest_radius(flat, count, widest);
    double extent = fmax(radius, widest);
    for (int i = 0; i < count; i++)
        for (int j = 0; j < i; j++)
            extent = fmax(extent, distance(flat[i].position, flat[j].position));
    double energy = 0;
    for (const Puncture *hole = flat; hole < flat + count; hole++) {
        energy += sqrt(square(hole->horizon_mass) + dot(hole->momentum, hole->momentum));
        if (puncture_dimensionless_spin(hole) > extreme_spin)
            extent = INFINITY;
    }
    return fmax(fmax(USUAL_SCRI_RADIUS * mass, scri_clearance * radius),
                fmin(scri_separations * extent, costly_scri * energy));
}

bool holes_are_clear_of_scri(const InitialData *data) {
    return scri_clearance * farthest_radius(data->punctures, data->puncture_count, 0) <=
           data->scris[0].radius;
}

// A near Scri lowers the horizons' masses, and then the bare ones tell what the user meant.
void warn_of_scri_radius(const InitialData *data, double usual) {
    const double L = data->scris[0].radius;
    const double mass = fmax(horizon_mass_sum(data->punctures, data->puncture_count),
                             bare_mass_sum(data->punctures, data->puncture_count));
    // The margin is for masses that only roughly add up to the round number that was meant.
    if (L < 0.9 * NEAREST_SOUND_SCRI * mass)
        warning_raise("near Scri",
                      "Scri is only %.3g total masses away, and a long run may fail; set "
                      "data.scri_radius to between %.5g and %.5g",
                      L / mass, NEAREST_SOUND_SCRI * mass, USUAL_SCRI_RADIUS * mass);
    if (L > fmax(farthest_likely_scri * mass, 2.5 * usual))
        warning_raise(
            "far Scri",
            "Scri is %.3g total masses away, too far for a mesh to carry the waves there; "
            "leave out data.scri_radius, or set it to %.3g",
            L / mass, usual);
}

// The eccentricity that the slice's expansion gives a pair whose numbers are those of a circular
// orbit on a flat slice; 0 for any other pair.
static double unmeant_eccentricity(const Puncture flat[2], double L) {
    const Binary binary = binary_of_punctures(&flat[0], &flat[1]);
    if (binary.separation < 5)
        return 0;
    const double radial =
        binary.radial_factor * pn_radial_momentum(&binary) / pn_tangential_momentum(&binary);
    if (hypot(radial, binary.tangential_factor - 1) > nearly_circular)
        return 0;
    return 2 * binary.total_mass / (L * pn_angular_velocity(&binary));
}

void warn_if_meant_flat(const InitialData *data, const Puncture *flat) {
    const int count = data->puncture_count;
    const double L = data->scris[0].radius;
    if (count > 1 && flat_binding_energy(flat, count) < 0 &&
        hyperboloidal_binding_energy(data->punctures, count, L) > 0)
        warning_raise("meant flat",
                      "these punctures would be bound on a flat slice, but on ours, which expands, "
                      "they are unbound and will fly apart; if the numbers are from another code, "
                      "set data.convention = flat");
    else if (count == 2 && unmeant_eccentricity(flat, L) > 2 * nearly_circular)
        warning_raise("meant flat",
                      "these punctures would orbit in near circles on a flat slice, but on ours, "
                      "which expands, their eccentricity is roughly %.1f; if the numbers are from "
                      "another code, set data.convention = flat",
                      fmin(unmeant_eccentricity(flat, L), 0.9));
}
