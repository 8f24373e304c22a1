// The fields as the layers above see them: by block, by cell, and at any point.
#include "evolve/state.h"

#include "base/threads.h"
#include "evolve/cartoon.h"
#include "mesh/interpolate.h"
#include "physics/stored.h"

#include <string.h>

OwnBlocks evolution_own_blocks(const Evolution *evolution, int level) {
    const Slots *slots = &evolution->mesh->levels[level].slots;
    return (OwnBlocks){slots->first_block, slots->first_block + slots->block_count};
}

// Where each cell of a cube stands in its block's [z][y][x] order.
static void cell_places(const Domain *domain, const int within[3], int places[CUBE_CELLS]) {
    int size[3];
    FOR_AXES (d)
        size[d] = domain_block_cells(domain, d);
    for (int cell = 0; cell < CUBE_CELLS; cell++) {
        int at[3];
        FOR_AXES (d)
            at[d] = size[d] > 1 ? 2 * within[d] + (cell >> d & 1) : 0;
        places[cell] = lattice_index(at, size);
    }
}

// Copies a block from `from` if that is given, and else to `to`.
static void copy_block(const Mesh *mesh, int level, int block, const double *from, double *to) {
    const Slots *slots = &mesh->levels[level].slots;
    const size_t cells = (size_t)domain_cells_per_block(&mesh->layout->domain);
    FOR_BOX (within, slots->side) {
        int places[CUBE_CELLS];
        cell_places(&mesh->layout->domain, within, places);
        Site site = slots_site(slots, block - slots->first_block, within);
        Cube *u = mesh_slot(mesh, mesh->levels[level].state, site.slot);
        for (int v = 0; v < mesh->fields.variables; v++) {
            for (int cell = 0; cell < CUBE_CELLS; cell++) {
                if (from)
                    u[v].cell[cell] = from[v * cells + places[cell]];
                else if (to)
                    to[v * cells + places[cell]] = u[v].cell[cell];
            }
        }
    }
}

void evolution_read_block(const Evolution *evolution, int level, int block, double *values) {
    copy_block(evolution->mesh, level, block, NULL, values);
}

void evolution_write_block(Evolution *evolution, int level, int block, const double *values) {
    copy_block(evolution->mesh, level, block, values, NULL);
}

static void visit_cube(const Evolution *evolution, const Tile *tile, int cube, bool derivatives,
                       Jet jets[CUBE_PARTS], void (*visit)(const Cells *cells, void *context),
                       void *context) {
    const Domain *domain = evolution->options->domain;
    const System *system = evolution->options->system;
    Cube x[3];
    cube_positions(domain, tile->place.level, tile->sites[cube].at, x);
    int within[3], places[CUBE_CELLS];
    FOR_AXES (d)
        within[d] = tile->sites[cube].at[d] % (domain->block_cells / 2);
    cell_places(domain, within, places);
    FOR_PARTS (p) {
        jets[p].time = evolution->time;
        FOR_AXES (d)
            jets[p].x[d] = x[d].part[p];
        for (int v = 0; v < system->variables; v++)
            jets[p].u[v] = tile_cube(tile, cube)[v].part[p];
        if (derivatives && system->chi_index >= 0)
            stored_unweigh(&jets[p], system->chi_index, system->weighted_index,
                           stored_weight(jets[p].u[system->chi_index]), &jets[p]);
        else
            stored_to_plain(system, SIMD_WIDTH, (double *)jets[p].u);
        Cells cells = {.jet = &jets[p], .spacing = tile->spacing};
        for (int lane = 0; lane < SIMD_WIDTH; lane++)
            cells.cell[lane] = places[p * SIMD_WIDTH + lane];
        visit(&cells, context);
    }
}

void evolution_visit_block(const Evolution *evolution, int level, int block, bool derivatives,
                           void (*visit)(const Cells *cells, void *context), void *context) {
    const Mesh *mesh = evolution->mesh;
    const int local = block - mesh->levels[level].slots.first_block;
    Batch batches[TILE_CUBES];
    Jet room[CUBE_PARTS];
    Tile tile;
    for (int number = 0; number < tile_count(&mesh->levels[level], false); number++) {
        tile_open(&tile, mesh, (TilePlace){level, local, number, false}, mesh->levels[level].state);
        if (derivatives)
            stencil_apply(evolution->options, &tile, &tile, batches);
        for (int c = 0; c < TILE_CUBES; c++)
            if (tile.is_own[c])
                visit_cube(evolution, &tile, c, derivatives,
                           derivatives ? stencil_jets_of(evolution->options, batches, c, room)
                                       : room,
                           visit, context);
    }
}

double evolution_steepest_gradient(const Evolution *evolution, int level, int block) {
    const Level *own = &evolution->mesh->levels[level];
    const System *system = evolution->options->system;
    double steepest = 0;
    Tile tile;
    for (int number = 0; number < tile_count(own, false); number++) {
        tile_open(&tile, evolution->mesh,
                  (TilePlace){level, block - own->slots.first_block, number, false}, own->state);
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

static PointPlace sample_point(const Evolution *evolution, const double x[3], bool derivatives,
                               Geometry *geometry) {
    const System *system = evolution->options->system;
    const Layout *layout = evolution->mesh->layout;
    const bool axisymmetric = domain_is_axisymmetric(&layout->domain);
    PointValues values;
    const PointPlace place = mesh_interpolate(
        evolution->mesh, axisymmetric ? (const double[]){hypot(x[0], x[1]), 0, x[2]} : x,
        derivatives ? system->metric_variables : 0, &values);
    if (place != POINT_HERE)
        return place;
    stored_to_plain(system, 1, values.u);
    system->geometry(system, values.u,
                     derivatives ? (const double(*)[MAX_VARIABLES])values.du : NULL, geometry);
    if (axisymmetric)
        cartoon_turn_geometry(geometry, x, derivatives,
                              domain_spacing(&layout->domain, layout->level_count - 1));
    return place;
}

bool evolution_sample_own(const Evolution *evolution, const double x[3], bool derivatives,
                          Geometry *geometry) {
    return sample_point(evolution, x, derivatives, geometry) == POINT_HERE;
}

void evolution_sample(const Evolution *evolution, int count, const double (*x)[3], bool derivatives,
                      Geometry *geometry) {
    SHARE_EVENLY
    for (int i = 0; i < count; i++) {
        geometry[i] = (Geometry){0};
        if (sample_point(evolution, x[i], derivatives, &geometry[i]) == POINT_OFF_GRID)
            memset(&geometry[i], 0xFF, sizeof *geometry); // all NaNs
    }
    // All ranks but one hold zeros, and a bitwise `or` changes no bit of that one's.
    MPI_Allreduce(MPI_IN_PLACE, geometry, count * (int)(sizeof *geometry / sizeof(uint64_t)),
                  MPI_UINT64_T, MPI_BOR, evolution->mesh->comm);
}
