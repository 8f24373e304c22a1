// On x86 GCC leaves the order of long sums as written, and the processor's queue then fills with
// operations that wait. Scheduling them saves a tenth here with AVX2, but slows the equations.
#if defined(__AVX2__) && !defined(__AVX512F__) && !defined(__clang__)
#pragma GCC optimize("schedule-insns", "sched-pressure")
#endif

#include "evolve/stencil.h"

#include "evolve/cartoon.h"
#include "evolve/differences.h"
#include "physics/tensor.h"

// The loops over the variables are innermost: they read and write memory in order, and their bodies
// are small enough for 16 registers and for the processor's cache of decoded instructions.

// The slots of a tile's two cubes along an axis, and of those within reach of them.
typedef struct {
    const Cube *slots[TILE_SPAN];
} CubeRow;

// The row along axis a that has the places j and k, counted in the span, on the next two axes.
ALWAYS_INLINE CubeRow row_at(const Tile *tile, int a, int j, int k) {
    CubeRow row;
    UNROLL for (int i = 0; i < TILE_SPAN; i++) {
        int at[3];
        at[a] = i;
        at[(a + 1) % 3] = j;
        at[(a + 2) % 3] = k;
        row.slots[i] = tile->cubes[at[2]][at[1]][at[0]];
    }
    return row;
}

// Through the row's first or second cube of the tile.
ALWAYS_INLINE Line row_line(const CubeRow *row, int i, int v, int a, int part) {
    Cube cubes[LINE_CUBES];
    UNROLL for (int n = 0; n < LINE_CUBES; n++) cube_load(&cubes[n], &row->slots[i + n][v]);
    return cube_line(cubes, a, part);
}

// The number of the cube with place i on axis a, and j and k on the next two.
ALWAYS_INLINE int cube_number(int a, int i, int j, int k) {
    return i << a | j << (a + 1) % 3 | k << (a + 2) % 3;
}

// Slots that will be needed next. Only so many fetches can be under way, so they are spread over
// the twelve rows of a tile and the twelve outer sums of its mixed derivatives.
enum {
    PREFETCHED_PER_ROW = 2,
    PREFETCHED_IN_ROWS = 12 * PREFETCHED_PER_ROW,
    PREFETCHED = PREFETCHED_IN_ROWS + 12
};

typedef struct {
    const Tile *tile;
    const System *system;
    const Cube *ahead[3 * 4 * TILE_SPAN]; // of which the first PREFETCHED count
    Batch *result;
    double inverse_spacing, taper;
    Weights weights[TILE_CUBES][3][CUBE_PARTS];
} Job;

typedef struct {
    int begin, end;
    bool has_second;
} Variables;

ALWAYS_INLINE void along_row(const Job *job, int order, int a, int jk, Variables variables) {
    const CubeRow row = row_at(job->tile, a, REACH + jk % 2, REACH + jk / 2);
    const int first = cube_number(a, 0, jk % 2, jk / 2);
    const double inverse_spacing = job->inverse_spacing, taper = job->taper;
    const Cube *const *ahead = job->ahead + (size_t)(4 * a + jk) * PREFETCHED_PER_ROW;
    Batch *const result = job->result + first;
    for (int v = variables.begin; v < variables.end; v++) {
        UNROLL for (int n = 0; n < PREFETCHED_PER_ROW; n++) __builtin_prefetch(&ahead[n][v], 0, 2);
        FOR_PARTS (p) {
            const Line lines[2] = {row_line(&row, 0, v, a, p), row_line(&row, 1, v, a, p)};
            LineDifferences d[2];
            differences_of_lines(2, lines, order, inverse_spacing, d);
            UNROLL for (int i = 0; i < 2; i++) {
                Jet *jet = &result[i << a].jets[p];
                stencil_dissipate(&result[i << a].rates[v].part[p], a,
                                  &job->weights[first + (i << a)][a][p], d[i], order);
                jet->du[a][v] = d[i].first;
                if (variables.has_second)
                    jet->ddu[SYM(a, a)][v - variables.begin] =
                        square(inverse_spacing) * (d[i].second + taper * d[i].eighth);
                if (a == 2)
                    jet->u[v] = lines[i].centre;
            }
        }
    }
}

ALWAYS_INLINE void along_axis(const Job *job, int order, int a) {
    const int begin = job->system->second_begin, end = begin + job->system->second_count;
    for (int jk = 0; jk < 4; jk++) {
        along_row(job, order, a, jk, (Variables){begin, end, true});
        for (int side = 0; side < 2; side++)
            along_row(job, order, a, jk,
                      side ? (Variables){end, job->system->variables, false}
                           : (Variables){0, begin, false});
    }
}

enum { ROWS_BESIDE = 2 * REACH };

ALWAYS_INLINE bool is_within_tile(int place) {
    return place == REACH || place == REACH + 1;
}

// The place in the span of the nth row beside the tile.
ALWAYS_INLINE int place_beside(int n) {
    return n < REACH ? n : n + 2;
}

// A mixed derivative is taken along `inner`, beside the tile too, and then along `outer`. The inner
// axis has twice the work, so it is the one with the fewer shuffles.
typedef struct {
    int inner, outer;
} Plane;
static const Plane planes[3] = {{0, 1}, {2, 0}, {2, 1}};

// The row along the inner axis with the place j on the outer, in the tile's layer k.
ALWAYS_INLINE CubeRow row_in_plane(const Tile *tile, Plane plane, int j, int k) {
    return plane.outer == NEXT(plane.inner) ? row_at(tile, plane.inner, j, REACH + k)
                                            : row_at(tile, plane.inner, REACH + k, j);
}

// The rows beside the tile are read in this order: by plane, by layer, and by place.
ALWAYS_INLINE CubeRow row_beside(const Tile *tile, int plane, int number) {
    const int j = place_beside(number % ROWS_BESIDE), k = number / ROWS_BESIDE % 2;
    return number < 2 * ROWS_BESIDE ? row_in_plane(tile, planes[plane], j, k)
                                    : row_in_plane(tile, planes[(plane + 1) % 3], j, k);
}

// Into both of the row's cubes of the tile.
ALWAYS_INLINE void first_derivatives(const Cube row[TILE_SPAN], int a, int order,
                                     double inverse_spacing, Cube result[2]) {
    Line lines[2 * CUBE_PARTS];
    LineDifferences d[2 * CUBE_PARTS];
    UNROLL for (int n = 0; n < 2 * CUBE_PARTS; n++) lines[n] = cube_line(row + n % 2, a, n / 2);
    differences_of_lines(2 * CUBE_PARTS, lines, order, inverse_spacing, d);
    UNROLL for (int n = 0; n < 2 * CUBE_PARTS; n++) result[n % 2].part[n / 2] = d[n].first;
}

ALWAYS_INLINE void across_axes(const Job *job, int order, int plane, int k) {
    const double inverse_spacing = job->inverse_spacing;
    const int a = planes[plane].inner, b = planes[plane].outer;
    const int begin = job->system->second_begin, count = job->system->second_count;
    Cube slopes[ROWS_BESIDE][MAX_SECOND_DERIVATIVES][2];
    for (int n = 0; n < ROWS_BESIDE; n++) {
        const CubeRow row = row_beside(job->tile, plane, k * ROWS_BESIDE + n);
        const CubeRow ahead = row_beside(job->tile, plane, k * ROWS_BESIDE + n + 2);
        for (int s = 0; s < count; s++) {
            Cube cubes[TILE_SPAN];
            UNROLL for (int i = 0; i < TILE_SPAN; i++) {
                if (!is_within_tile(i))
                    __builtin_prefetch(&ahead.slots[i][begin + s], 0, 2);
                cube_load(&cubes[i], &row.slots[i][begin + s]);
            }
            first_derivatives(cubes, a, order, inverse_spacing, slopes[n][s]);
        }
    }
    for (int i = 0; i < 2; i++) {
        Batch *const result = job->result + (i << a | k << (3 - a - b));
        const Cube *ahead = job->ahead[PREFETCHED_IN_ROWS + 4 * plane + 2 * k + i];
        for (int s = 0, v = 0; s < count; s++) {
            for (; v * count < (s + 1) * job->system->variables; v++)
                __builtin_prefetch(&ahead[v], 0, 2);
            Cube cubes[TILE_SPAN], mixed[2];
            UNROLL for (int n = 0; n < ROWS_BESIDE; n++)
                cube_load(&cubes[place_beside(n)], &slopes[n][s][i]);
            UNROLL for (int j = 0; j < 2; j++) FOR_PARTS (p) cubes[REACH + j].part[p] =
                result[j << b].jets[p].du[a][begin + s];
            first_derivatives(cubes, b, order, inverse_spacing, mixed);
            UNROLL for (int j = 0; j < 2; j++) FOR_PARTS (p) result[j << b]
                .jets[p]
                .ddu[SYM(a, b)][s] = mixed[j].part[p];
        }
    }
}

// What a tile reads, but for that which the tile before it has just read. The upper sides come
// first: tiles are taken upwards, so what is cut off the list is the likeliest to be in cache.
static void plan_prefetch(const Tile *tile, const Tile *before, const Cube **slots) {
    // A cube is on a row of the tile before if these add up to 1 or less over the axes.
    int beside[3][TILE_SPAN];
    FOR_AXES (d) {
        for (int i = 0; i < TILE_SPAN; i++) {
            const int there = i + tile->sites[0].at[d] - before->sites[0].at[d];
            beside[d][i] = there < 0 || there >= TILE_SPAN ? 2 : !is_within_tile(there);
        }
    }
    int count = 0;
    for (int i = TILE_SPAN - 1; i >= 0; i--) {
        UNROLL FOR_AXES (a) {
            if (a > 0 && is_within_tile(i))
                continue;
            UNROLL for (int jk = 0; jk < 4; jk++) {
                int at[3];
                at[a] = i;
                at[NEXT(a)] = REACH + jk % 2;
                at[LAST(a)] = REACH + jk / 2;
                slots[count] = tile->cubes[at[2]][at[1]][at[0]];
                count += beside[0][at[0]] + beside[1][at[1]] + beside[2][at[2]] > 1;
            }
        }
    }
    while (count < PREFETCHED)
        slots[count++] = tile_cube(before, 0);
}

static void set_weights_and_positions(const EvolutionOptions *options, Job *job) {
    const System *system = options->system;
    for (int c = 0; c < TILE_CUBES; c++) {
        const Cube *u = tile_cube(job->tile, c);
        Cube x[3];
        cube_positions(options->domain, job->tile->place.level, job->tile->sites[c].at, x);
        FOR_PARTS (p) {
            const Real near_hole =
                stencil_leans(options) ? system_near_hole(u[system->chi_index].part[p]) : (Real){0};
            FOR_AXES (d) {
                job->result[c].jets[p].x[d] = x[d].part[p];
                job->weights[c][d][p] = stencil_weights(options, u[system->shift_index + d].part[p],
                                                        near_hole, job->inverse_spacing);
            }
        }
    }
}

ALWAYS_INLINE void differentiate(const Job *job, int order) {
    UNROLL FOR_AXES (a) along_axis(job, order, a);
    UNROLL for (int plane = 0; plane < 3; plane++) for (int k = 0; k < 2; k++)
        across_axes(job, order, plane, k);
}

void stencil_apply(const EvolutionOptions *options, const Tile *tile, const Tile *next,
                   Batch result[TILE_CUBES]) {
    if (domain_is_axisymmetric(options->domain)) {
        for (int pair = 0; pair < 2; pair++)
            cartoon_differentiate_pair(options, tile, pair, &result[pair]);
        return;
    }
    Job job;
    job.system = options->system;
    plan_prefetch(next, tile, job.ahead);
    job.tile = tile;
    job.result = result;
    job.inverse_spacing = 1 / tile->spacing;
    job.taper = stencil_taper(options);
    set_weights_and_positions(options, &job);
    if (options->order == 8)
        differentiate(&job, 8);
    else
        differentiate(&job, 6);
}

Cube *stencil_rates_of(const EvolutionOptions *options, Batch *batches, int cube, Cube *room) {
    Cube *rates = batches[stencil_batch_of(options, cube)].rates;
    return domain_is_axisymmetric(options->domain)
               ? cartoon_split(options->system->variables, rates, cube, room)
               : rates;
}

Jet *stencil_jets_of(const EvolutionOptions *options, Batch *batches, int cube, Jet *room) {
    Jet *jets = batches[stencil_batch_of(options, cube)].jets;
    return domain_is_axisymmetric(options->domain) ? cartoon_split_jets(jets, cube, room) : jets;
}

void stencil_gradient_squared(const Tile *tile, int variable, Cube result[TILE_CUBES]) {
    for (int c = 0; c < TILE_CUBES; c++)
        result[c] = (Cube){0};
    UNROLL FOR_AXES (a) {
        for (int jk = 0; jk < 4; jk++) {
            const CubeRow row = row_at(tile, a, REACH + jk % 2, REACH + jk / 2);
            UNROLL for (int i = 0; i < 2; i++) {
                FOR_PARTS (p) {
                    Real slope =
                        first_derivative(row_line(&row, i, variable, a, p), 6, 1 / tile->spacing);
                    result[cube_number(a, i, jk % 2, jk / 2)].part[p] += slope * slope;
                }
            }
        }
    }
}
