#include "base/error.h"
#include "base/memory.h"
#include "base/numeric.h"
#include "evolve/state.h"
#include "problems.h"
#include "support/support.h"

#include <string.h>

enum { POINTS = 200, NUMBERS = POINTS * sizeof(Geometry) / sizeof(double) };

// The geometry at seeded points all over the ball, behind the mirrors too.
static const double *sample_ball(const Evolution *evolution, double radius) {
    Random random = {11};
    double x[POINTS][3];
    for (int i = 0; i < POINTS; i++) {
        do {
            FOR_AXES (d)
                x[i][d] = random_between(&random, -radius, radius);
        } while (dot(x[i], x[i]) > square(radius));
    }
    Geometry *geometry = test_keep(NEW(Geometry, POINTS));
    evolution_sample(evolution, POINTS, (const double(*)[3])x, false, geometry);
    return (const double *)geometry;
}

static double drift_of_hyperboloid(const char *cells) {
    Fixture fixture = fixture_create("[mesh]\nsymmetry = octant\n[time]\nend = 0\n", WORDS(cells));
    Evolution *evolution = fixture_start(&fixture);
    const double *before = sample_ball(evolution, 60);
    StepPlan plan = evolution_plan_steps(evolution, 40, 1);
    advance_by(evolution, &plan, 40);
    double drift = largest_difference(before, sample_ball(evolution, 60), NUMBERS);
    evolution_destroy(evolution);
    fixture_release(&fixture);
    return drift;
}

TestOnRanks(stepping, the_static_hyperboloid_stays_static, 1) {
    double coarse = drift_of_hyperboloid("mesh.block_cells=8");
    double fine = drift_of_hyperboloid("mesh.block_cells=16");
    assert_at_most(fine, 1e-6);
    assert_at_least(convergence_order(coarse, fine, 2), 4);
}

static const char pulse[] = "[data]\nkind = wave\n[wave]\namplitude = 0.05\nwidth = 18\n"
                            "[mesh]\nsymmetry = octant\n[time]\nend = 0\n";

// One refined block, which moves from the centre to the next one along z and back.
static bool in_moving_patch(BlockId block, const void *context) {
    return block.level == 0 && block.at[0] + block.at[1] == 0 &&
           block.at[2] <= *(const int *)context % 2;
}

static const double *evolve_pulse(int cells) {
    Fixture fixture =
        fixture_create(pulse, WORDS(test_text("mesh.block_cells=%d", cells), "mesh.root_blocks=3"));
    int interval = 0;
    const Domain *domain = &fixture.problem->domain;
    Evolution *evolution =
        evolution_create(MPI_COMM_WORLD, &fixture.problem->options,
                         layout_grow(MPI_COMM_WORLD, domain, in_moving_patch, &interval), 0);
    evolution_fill(evolution);
    for (; interval < 4; interval++) {
        evolution_regrid(evolution,
                         layout_grow(MPI_COMM_WORLD, domain, in_moving_patch, &interval));
        advance_by(evolution, &(StepPlan){{3 * cells / 4, 3 * cells / 2}}, 4);
    }
    const double *result = sample_ball(evolution, 50);
    evolution_destroy(evolution);
    fixture_release(&fixture);
    return result;
}

TestOnRanks(stepping, a_pulse_converges_across_moving_refinement_boundaries, 1) {
    const double *coarse = evolve_pulse(8), *medium = evolve_pulse(12), *fine = evolve_pulse(16);
    double ratio =
        largest_difference(coarse, medium, NUMBERS) / largest_difference(medium, fine, NUMBERS);
    assert_at_least(ratio, (pow(8, -4) - pow(12, -4)) / (pow(12, -4) - pow(16, -4)));
}

static bool about_centre(BlockId block, const void *context) {
    (void)context;
    return block.level < 3 && block.at[0] < 2 - (block.level == 0) &&
           block.at[2] < 2 - (block.level == 0);
}

static const double *pulse_with_steps(int cells, StepPlan plan) {
    Fixture fixture =
        fixture_create(pulse, WORDS(test_text("mesh.block_cells=%d", cells), "mesh.root_blocks=3",
                                    "mesh.symmetry=axisymmetric"));
    Layout *layout = layout_grow(MPI_COMM_WORLD, &fixture.problem->domain, about_centre, NULL);
    assert_close(layout->level_count, 4, 0);
    Evolution *evolution = evolution_create(MPI_COMM_WORLD, &fixture.problem->options, layout, 0);
    evolution_fill(evolution);
    for (int step = 0; step < cells; step++)
        advance_by(evolution, &plan, 8.0 / cells);
    const double *result = sample_ball(evolution, 50);
    evolution_destroy(evolution);
    fixture_release(&fixture);
    return result;
}

// Level 2 takes 4, 6 or 8 steps. With 6 it meets its parent and its child at different times.
TestOnRanks(stepping, steps_that_straddle_their_parents_are_as_accurate_as_nested_ones, 2) {
    const StepPlan fewer = {{1, 4, 4, 8}}, straddling = {{1, 4, 6, 8}}, more = {{1, 4, 8, 8}};
    const double *reference = pulse_with_steps(8, more);
    const double coarse = largest_difference(reference, pulse_with_steps(8, straddling), NUMBERS);
    assert_between(coarse, 1e-14,
                   largest_difference(reference, pulse_with_steps(8, fewer), NUMBERS));
    const double fine =
        largest_difference(pulse_with_steps(12, more), pulse_with_steps(12, straddling), NUMBERS);
    assert_at_least(convergence_order(coarse, fine, 1.5), 3.7);
}

static bool in_corner(BlockId block, const void *context) {
    (void)context;
    return block.level == 0 && block.at[0] < 3 && block.at[1] < 3 && block.at[2] < 3;
}

// The corner is 12 cubes wide. Whatever read a cube that was left out would meet a NaN.
TestOnRanks(stepping, covered_cubes_that_nothing_reads_are_left_out, 1, 3) {
    Fixture fixture = fixture_create(
        pulse, WORDS("mesh.block_cells=8", "mesh.root_blocks=4", "beyond_scri.treatment=advect"));
    Layout *layout = layout_grow(MPI_COMM_WORLD, &fixture.problem->domain, in_corner, NULL);
    Evolution *evolution = evolution_create(MPI_COMM_WORLD, &fixture.problem->options, layout, 0);
    evolution_fill(evolution);
    for (int stage = 0; stage < INNER_STAGES; stage++)
        memset(evolution->stages[stage], 0xFF, evolution->stage_bytes);
    advance_by(evolution, &(StepPlan){{1, 1}}, 0.1);

    double cycles = evolution_work(evolution).stepped_cycles;
    MPI_Allreduce(MPI_IN_PLACE, &cycles, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    const double left_out = (pow(4, 3) + pow(6, 3) + pow(8, 3) + pow(10, 3)) / 4;
    assert_close(cycles / CUBE_CELLS, pow(16, 3) + pow(24, 3) - left_out, 1e-9);
    evolution_destroy(evolution);
    fixture_release(&fixture);
}

TestOnRanks(stepping, memory_stays_flat_over_many_regrids, 2) {
    Fixture fixture = fixture_create(pulse, WORDS("mesh.block_cells=8"));
    Evolution *evolution = fixture_start(&fixture);
    double settled = 0;
    for (int interval = 0; interval <= 100; interval++) {
        evolution_regrid(evolution, layout_grow(MPI_COMM_WORLD, &fixture.problem->domain,
                                                in_moving_patch, &interval));
        advance_by(evolution, &(StepPlan){{1, 2}}, 0.5);
        if (interval == 20)
            settled = (double)memory_resident_bytes();
    }
    assert_relative((double)memory_resident_bytes(), settled, 0.02);
    evolution_destroy(evolution);
    fixture_release(&fixture);
}

// Two holes with all the symmetry of an octant, on a mesh so small that five ranks leave some
// empty.
static const char binary[] =
    "[data]\nconvention = hyperboloidal\nscri_radius = 10\nmax_l = 12\nshells_per_decade = 2\n"
    "[puncture1]\nmass = 0.5\nposition = 0 0 1.3\nmomentum = 0 0 -0.1\n"
    "[puncture2]\nmass = 0.5\nposition = 0 0 -1.3\nmomentum = 0 0 0.1\n"
    "[mesh]\nblock_cells = 10\nroot_blocks = 1\nhalf_width = 16\nroot_width = 16\n"
    "[refinement]\nmax_level = 2\n[time]\nend = 0\n";

static const double *evolve_binary(const char *symmetry) {
    Fixture fixture = fixture_create(binary, WORDS(symmetry));
    Evolution *evolution = fixture_start(&fixture);
    // The holes are said to move, so that blocks come, go and change ranks.
    Holes holes = holes_from_data(fixture.problem->data);
    for (int interval = 0; interval < 2; interval++) {
        StepPlan plan = evolution_plan_steps(evolution, 0.2, 1);
        advance_by(evolution, &plan, 0.2);
        holes.at[1].centre[2] = -(holes.at[0].centre[2] = interval == 0 ? 8 : 1);
        evolution_regrid(evolution, refinement_layout(fixture.refinement, MPI_COMM_WORLD, evolution,
                                                      &holes, NULL));
    }
    const double *result = sample_ball(evolution, 12);
    evolution_destroy(evolution);
    fixture_release(&fixture);
    return result;
}

TestOnRanks(stepping, any_number_of_ranks_agrees_to_round_off, 1, 2, 3, 5) {
    const double *result = evolve_binary("mesh.symmetry=octant");
    int ranks;
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    if (ranks == 1)
        scratch_write_bytes("one-rank", result, NUMBERS * sizeof(double));
    else
        assert_close(largest_difference(result,
                                        (const double *)contents_of(scratch_path("one-rank"), NULL),
                                        NUMBERS),
                     0, 1e-13);
}

TestOnRanks(stepping, every_symmetry_agrees_with_none, 1) {
    const double *whole = evolve_binary("mesh.symmetry=none");
    const char *symmetries[] = {"bitant", "half-turn", "half-turn-only", "quadrant", "octant"};
    for (int i = 0; i < COUNT_OF(symmetries); i++)
        assert_at_most(
            largest_difference(whole, evolve_binary(test_text("mesh.symmetry=%s", symmetries[i])),
                               NUMBERS),
            1e-11, "%s", symmetries[i]);
}

TestOnRanks(stepping, a_nan_is_named_on_every_rank, 3) {
    Fixture fixture =
        fixture_create("[mesh]\nsymmetry = octant\nblock_cells = 8\n[time]\nend = 0\n", NULL);
    Evolution *evolution = fixture_start(&fixture);
    int rank;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    enum { BLOCK_ABOVE_ORIGIN = 4, CELLS = 512 };
    const int owner = layout_owner(evolution_layout(evolution), 0, BLOCK_ABOVE_ORIGIN, 3);
    assert_that(owner > 0);
    if (rank == owner) {
        double *values = test_keep(NEW(double, CELLS *MAX_VARIABLES));
        evolution_read_block(evolution, 0, BLOCK_ABOVE_ORIGIN, values);
        values[system_find_variable(fixture.problem->system, "E_yz") * CELLS + 1] = NAN;
        evolution_write_block(evolution, 0, BLOCK_ABOVE_ORIGIN, values);
    }
    evolution_synchronise(evolution);
    assert_that(!evolution_step(evolution, &(StepPlan){{1}}, 0.1));
    assert_close(error_code(), EXIT_EVOLUTION_FAILED, 0);
    assert_contains(error_message(), "NaN in E_yz at x = (9, 3, 51) on level 0 at time 0");
    error_clear();
    evolution_destroy(evolution);
    fixture_release(&fixture);
}
