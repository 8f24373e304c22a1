#include "refinement/indicator.h"

#include "base/threads.h"
#include "evolve/state.h"
#include "evolve/stencil.h"

static double steepest_gradient(const Evolution *evolution, int level, int local) {
    const System *system = evolution->options->system;
    double steepest = 0;
    Tile tile;
    for (int number = 0; number < tile_count(&evolution->mesh->levels[level]); number++) {
        tile_open(&tile, evolution->mesh, (TilePlace){level, local, number},
                  evolution->mesh->levels[level].state);
        for (int v = 0; v < system->metric_variables; v++) {
            Cube squared[TILE_CUBES];
            stencil_gradient_squared(&tile, v, squared);
            for (int c = 0; c < TILE_CUBES; c++) {
                const Cube *Omega = &tile_cube(&tile, c)[system->Omega_index];
                for (int cell = 0; cell < CUBE_CELLS; cell++)
                    if (Omega->cell[cell] > 0)
                        steepest = larger(steepest, squared[c].cell[cell]);
            }
        }
    }
    return sqrt(steepest);
}

Indicator indicator_measure(const Evolution *evolution) {
    const Mesh *mesh = evolution->mesh;
    Indicator indicator = {{NULL}};
    for (int l = 0; l < mesh->layout->level_count; l++) {
        const Slots *slots = &mesh->levels[l].slots;
        const int count = mesh->layout->levels[l].count;
        indicator.blocks[l] = NEW(double, count);
        SHARE_EVENLY
        for (int local = 0; local < slots->block_count; local++)
            indicator.blocks[l][slots->first_block + local] =
                domain_block_width(&mesh->layout->domain, l) *
                steepest_gradient(evolution, l, local);
        MPI_Allreduce(MPI_IN_PLACE, indicator.blocks[l], count, MPI_DOUBLE, MPI_SUM, mesh->comm);
    }
    return indicator;
}

void indicator_release(Indicator *indicator) {
    for (int l = 0; l < MAX_LEVELS; l++)
        free(indicator->blocks[l]);
}
