#include "evolve/cartoon.h"

#include "physics/tensor.h"

ALWAYS_INLINE void pair_load(Cube *pair, const Cube *lower, const Cube *upper) {
    FOR_PARTS (p)
        pair->part[p] = cube_layers(lower, 0, upper, 1, 1, p);
}

Cube *cartoon_split(int variables, const Cube *pair, int cube, Cube *result) {
    for (int v = 0; v < variables; v++)
        FOR_PARTS (p)
            result[v].part[p] = cube >> 2 ? cube_layers(&pair[v], 1, &pair[v], 1, 1, p)
                                          : cube_layers(&pair[v], 0, &pair[v], 0, 1, p);
    return result;
}

// The line along x or z through the pair whose lower cube has those places in the tile's span.
ALWAYS_INLINE void load_row(const Tile *tile, int v, int axis, int x, int z, Cube row[LINE_CUBES]) {
    UNROLL for (int i = 0; i < LINE_CUBES; i++) {
        const int at_x = axis == 0 ? x + i - REACH : x, at_z = axis == 2 ? z + i - REACH : z;
        pair_load(&row[i], &tile->cubes[at_z][0][at_x][v], &tile->cubes[at_z + 1][0][at_x][v]);
    }
}

typedef struct {
    const Tile *tile;
    int x; // the pair's place in the span
    Batch *result;
    double inverse_spacing, taper;
    Weights weights[3][CUBE_PARTS];
} CartoonJob;

// `second` is the variable's place among the second derivatives, or negative.
ALWAYS_INLINE void along_axes(const CartoonJob *job, int order, int v, int second) {
    UNROLL for (int a = 0; a < 3; a += 2) {
        Cube row[LINE_CUBES];
        load_row(job->tile, v, a, job->x, REACH, row);
        FOR_PARTS (p) {
            const Line line = cube_line(row, a, p);
            Jet *jet = &job->result->jets[p];
            LineDifferences d;
            differences_of_lines(1, &line, order, job->inverse_spacing, &d);
            stencil_dissipate(&job->result->rates[v].part[p], a, &job->weights[a][p], d, order);
            jet->u[v] = line.centre;
            jet->du[a][v] = d.first;
            if (second >= 0)
                jet->ddu[SYM(a, a)][second] =
                    square(job->inverse_spacing) * (d.second + job->taper * d.eighth);
        }
    }
}

ALWAYS_INLINE void across_axes(const CartoonJob *job, int order, int v, int second) {
    Cube slopes[LINE_CUBES];
    UNROLL for (int z = 0; z < LINE_CUBES; z++) {
        Cube row[LINE_CUBES];
        load_row(job->tile, v, 0, job->x, z, row);
        FOR_PARTS (p)
            slopes[z].part[p] = first_derivative(cube_line(row, 0, p), order, job->inverse_spacing);
    }
    FOR_PARTS (p)
        job->result->jets[p].ddu[SYM(0, 2)][second] =
            first_derivative(cube_line(slopes, 2, p), order, job->inverse_spacing);
}

ALWAYS_INLINE void within_plane(const CartoonJob *job, int order, const System *system) {
    for (int v = 0; v < system->variables; v++) {
        const int second = v - system->second_begin;
        if (second < 0 || second >= system->second_count) {
            along_axes(job, order, v, -1);
        } else {
            along_axes(job, order, v, second);
            across_axes(job, order, v, second);
        }
    }
}

ALWAYS_INLINE void turn_symmetric(const Real *u, Real scale, Real *turned) {
    enum { XX, XY, XZ, YY, YZ, ZZ };
    turned[XX] = -2 * scale * u[XY];
    turned[XY] = scale * (u[XX] - u[YY]);
    turned[XZ] = -scale * u[YZ];
    turned[YY] = 2 * scale * u[XY];
    turned[YZ] = scale * u[XZ];
    turned[ZZ] = real_of(0);
}

// scale G u, where G generates rotations about z: (G v)_x = -v_y and (G v)_y = v_x for each index.
// Returns the number of components.
ALWAYS_INLINE int turn(TensorKind kind, const Real *u, Real scale, Real *turned) {
    if (kind == TENSOR_SCALAR) {
        turned[0] = real_of(0);
        return 1;
    }
    if (kind == TENSOR_VECTOR) {
        turned[0] = -scale * u[1];
        turned[1] = scale * u[0];
        turned[2] = real_of(0);
        return 3;
    }
    turn_symmetric(u, scale, turned);
    if (kind != TENSOR_CONNECTION)
        return 6;
    turn_symmetric(u + 6, scale, turned + 6);
    turn_symmetric(u + 12, scale, turned + 12);
    for (int pair = 0; pair < 6; pair++) {
        turned[pair] -= scale * u[6 + pair];
        turned[6 + pair] += scale * u[pair];
    }
    return 18;
}

//     d_y u = G u / x                          d_y d_y u = (d_x u + G d_y u) / x
//     d_x d_y u = G (d_x u - u / x) / x        d_z d_y u = G d_z u / x
static void across_plane(const System *system, Jet *jet) {
    const Real per_x = 1 / jet->x[0];
    for (int t = 0, v = 0, components; t < system->tensor_count; t++, v += components) {
        const TensorKind kind = system->tensors[t].kind;
        components = turn(kind, &jet->u[v], per_x, &jet->du[1][v]);
        const int second = v - system->second_begin;
        if (second < 0 || second >= system->second_count)
            continue;
        Real *xy = &jet->ddu[SYM(0, 1)][second], *yy = &jet->ddu[SYM(1, 1)][second];
        turn(kind, &jet->du[0][v], per_x, xy);
        turn(kind, &jet->du[1][v], per_x, yy);
        turn(kind, &jet->du[2][v], per_x, &jet->ddu[SYM(1, 2)][second]);
        for (int i = 0; i < components; i++) {
            xy[i] -= per_x * jet->du[1][v + i];
            yy[i] += per_x * jet->du[0][v + i];
        }
    }
}

void cartoon_differentiate_pair(const EvolutionOptions *options, const Tile *tile, int pair,
                                Batch *result) {
    const System *system = options->system;
    CartoonJob job = {.tile = tile,
                      .x = REACH + pair,
                      .result = result,
                      .inverse_spacing = 1 / tile->spacing,
                      .taper = stencil_taper(options)};
    const Cube *lower = tile_cube(tile, pair), *upper = tile_cube(tile, pair + 4);
    Cube below[3], above[3];
    cube_positions(options->domain, tile->place.level, tile->sites[pair].at, below);
    cube_positions(options->domain, tile->place.level, tile->sites[pair + 4].at, above);
    Cube chi;
    FOR_PARTS (p)
        chi.part[p] = real_of(1);
    if (stencil_leans(options))
        pair_load(&chi, &lower[system->chi_index], &upper[system->chi_index]);
    FOR_AXES (d) {
        Cube shift, x;
        pair_load(&shift, &lower[system->shift_index + d], &upper[system->shift_index + d]);
        pair_load(&x, &below[d], &above[d]);
        FOR_PARTS (p) {
            result->jets[p].x[d] = x.part[p];
            job.weights[d][p] = stencil_weights(options, shift.part[p],
                                                system_near_hole(chi.part[p]), job.inverse_spacing);
        }
    }
    if (options->order == 8)
        within_plane(&job, 8, system);
    else
        within_plane(&job, 6, system);
    FOR_PARTS (p)
        across_plane(system, &result->jets[p]);
}

// The numbers of a jet that are Reals.
enum { JET_REALS = offsetof(Jet, time) / sizeof(Real) };

Jet *cartoon_split_jets(const Jet pair[CUBE_PARTS], int cube, Jet result[CUBE_PARTS]) {
    for (int i = 0; i < JET_REALS; i++) {
        Cube both, one;
        FOR_PARTS (p)
            both.part[p] = ((const Real *)&pair[p])[i];
        cartoon_split(1, &both, cube, &one);
        FOR_PARTS (p)
            ((Real *)&result[p])[i] = one.part[p];
    }
    return result;
}
