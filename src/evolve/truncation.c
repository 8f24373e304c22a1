// The scheme's leading error in space is its dissipation, an eighth difference over 256 spacings.
// That is summed over the cells outside the horizons and inside Scri, weighted by what it does to
// the waves.
#include "evolve/truncation.h"

#include "base/threads.h"
#include "evolve/differences.h"
#include "evolve/state.h"
#include "mesh/tile.h"
#include "physics/tensor.h"

enum { WEYL_VARIABLES = 12 }; // E and B

// A source in the Weyl tensor reaches Scri as 1/r. But one that is nearer to a hole than the
// ringdown's wavelength, in total masses, radiates only by its quadrupole moment, which goes as
// r^2.
static const double NEAR_ZONE = 17;
// An error in the metric changes a hole's mass, and so the waves' phase. Fitted to collisions: its
// weight, and how many of that hole's masses away it has fallen to a quarter.
static const double METRIC_WEIGHT = 0.1, STRONG_FIELD = 3;

// The root of the sum of squares, over the axes and over `count` variables.
static void eighth_differences(const Domain *domain, const Tile *tile, int cube, int first,
                               int count, Cube *size) {
    Cube squares = {0};
    UNROLL FOR_AXES (a) {
        if (domain->axis[a] == AXIS_KILLING)
            continue;
        const Cube *slots[5];
        UNROLL for (int i = 0; i < 5; i++) {
            int at[3] = {REACH + (cube & 1), REACH + (cube >> 1 & 1), REACH + (cube >> 2)};
            at[a] += i - 2;
            slots[i] = tile->cubes[at[2]][at[1]][at[0]];
        }
        for (int v = first; v < first + count; v++) {
            Cube row[5];
            UNROLL for (int i = 0; i < 5; i++) cube_load(&row[i], &slots[i][v]);
            FOR_PARTS (p) {
                const Line line = cube_line(row, a, p);
                LineDifferences differences;
                differences_of_lines(1, &line, 8, 1, &differences);
                squares.part[p] += differences.eighth * differences.eighth;
            }
        }
    }
    FOR_PARTS (p)
        size->part[p] = real_sqrt(squares.part[p]);
}

typedef struct {
    Real distance, mass; // of the nearest hole
    Mask hidden;         // behind any horizon
} Place;

// Without holes, all cells count as if they lay at Scri's radius.
static Place place_of(const EvolutionOptions *options, const Bodies *holes, const Cube x[3],
                      int p) {
    Place place = {real_of(holes->count ? INFINITY : options->scris[0].radius),
                   real_of(options->mass_scale), (Mask){0}};
    for (const Body *hole = holes->at; hole < holes->at + holes->count; hole++) {
        Real squared = {0};
        FOR_AXES (d)
            squared += (x[d].part[p] - hole->centre[d]) * (x[d].part[p] - hole->centre[d]);
        const Real r = real_sqrt(squared);
        place.hidden |= r < hole->radius;
        place.mass = real_select(r < place.distance, real_of(hole->mass), place.mass);
        place.distance = real_select(r < place.distance, r, place.distance);
    }
    return place;
}

// The share of the whole space that one of a cube's eight cells stands for.
static Real cell_volume(const EvolutionOptions *options, double spacing, Real x) {
    const Domain *domain = options->domain;
    if (domain_is_axisymmetric(domain))
        return M_PI * x * square(spacing) * (domain->axis[2] == AXIS_MIRROR ? 2 : 1);
    double volume = domain_copies(domain);
    FOR_AXES (d)
        volume *= domain->axis[d] == AXIS_KILLING ? options->scris[0].radius : spacing;
    return real_of(volume);
}

static void add_cube(const EvolutionOptions *options, const Bodies *holes, const Tile *tile,
                     int cube, int weyl_index, BlockError *error) {
    const Cube *Omega = &tile_cube(tile, cube)[options->system->Omega_index];
    Mask counts = {0};
    FOR_PARTS (p)
        counts |= ~(Omega->part[p] <= 0);
    if (!mask_any(counts))
        return;
    Cube x[3], metric, weyl;
    cube_positions(options->domain, tile->place.level, tile->sites[cube].at, x);
    eighth_differences(options->domain, tile, cube, 0, options->system->metric_variables, &metric);
    eighth_differences(options->domain, tile, cube, weyl_index, WEYL_VARIABLES, &weyl);
    FOR_PARTS (p) {
        const Place place = place_of(options, holes, x, p);
        const Real r = place.distance, r2 = r * r;
        const Real radiating = r2 / (r2 + square(NEAR_ZONE * options->mass_scale));
        const Real weak = 1 + r2 / (square(STRONG_FIELD) * place.mass * place.mass);
        // The outward speed of light: errors grow with it, and E falls short of Psi4 / r by it.
        const Real outward = real_square(1 + r / options->scris[0].radius);
        const Real source = r * radiating * real_square(outward) * weyl.part[p] +
                            METRIC_WEIGHT / (place.mass * weak * weak) * metric.part[p];
        const Real along_rays = cell_volume(options, tile->spacing, x[0].part[p]) / (4 * M_PI * r2);
        const Real rate = real_select(place.hidden | (Omega->part[p] <= 0), (Real){0},
                                      source / (256 * tile->spacing) * along_rays);
        for (int lane = 0; lane < SIMD_WIDTH; lane++) {
            error->rate += rate[lane];
            error->moment += rate[lane] * r[lane];
        }
    }
}

static BlockError block_error(const Evolution *evolution, const Bodies *holes, int level, int local,
                              int weyl_index) {
    const Level *fields = &evolution->mesh->levels[level];
    BlockError error = {0};
    Tile tile;
    for (int number = 0; number < tile_count(fields, false); number++) {
        tile_open(&tile, evolution->mesh, (TilePlace){level, local, number, false}, fields->state);
        for (int c = 0; c < TILE_CUBES; c++)
            if (tile.is_own[c])
                add_cube(evolution->options, holes, &tile, c, weyl_index, &error);
    }
    return error;
}

// Each block is summed alone, so that the result depends on neither the threads nor the ranks.
Truncation truncation_measure(const Evolution *evolution, const Bodies *holes) {
    const Layout *layout = evolution_layout(evolution);
    const int weyl_index = system_find_variable(evolution->options->system, "E_xx");
    Truncation truncation = {{NULL}};
    for (int l = 0; l < layout->level_count; l++) {
        const OwnBlocks own = evolution_own_blocks(evolution, l);
        BlockError *errors = truncation.blocks[l] = NEW(BlockError, layout->levels[l].count);
        SHARE_IN_TURN(1)
        for (int b = own.first; b < own.end; b++)
            errors[b] = block_error(evolution, holes, l, b - own.first, weyl_index);
        MPI_Allreduce(MPI_IN_PLACE, errors, 2 * layout->levels[l].count, MPI_DOUBLE, MPI_SUM,
                      evolution->mesh->comm);
    }
    return truncation;
}

void truncation_release(Truncation *truncation) {
    for (int l = 0; l < MAX_LEVELS; l++)
        free(truncation->blocks[l]);
}

BlockError truncation_of_level(const Truncation *truncation, const Layout *layout, int level) {
    BlockError sum = {0};
    for (int b = 0; b < layout->levels[level].count; b++) {
        if (layout->levels[level].is_leaf[b]) {
            sum.rate += truncation->blocks[level][b].rate;
            sum.moment += truncation->blocks[level][b].moment;
        }
    }
    return sum;
}
