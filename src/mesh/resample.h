// Carries fields to a mesh with other cells, which need not line up with theirs.
#pragma once

#include "mesh/mesh.h"

// Collective. Sets every cell of the mesh's blocks by interpolation in the source's finest cells
// there. Cells beyond the source's grid keep their values, and the buffer zones are left unfilled.
// The source must be synchronised, and have the same variables, symmetry and ranks.
void mesh_resample(const Mesh *mesh, const Mesh *source);
