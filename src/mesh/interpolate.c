#include "mesh/interpolate.h"

enum { POINTS = 8 };
_Static_assert(POINTS / 4 <= REACH, "a point on a block's face needs half of them beyond it");

typedef struct {
    int first_cube; // counted within the block
    double value[POINTS], slope[POINTS];
} AxisWeights;

// Lagrange's weights at `place`, which counts cells from the block's lower face.
static AxisWeights axis_weights(double place, double spacing, int cubes) {
    static const double denominators[POINTS] = {-5040, 720, -240, 144, -144, 240, -720, 5040};
    int face = (int)fmin(fmax(floor(place / 2 + 0.5), 0), cubes);
    AxisWeights weights = {.first_cube = face - POINTS / 4};
    double s = place - 0.5 - 2 * weights.first_cube;
    for (int i = 0; i < POINTS; i++) {
        double product = 1, derivative = 0;
        for (int j = 0; j < POINTS; j++) {
            if (j != i) {
                derivative = derivative * (s - j) + product;
                product *= s - j;
            }
        }
        weights.value[i] = product / denominators[i];
        weights.slope[i] = derivative / (denominators[i] * spacing);
    }
    return weights;
}

typedef struct {
    AxisWeights weights[3];
    int size[3]; // in cubes
    const Level *level;
    int local;
} Stencil;

// The first `count` variables, differentiated along `axis` unless that is negative.
static void contract(const Mesh *mesh, const Stencil *stencil, int axis, int count,
                     double *result) {
    Real sums[MESH_MAX_VARIABLES];
    for (int v = 0; v < count; v++)
        sums[v] = real_of(0);
    FOR_BOX (at, stencil->size) {
        int within[3];
        const double *pair[3];
        FOR_AXES (d) {
            const AxisWeights *weights = &stencil->weights[d];
            within[d] = weights->first_cube + at[d];
            pair[d] = &(d == axis ? weights->slope : weights->value)[2L * at[d]];
        }
        Cube weight;
        UNROLL for (int cell = 0; cell < CUBE_CELLS; cell++) weight.cell[cell] =
            pair[0][cell & 1] * pair[1][cell >> 1 & 1] * pair[2][cell >> 2];
        const Level *level = stencil->level;
        const Cube *u = mesh_slot(
            mesh, level->state, level_row(level, stencil->local, within[1], within[2])[within[0]]);
        for (int v = 0; v < count; v++)
            FOR_PARTS (p)
                sums[v] += weight.part[p] * u[v].part[p];
    }
    for (int v = 0; v < count; v++) {
        result[v] = 0;
        for (int lane = 0; lane < SIMD_WIDTH; lane++)
            result[v] += sums[v][lane];
    }
}

static void unfold(const Mesh *mesh, unsigned reversed, unsigned derivative, int count,
                   double *values) {
    for (int v = 0; v < count; v++)
        if (__builtin_parity(reversed & (mesh->fields.odd_axes[v] ^ derivative)))
            values[v] = -values[v];
}

PointPlace mesh_interpolate(const Mesh *mesh, const double point[3], int differentiated,
                            PointValues *values) {
    const Domain *domain = &mesh->layout->domain;
    double x[3] = {point[0], point[1], point[2]};
    unsigned reversed = domain_fold(domain, x);
    BlockId leaf = layout_leaf_at(mesh->layout, x);
    if (leaf.level < 0)
        return POINT_OFF_GRID;
    Stencil stencil = {.level = &mesh->levels[leaf.level]};
    const Slots *slots = &stencil.level->slots;
    stencil.local = layout_find(mesh->layout, leaf) - slots->first_block;
    if (stencil.local < 0 || stencil.local >= slots->block_count)
        return POINT_ON_OTHER_RANK;

    Box box = block_box(domain, leaf);
    double spacing = domain_spacing(domain, leaf.level);
    FOR_AXES (d) {
        bool killing = domain->axis[d] == AXIS_KILLING;
        stencil.size[d] = killing ? 1 : POINTS / 2;
        stencil.weights[d] =
            killing ? (AxisWeights){.value = {1}}
                    : axis_weights((x[d] - box.lower[d]) / spacing, spacing, slots->side[d]);
    }
    contract(mesh, &stencil, -1, mesh->fields.variables, values->u);
    unfold(mesh, reversed, 0, mesh->fields.variables, values->u);
    for (int d = 0; d < 3 && differentiated > 0; d++) {
        contract(mesh, &stencil, d, differentiated, values->du[d]);
        unfold(mesh, reversed, 1U << d, differentiated, values->du[d]);
    }
    return POINT_HERE;
}
