// A quasi-circular inspiral in post-Newtonian theory, in the ADM gauge and in units of the total
// mass. The binary's two factors play no part here.
#pragma once

#include "initial_data/binary/binary.h"

// The first hole's momentum along the orbit, and outwards, which is negative.
double pn_tangential_momentum(const Binary *binary);
double pn_radial_momentum(const Binary *binary);
// What spins in the orbit's plane add to the outward momentum, at this point of the orbit.
double pn_radial_swing(const Binary *binary);

// The orbit's mean angular velocity at the binary's separation.
double pn_angular_velocity(const Binary *binary);

// How fast the angular velocity grows when it is `omega`.
double pn_angular_acceleration(const Binary *binary, double omega);
