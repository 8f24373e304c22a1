// Axisymmetry against what knows nothing of it: the constraints, the initial data, and three
// dimensions.
#include "base/memory.h"
#include "base/numeric.h"
#include "monitors/constraints_norms.h"
#include "problems.h"
#include "support/data_probe.h"
#include "support/support.h"

MPI_SUITE(cartoon);

enum { POINTS = 100, NUMBERS = POINTS * sizeof(Geometry) / sizeof(double) };

// It spins and moves, so that no mirror holds and no component vanishes.
static const char hole[] = "[data]\nconvention = hyperboloidal\nscri_radius = 8\nmax_l = 16\n"
                           "[puncture1]\nmass = 0.5\nspin = 0 0 0.15\nmomentum = 0 0 0.1\n"
                           "[mesh]\nsymmetry = axisymmetric\nroot_blocks = 1\nhalf_width = "
                           "12.8\nroot_width = 12.8\nhole_width = 1.5\n"
                           "[refinement]\nmax_level = 2\n[time]\nend = 0\n";

static const char wave[] = "[data]\nkind = wave\nscri_radius = 2\n[wave]\namplitude = 1\n"
                           "width = 0.6\n[mesh]\nsymmetry = axisymmetric\n[time]\nend = 0\n";

// Seeded points between those radii, of which the first lies on the axis.
static const double (*points_in_shell(double inner, double outer))[3] {
    Random random = {7};
    double(*x)[3] = test_keep(memory_allocate(POINTS, sizeof *x));
    x[0][0] = x[0][1] = 0;
    x[0][2] = -inner;
    for (int i = 1; i < POINTS; i++) {
        do {
            FOR_AXES (d)
                x[i][d] = random_between(&random, -outer, outer);
        } while (dot(x[i], x[i]) > square(outer) || dot(x[i], x[i]) < square(inner));
    }
    return (const double(*)[3])x;
}

static const double *sampled_after(const char *text, const char *const *changes, double time,
                                   double inner, double outer) {
    Fixture fixture = fixture_create(text, changes);
    Evolution *evolution = fixture_start(&fixture);
    if (time > 0) {
        StepPlan plan = evolution_plan_steps(evolution, time, 1);
        advance_by(evolution, &plan, time);
    }
    Geometry *geometry = test_keep(NEW(Geometry, POINTS));
    evolution_sample(evolution, POINTS, points_in_shell(inner, outer), true, geometry);
    evolution_destroy(evolution);
    fixture_release(&fixture);
    return (const double *)geometry;
}

Test(cartoon, samples_anywhere_are_the_initial_data) {
    Fixture fixture = fixture_create(hole, NULL);
    const DataSource source = {fixture.problem->data, fixture.problem->system, 1e-5};
    const Probe probe = data_probe(&source);
    Geometry *exact = test_keep(NEW(Geometry, POINTS));
    probe.sample(probe.source, POINTS, points_in_shell(1, 3), true, exact);
    fixture_release(&fixture);
    const double *sampled = sampled_after(hole, WORDS("mesh.block_cells=48"), 0, 1, 3);
    assert_at_most(largest_difference(sampled, (const double *)exact, NUMBERS), 1e-6);
}

static double constraints_of(const char *text, const char *change, int cells, double excised) {
    Fixture fixture = fixture_create(text, WORDS(change, test_text("mesh.block_cells=%d", cells)));
    Evolution *evolution = fixture_start(&fixture);
    const Holes holes = {1, {{.radius = excised}}};
    const ConstraintNorms norms =
        constraint_norms(MPI_COMM_WORLD, evolution, fixture.problem->system, &holes, 1);
    evolution_destroy(evolution);
    fixture_release(&fixture);
    return norms.total.l2;
}

// They hold first and second derivatives across the plane of every kind of tensor.
Test(cartoon, the_constraints_vanish_at_the_order_of_the_differences) {
    const struct {
        const char *text, *change;
        double excised, lowest, highest;
    } cases[] = {{hole, "mesh.order=6", 1.6, 5.5, 6.7},
                 {hole, "mesh.order=8", 1.6, 6, 8.7},
                 {wave, "system.kind=friedrich", 0, 5, 6.7}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        const double coarse = constraints_of(cases[i].text, cases[i].change, 16, cases[i].excised);
        const double fine = constraints_of(cases[i].text, cases[i].change, 24, cases[i].excised);
        assert_between(convergence_order(coarse, fine, 1.5), cases[i].lowest, cases[i].highest,
                       "%s", cases[i].change);
    }
}

Test(cartoon, an_evolution_tends_to_that_in_three_dimensions) {
    double differences[2];
    for (int i = 0; i < 2; i++) {
        const char *cells = i ? "mesh.block_cells=12" : "mesh.block_cells=8";
        const char *whole = "mesh.symmetry=half-turn-only";
        differences[i] =
            largest_difference(sampled_after(hole, WORDS(cells), 0.05, 2.5, 3),
                               sampled_after(hole, WORDS(cells, whole), 0.05, 2.5, 3), NUMBERS);
    }
    assert_at_least(convergence_order(differences[0], differences[1], 1.5), 4);
    assert_at_most(differences[1], 1e-4);
}

TestOnRanks(cartoon, neither_the_mirror_nor_the_ranks_change_a_result, 1, 3) {
    const char *symmetries[] = {"mesh.symmetry=axisymmetric", "mesh.symmetry=axisymmetric-only"};
    const double *sampled[2];
    for (int i = 0; i < 2; i++)
        sampled[i] = sampled_after(
            hole, WORDS(symmetries[i], "puncture1.momentum=0 0 0", "mesh.block_cells=10"), 1, 1, 8);
    assert_at_most(largest_difference(sampled[0], sampled[1], NUMBERS), 1e-11);
    int ranks;
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    if (ranks == 1)
        scratch_write_bytes("one-rank", sampled[0], NUMBERS * sizeof(double));
    else
        assert_at_most(
            largest_difference(
                sampled[0], (const double *)contents_of(scratch_path("one-rank"), NULL), NUMBERS),
            1e-13);
}
