// Seeded polynomials, which every operator of the mesh must reproduce exactly, on seeded forests.
#include "mesh/interpolate.h"
#include "mesh/resample.h"
#include "mesh/traversal.h"
#include "support/support.h"

#include <string.h>

// One variable for each of the eight parities.
enum { VARIABLES = 8, MOST_DEGREE = 8 };
// The highest for which each operator is exact.
enum { RESTRICTION_DEGREE = 5, PROLONGATION_DEGREE = 6, INTERPOLATION_DEGREE = 7 };

typedef struct {
    Domain domain;
    double coefficients[VARIABLES][3][MOST_DEGREE + 1];
    int degree;
    double centre[3]; // of the refinement
    int depth;
} Trial;

// A product of one polynomial for each axis; `axis` is the one to differentiate along, or -1.
static double polynomial(const Trial *trial, int v, const double x[3], int axis) {
    double product = 1;
    FOR_AXES (d) {
        if (trial->domain.axis[d] == AXIS_KILLING) {
            product *= d != axis;
            continue;
        }
        double sum = 0, power = 1, slope = 0;
        for (int n = 0; n <= trial->degree; n++) {
            if (n % 2 == (v >> d & 1))
                sum += trial->coefficients[v][d][n] * (d == axis ? slope : power);
            slope = slope * x[d] + power;
            power *= x[d];
        }
        product *= sum;
    }
    return product;
}

static void exact_cube(const Trial *trial, int level, const int at[3], Cube *u) {
    Cube x[3];
    cube_positions(&trial->domain, level, at, x);
    for (int v = 0; v < VARIABLES; v++)
        for (int c = 0; c < CUBE_CELLS; c++)
            u[v].cell[c] =
                polynomial(trial, v, (double[]){x[0].cell[c], x[1].cell[c], x[2].cell[c]}, -1);
}

static const Cube *beyond_edge(void *source, int level, const int at[3]) {
    static _Thread_local Cube edge[VARIABLES];
    exact_cube(source, level, at, edge);
    return edge;
}

static bool near_centre(BlockId block, const void *context) {
    const Trial *trial = context;
    Box box = block_box(&trial->domain, block);
    FOR_AXES (d)
        if (trial->domain.axis[d] != AXIS_KILLING &&
            (trial->centre[d] < box.lower[d] || trial->centre[d] > box.upper[d]))
            return false;
    return block.level < trial->depth;
}

static Layout *random_layout(Trial *trial, Random *random, int depth) {
    FOR_AXES (d)
        trial->centre[d] = random_between(random, trial->domain.lower[d], 1);
    trial->depth = depth;
    return layout_grow(MPI_COMM_WORLD, &trial->domain, near_centre, trial);
}

static void make_trial(Trial *trial, Random *random, int number) {
    static const AxisKind axes[][3] = {{AXIS_OPEN, AXIS_OPEN, AXIS_OPEN},
                                       {AXIS_MIRROR, AXIS_MIRROR, AXIS_MIRROR},
                                       {AXIS_HALF_TURN, AXIS_OPEN, AXIS_MIRROR},
                                       {AXIS_OPEN, AXIS_KILLING, AXIS_MIRROR},
                                       {AXIS_KILLING, AXIS_KILLING, AXIS_OPEN}};
    // With 10 and 14 cells a block is an odd number of cubes wide.
    static const int cells[] = {8, 10, 10, 14, 18};
    trial->domain = (Domain){.root_width = 1, .block_cells = cells[number]};
    FOR_AXES (d) {
        bool open = (trial->domain.axis[d] = axes[number][d]) == AXIS_OPEN;
        trial->domain.roots[d] = open ? 2 : 1;
        trial->domain.lower[d] = open ? -1 : 0;
        for (int v = 0; v < VARIABLES; v++)
            for (int n = 0; n <= MOST_DEGREE; n++)
                trial->coefficients[v][d][n] = random_between(random, -1, 1);
    }
}

static void fill_blocks(const Mesh *mesh, const Trial *trial) {
    for (int l = 0; l < mesh->layout->level_count; l++) {
        const Slots *slots = &mesh->levels[l].slots;
        for (int local = 0; local < slots->block_count; local++) {
            FOR_BOX (within, slots->side) {
                Site site = slots_site(slots, local, within);
                exact_cube(trial, l, site.at, mesh_slot(mesh, mesh->levels[l].state, site.slot));
            }
        }
    }
}

static void poison_covered_blocks(const Mesh *mesh, int level) {
    const Slots *slots = &mesh->levels[level].slots;
    int per_block = lattice_volume(slots->side);
    for (int local = 0; local < slots->block_count; local++)
        if (!mesh->layout->levels[level].is_leaf[slots->first_block + local])
            memset(mesh_slot(mesh, mesh->levels[level].state, local * per_block), 0xFF,
                   level_bytes(per_block, VARIABLES));
}

// Every cube of every block, and all within reach: faces, edges and corners.
static double error_everywhere(const Mesh *mesh, const Trial *trial) {
    double error = 0;
    for (int l = 0; l < mesh->layout->level_count; l++) {
        const Level *level = &mesh->levels[l];
        for (int local = 0; local < level->slots.block_count; local++) {
            FOR_BOX (at, level->table_side) {
                const int within[3] = {at[0] - REACH, at[1] - REACH, at[2] - REACH};
                Cube exact[VARIABLES];
                exact_cube(trial, l, slots_site(&level->slots, local, within).at, exact);
                int slot = level_row(level, local, within[1], within[2])[within[0]];
                error = larger(error, largest_difference(
                                          (const double *)mesh_slot(mesh, level->state, slot),
                                          (const double *)exact, (size_t)VARIABLES * CUBE_CELLS));
            }
        }
    }
    return error;
}

static void assert_exact_everywhere(const Mesh *mesh, const Trial *trial) {
    assert_at_most(error_everywhere(mesh, trial), 1e-10);
}

static void assert_exact_at_points(const Mesh *mesh, const Trial *trial, Random *random) {
    for (int i = 0; i < 50; i++) {
        double x[3];
        FOR_AXES (d)
            x[d] = random_between(random, -1, 1);
        PointValues values;
        int found = mesh_interpolate(mesh, x, VARIABLES, &values) == POINT_HERE;
        for (int v = 0; found && v < VARIABLES; v++) {
            assert_close(values.u[v], polynomial(trial, v, x, -1), 1e-10);
            FOR_AXES (d)
                assert_close(values.du[d][v], polynomial(trial, v, x, d), 1e-8);
        }
        MPI_Allreduce(MPI_IN_PLACE, &found, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
        assert_close(found, 1, 0, "ranks that hold the point");
    }
    PointValues values;
    assert_that(mesh_interpolate(mesh, (double[]){0, 0, 1.01}, 0, &values) == POINT_OFF_GRID);
    assert_that(mesh_interpolate(mesh, (double[]){0, 0, NAN}, 0, &values) == POINT_OFF_GRID);
}

static Cube *scratch_for(const Mesh *mesh) {
    int slots = 0;
    for (int l = 0; l < mesh->layout->level_count; l++)
        slots = mesh->levels[l].slots.count > slots ? mesh->levels[l].slots.count : slots;
    return test_keep(NEW(Cube, slots * VARIABLES));
}

static Mesh *filled_mesh(Trial *trial, Random *random, int number, int degree) {
    make_trial(trial, random, number);
    trial->degree = degree;
    FieldSet fields = {VARIABLES, {0, 1, 2, 3, 4, 5, 6, 7}, beyond_edge, trial};
    Mesh *mesh = mesh_create(MPI_COMM_WORLD, random_layout(trial, random, 2), &fields);
    fill_blocks(mesh, trial);
    return mesh;
}

TestOnRanks(transfer, polynomials_survive_every_operator, 1, 2, 5) {
    Random random = {2024};
    for (int number = 0; number < 5; number++) {
        Trial trial;
        Mesh *mesh = filled_mesh(&trial, &random, number, RESTRICTION_DEGREE);
        Cube *scratch = scratch_for(mesh);
        mesh_synchronise(mesh, scratch);
        assert_exact_everywhere(mesh, &trial);

        for (int l = mesh->layout->level_count - 1; l > 0; l--) {
            poison_covered_blocks(mesh, l - 1);
            mesh_restrict(mesh, l, scratch);
        }
        assert_exact_everywhere(mesh, &trial);

        for (int depth = 3; depth > 0; depth -= 2) {
            mesh_regrid(mesh, random_layout(&trial, &random, depth));
            mesh_synchronise(mesh, scratch_for(mesh));
            assert_exact_everywhere(mesh, &trial);
            assert_exact_at_points(mesh, &trial, &random);
        }
        mesh_destroy(mesh);
    }
}

// Without prolongation, so that another operator can be judged alone.
static void fill_within_reach(const Mesh *mesh, const Trial *trial) {
    for (int l = 0; l < mesh->layout->level_count; l++) {
        const Level *level = &mesh->levels[l];
        for (int i = 0; i < level->slots.buffer.count; i++) {
            const Site *site = &level->slots.buffer.at[i];
            exact_cube(trial, l, site->at, mesh_slot(mesh, level->state, site->slot));
        }
        mesh_fill_outside(mesh, l, level->state);
    }
}

static double prolongation_error(const Mesh *mesh, const Trial *trial) {
    mesh_synchronise(mesh, scratch_for(mesh));
    return error_everywhere(mesh, trial);
}

static double restriction_error(const Mesh *mesh, const Trial *trial) {
    fill_within_reach(mesh, trial);
    mesh_restrict(mesh, 1, scratch_for(mesh));
    return error_everywhere(mesh, trial);
}

static double interpolation_error(const Mesh *mesh, const Trial *trial) {
    fill_within_reach(mesh, trial);
    Random random = {5};
    double error = 0;
    for (int i = 0; i < 200; i++) {
        double x[3];
        FOR_AXES (d)
            x[d] = random_between(&random, -1, 1);
        PointValues values;
        assert_that(mesh_interpolate(mesh, x, 0, &values) == POINT_HERE);
        for (int v = 0; v < VARIABLES; v++)
            error = larger(error, fabs(values.u[v] - polynomial(trial, v, x, -1)));
    }
    return error;
}

TestOnRanks(transfer, each_operator_is_exact_at_its_degree_and_not_at_the_next, 1) {
    static const struct {
        double (*error)(const Mesh *mesh, const Trial *trial);
        int degree;
    } operators[] = {{restriction_error, RESTRICTION_DEGREE},
                     {prolongation_error, PROLONGATION_DEGREE},
                     {interpolation_error, INTERPOLATION_DEGREE}};
    Random random = {31};
    for (int o = 0; o < COUNT_OF(operators); o++) {
        for (int excess = 0; excess <= 1; excess++) {
            Trial trial;
            Mesh *mesh = filled_mesh(&trial, &random, 0, operators[o].degree + excess);
            const double error = operators[o].error(mesh, &trial);
            assert_between(error, excess ? 1e-8 : 0, excess ? 1e-3 : 1e-12, "degree %d",
                           trial.degree);
            mesh_destroy(mesh);
        }
    }
}

TestOnRanks(transfer, polynomials_survive_the_move_to_other_cells, 1, 3) {
    Random random = {9};
    for (int number = 0; number < 5; number++) {
        Trial trial;
        Mesh *source = filled_mesh(&trial, &random, number, PROLONGATION_DEGREE);
        mesh_synchronise(source, scratch_for(source));
        // The same space in three blocks for two, and so with faces elsewhere.
        Trial other = trial;
        other.domain.block_cells = 8;
        other.domain.root_width = number == 0 ? 2.0 / 3 : 1.0 / 3;
        FOR_AXES (d)
            if (other.domain.axis[d] != AXIS_KILLING)
                other.domain.roots[d] = (int)round(trial.domain.roots[d] / other.domain.root_width);
        FieldSet fields = source->fields;
        fields.source = &other;
        Mesh *mesh = mesh_create(MPI_COMM_WORLD, random_layout(&other, &random, 1), &fields);
        mesh_resample(mesh, source);
        mesh_synchronise(mesh, scratch_for(mesh));
        assert_exact_everywhere(mesh, &other);
        mesh_destroy(mesh);
        mesh_destroy(source);
    }
}

// Adds, so that a cube which is visited twice, or sent too early, comes out wrong.
static void add_to_result(const Tile *tile, const Tile *next, void *result) {
    (void)next;
    for (int c = 0; c < TILE_CUBES; c++) {
        Cube *target = (Cube *)result + (size_t)tile->sites[c].slot * VARIABLES;
        for (int v = 0; tile->is_own[c] && v < VARIABLES; v++)
            FOR_PARTS (p)
                target[v].part[p] += tile_cube(tile, c)[v].part[p];
    }
}

TestOnRanks(transfer, a_traversal_sends_only_what_it_has_finished, 1, 2, 5) {
    Random random = {77};
    for (int number = 0; number < 5; number++) {
        Trial trial;
        Mesh *mesh = filled_mesh(&trial, &random, number, RESTRICTION_DEGREE);
        Cube *argument = scratch_for(mesh), *buffer = scratch_for(mesh);
        mesh_synchronise(mesh, buffer);
        for (int l = 0; l < mesh->layout->level_count; l++) {
            Cube *state = mesh->levels[l].state;
            const size_t bytes = level_bytes(mesh->levels[l].slots.count, VARIABLES);
            if (bytes > 0) {
                memcpy(argument, state, bytes);
                memset(state, 0, bytes);
            }
            if (l > 0)
                mesh_prolong(mesh, l, mesh->levels[l - 1].state, buffer);
            traversal_run(mesh, l, argument, state, add_to_result, state);
            mesh_fill_outside(mesh, l, state);
            mesh_set_buffer(mesh, l, buffer, state);
            mesh_renew_mirrors(mesh, l, state);
        }
        assert_exact_everywhere(mesh, &trial);
        mesh_destroy(mesh);
    }
}
