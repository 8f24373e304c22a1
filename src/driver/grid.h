// The grid's extent, its blocks and their cells, from the keys of [mesh] and from the data.
#pragma once

#include "problem/problem.h"

// Sets the problem's domain and hole_width from its data. Faults go to parameters_reject.
void grid_choose(Parameters *parameters, Problem *problem);
