// The course of two holes by the effective-one-body model, from a flat slice's numbers.
#pragma once

#include "initial_data/binary/binary.h"

// What will become of the binary, in units of its total mass.
Course binary_course(const Binary *binary);

// Sets the separation and the factors for a point on the orbit that, without radiation, has the
// given eccentricity and reaches out to `widest`. Returns that orbit's mean angular velocity; NaN,
// with the binary as it was, if the orbit would plunge.
double binary_put_on_ellipse(Binary *binary, double widest, double eccentricity,
                             double mean_anomaly);
