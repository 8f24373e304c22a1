#include "evolve/stencil.h"

Neighbourhood neighbourhood_in(const Mesh *mesh, int level, const Cube *array) {
    Neighbourhood around = {.array = array,
                            .variables = (size_t)mesh->fields.variables,
                            .spacing = domain_spacing(&mesh->layout->domain, level)};
    FOR_AXES (d)
        around.strides[d] = level_stride(&mesh->levels[level], d);
    return around;
}

typedef struct {
    const Cube *cubes[5];
} Row;

ALWAYS_INLINE Row row_through(const Neighbourhood *around, long offset, int axis) {
    Row row;
    UNROLL for (int i = 0; i < 5; i++) row.cubes[i] =
        neighbour(around, offset + (i - 2) * around->strides[axis]);
    return row;
}

// Each of these is to be divided by the power of the spacing that it has.
ALWAYS_INLINE Real first_difference(Line f) {
    return 3.0 / 4 * (f.ahead[0] - f.behind[0]) - 3.0 / 20 * (f.ahead[1] - f.behind[1]) +
           1.0 / 60 * (f.ahead[2] - f.behind[2]);
}

ALWAYS_INLINE Real second_difference(Line f) {
    return -49.0 / 18 * f.centre + 3.0 / 2 * (f.ahead[0] + f.behind[0]) -
           3.0 / 20 * (f.ahead[1] + f.behind[1]) + 1.0 / 90 * (f.ahead[2] + f.behind[2]);
}

ALWAYS_INLINE Real eighth_difference(Line f) {
    return (f.ahead[3] + f.behind[3]) - 8 * (f.ahead[2] + f.behind[2]) +
           28 * (f.ahead[1] + f.behind[1]) - 56 * (f.ahead[0] + f.behind[0]) + 70 * f.centre;
}

ALWAYS_INLINE int pair_index(int a, int b) {
    return a * (5 - a) / 2 + b;
}

typedef struct {
    Row rows[3];
    Cube damping[3];
    double inverse_spacing;
} Axes;

ALWAYS_INLINE void along_axes(const Axes *axes, int v, int second, Differences *result) {
    FOR_PARTS (p) {
        Jet *jet = &result->jets[p];
        Real dissipation = {0};
        UNROLL FOR_AXES (d) {
            Line line = cube_line(axes->rows[d].cubes, v, d, p);
            jet->du[d][v] = axes->inverse_spacing * first_difference(line);
            dissipation -= axes->damping[d].part[p] * eighth_difference(line);
            if (second >= 0)
                jet->ddu[pair_index(d, d)][second] =
                    square(axes->inverse_spacing) * second_difference(line);
        }
        jet->u[v] = axes->rows[0].cubes[2][v].part[p];
        result->dissipation[v].part[p] = dissipation;
    }
}

// The derivative along a, taken in the four cubes beside this one along b, and then along b.
ALWAYS_INLINE void across_axes(const System *system, const Neighbourhood *around, int a, int b,
                               Differences *result) {
    const double inverse_spacing = 1 / around->spacing;
    Row rows[5];
    UNROLL for (int i = 0; i < 5; i++) rows[i] =
        row_through(around, (i - 2) * around->strides[b], a);
    for (int second = 0; second < system->second_count; second++) {
        const int v = system->second_begin + second;
        Cube slopes[5];
        UNROLL for (int i = 0; i < 5; i++) FOR_PARTS (p) slopes[i].part[p] =
            i == 2 ? around->spacing * result->jets[p].du[a][v]
                   : first_difference(cube_line(rows[i].cubes, v, a, p));
        const Cube *const row[5] = {slopes, slopes + 1, slopes + 2, slopes + 3, slopes + 4};
        FOR_PARTS (p)
            result->jets[p].ddu[pair_index(a, b)][second] =
                square(inverse_spacing) * first_difference(cube_line(row, 0, b, p));
    }
}

void stencil_apply(const Problem *problem, const Neighbourhood *around, const Prefetch *ahead,
                   Differences *restrict result) {
    const System *system = problem->system;
    Axes axes = {.inverse_spacing = 1 / around->spacing};
    UNROLL FOR_AXES (d) {
        axes.rows[d] = row_through(around, 0, d);
        const Cube *shift = &neighbour(around, 0)[system->shift_index + d];
        FOR_PARTS (p)
            axes.damping[d].part[p] =
                axes.inverse_spacing / 256 * dissipation_strength(problem, shift->part[p]);
    }
    for (int v = 0; v < system->variables; v++) {
        UNROLL for (int i = 0; i < PREFETCHED_SLOTS; i++)
            __builtin_prefetch(&ahead->slots[i][v], 0, 2);
        const int second = v - system->second_begin;
        if (second >= 0 && second < system->second_count)
            along_axes(&axes, v, second, result);
        else
            along_axes(&axes, v, -1, result);
    }
    across_axes(system, around, 0, 1, result);
    across_axes(system, around, 0, 2, result);
    across_axes(system, around, 1, 2, result);
}

Cube stencil_gradient_squared(const Neighbourhood *around, int variable) {
    Cube sum = {0};
    UNROLL FOR_AXES (d) {
        Row row = row_through(around, 0, d);
        FOR_PARTS (p) {
            Real slope = first_difference(cube_line(row.cubes, variable, d, p)) / around->spacing;
            sum.part[p] += slope * slope;
        }
    }
    return sum;
}
