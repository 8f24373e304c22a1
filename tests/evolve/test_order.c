// The order of the differences in three dimensions, against exact derivatives and a static
// solution.
#include "base/memory.h"
#include "base/numeric.h"
#include "mesh/lattice.h"
#include "physics/stored.h"
#include "physics/variables.h"
#include "problems.h"
#include "support/support.h"

MPI_SUITE(order);

// Flat space on 27 blocks. The first lies inside Scri, and the middle one's stencils meet no
// mirror.
static const char flat[] = "[data]\nscri_radius = 8\n"
                           "[mesh]\nsymmetry = octant\nroot_blocks = 3\nhalf_width = 12.6\n"
                           "dissipation = 0\nshift_dissipation = 0\n"
                           "[refinement]\nmax_level = 0\n[time]\nend = 0\n";

static const double wavenumber[3] = {0.31, -0.43, 0.37};

// Each variable is a plane wave with a phase of its own. Turning by pi / 2 differentiates it.
static double wave(int variable, const double x[3], int derivatives) {
    return 0.1 * sin(dot(wavenumber, x) + variable + derivatives * M_PI_2) + (derivatives ? 0 : 1);
}

static void write_waves(Evolution *evolution, const System *system, int block) {
    const Layout *layout = evolution_layout(evolution);
    const Box box = block_box(&layout->domain, layout->levels[0].blocks[block]);
    const int n = layout->domain.block_cells, size[3] = {n, n, n};
    const size_t cells = (size_t)lattice_volume(size);
    double *values = NEW(double, cells * system->variables);
    FOR_BOX (at, size) {
        double x[3];
        FOR_AXES (d)
            x[d] = box.lower[d] + (at[d] + 0.5) * domain_spacing(&layout->domain, 0);
        for (int v = 0; v < system->variables; v++)
            values[v * cells + lattice_index(at, size)] = wave(v, x, 0);
    }
    stored_from_plain(system, cells, values);
    evolution_write_block(evolution, 0, block, values);
    free(values);
}

static int middle_block(const Evolution *evolution) {
    return layout_find(evolution_layout(evolution), (BlockId){.level = 0, .at = {1, 1, 1}});
}

enum { FIRST, WEIGHTED, SECOND, MIXED, KINDS };

static void compare_with_waves(const Cells *cells, void *context) {
    double *errors = context;
    const Jet *jet = cells->jet;
    for (int lane = 0; lane < SIMD_WIDTH; lane++) {
        const double x[3] = {jet->x[0][lane], jet->x[1][lane], jet->x[2][lane]};
        for (int v = 0; v < DAMPED_VARIABLES; v++)
            FOR_AXES (a) {
                double *error = &errors[v >= DAMPED_A && v < DAMPED_A + 6 ? WEIGHTED : FIRST];
                *error = larger(*error, fabs(jet->du[a][v][lane] - wavenumber[a] * wave(v, x, 1)));
                for (int b = a; b < 3 && v < DAMPED_K_HAT; b++) {
                    const double exact = wavenumber[a] * wavenumber[b] * wave(v, x, 2);
                    error = &errors[a == b ? SECOND : MIXED];
                    *error = larger(*error, fabs(jet->ddu[SYM(a, b)][v][lane] - exact));
                }
            }
    }
}

static Fixture flat_space(int order, int cells) {
    return fixture_create(
        flat, WORDS(test_text("mesh.order=%d", order), test_text("mesh.block_cells=%d", cells)));
}

Test(order, of_each_kind_of_derivative) {
    for (int order = 6; order <= 8; order += 2) {
        double errors[2][KINDS] = {{0}};
        for (int i = 0; i < 2; i++) {
            Fixture fixture = flat_space(order, i ? 14 : 10);
            Evolution *evolution = fixture_start(&fixture);
            for (int block = 0; block < 27; block++)
                write_waves(evolution, fixture.problem->system, block);
            evolution_synchronise(evolution);
            evolution_visit_block(evolution, 0, middle_block(evolution), true, compare_with_waves,
                                  errors[i]);
            evolution_destroy(evolution);
            fixture_release(&fixture);
        }
        for (int kind = 0; kind < KINDS; kind++)
            assert_close(convergence_order(errors[0][kind], errors[1][kind], 1.4), order, 0.3,
                         "kind %d", kind);
    }
}

// The root mean square of what one short step changes. Without dissipation that is the truncation
// error of the whole right-hand side.
static double change_of_hyperboloid(int cells) {
    Fixture fixture = flat_space(8, cells);
    Evolution *evolution = fixture_start(&fixture);
    const size_t count = (size_t)DAMPED_VARIABLES * cells * cells * cells;
    double *before = test_keep(NEW(double, count)), *after = test_keep(NEW(double, count)), sum = 0;
    evolution_read_block(evolution, 0, 0, before);
    advance_by(evolution, &(StepPlan){{1}}, 1e-3);
    evolution_read_block(evolution, 0, 0, after);
    for (size_t i = 0; i < count; i++)
        sum += square(after[i] - before[i]);
    evolution_destroy(evolution);
    fixture_release(&fixture);
    return sqrt(sum / (double)count);
}

Test(order, of_the_evolution_is_eight) {
    assert_close(convergence_order(change_of_hyperboloid(12), change_of_hyperboloid(16), 4.0 / 3),
                 8, 0.5);
}

Test(order, is_eight_by_default_with_punctures) {
    Fixture fixture =
        fixture_create("[data]\nmax_l = 4\n[puncture1]\nmass = 1\n[time]\nend = 0\n", NULL);
    assert_close(fixture.problem->options.order, 8, 0);
    fixture_release(&fixture);
}
