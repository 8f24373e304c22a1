// The angle between the asymptotes of an encounter, from the track of the holes' separation.
#pragma once

typedef struct {
    double angle, uncertainty; // in radians; NaN if there is none
    double beyond_track;       // the part of the angle that is extrapolated
    double closest;            // the least separation
    const char *why_not;       // NULL if there is an angle
} Scattering;

// The separations are in the order of time, in coordinates that are not compactified, and turn by
// less than a right angle from one to the next. An angle above pi means that the holes circled.
Scattering scattering_fit(int count, const double (*separations)[3]);

// From b to a, with the compactification r = R Omega of a slice whose Scri is at L undone.
void physical_separation(double L, const double a[3], const double b[3], double separation[3]);
