#include "io/grid_signature.h"

#include "base/numeric.h"

#include <stddef.h>

GridSignature grid_signature(const Problem *problem) {
    GridSignature grid;
    FOR_AXES (d) {
        grid.numbers[GRID_KINDS + d] = problem->domain.axis[d];
        grid.numbers[GRID_ROOTS + d] = problem->domain.roots[d];
        grid.numbers[GRID_CORNER + d] = problem->domain.lower[d];
    }
    grid.numbers[GRID_WIDTH] = problem->domain.root_width;
    grid.numbers[GRID_INTERVAL] = problem->interval;
    return grid;
}

const char *grid_difference(const Problem *problem, const double stored[GRID_NUMBERS]) {
    GridSignature grid = grid_signature(problem);
    for (int i = 0; i < GRID_NUMBERS; i++) {
        // Another compiler may round the derived lengths differently.
        if (fabs(grid.numbers[i] - stored[i]) <= 1e-13 * fabs(grid.numbers[i]))
            continue;
        if (i < GRID_ROOTS)
            return "mesh.symmetry or mesh.killing";
        return i < GRID_INTERVAL ? "mesh.half_width, mesh.root_blocks or mesh.root_width"
                                 : "time.interval";
    }
    return NULL;
}
