// How the spins of a circular inspiral turn, in post-Newtonian theory. The total mass is 1.
#pragma once

#include "initial_data/binary/binary.h"

// Carries the spins from one angular velocity to another, which may be lower. Before and after,
// they are on that moment's own axes, which are LAL's: x from the second hole to the first, and z
// along the orbit's angular velocity.
void binary_precess(Binary *binary, double from, double to);
