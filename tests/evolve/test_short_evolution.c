// Small enough for the sanitizers: a hole on three levels takes a step before and after a regrid,
// with and without the cartoon method, which share no stencil.
#include "base/memory.h"
#include "problems.h"
#include "support/support.h"

static const char hole[] = "[data]\nconvention = hyperboloidal\nscri_radius = 8\nmax_l = 4\n"
                           "[puncture1]\nmass = 0.5\n"
                           "[mesh]\nblock_cells = 8\nroot_blocks = 1\nhalf_width = 12.8\n"
                           "[refinement]\nmax_level = 1\n[time]\nend = 0\n";

static bool at_centre(BlockId block, const void *context) {
    return block.level < *(const int *)context && block.at[0] + block.at[1] + block.at[2] == 0;
}

// How much the lapse changes at three points.
static void evolve(const char *symmetry, double change[3]) {
    Fixture fixture = fixture_create(hole, WORDS(symmetry));
    const Domain *domain = &fixture.problem->domain;
    Evolution *evolution =
        evolution_create(MPI_COMM_WORLD, &fixture.problem->options,
                         layout_grow(MPI_COMM_WORLD, domain, at_centre, &(int){2}), 0);
    evolution_fill(evolution);
    const double x[3][3] = {{1.5, 1, 0.5}, {-1, 1, 2}, {0.3, -2, -1}};
    Geometry before[3], after[3];
    evolution_sample(evolution, 3, x, true, before);
    for (int finest = 3; finest >= 2; finest--) {
        evolution_regrid(evolution, layout_grow(MPI_COMM_WORLD, domain, at_centre, &finest));
        const StepPlan plan = evolution_plan_steps(evolution, 0.1, 1);
        advance_by(evolution, &plan, 0.1);
    }
    evolution_sample(evolution, 3, x, true, after);
    for (int i = 0; i < 3; i++)
        change[i] = after[i].lapse - before[i].lapse;
    evolution_destroy(evolution);
    fixture_release(&fixture);
}

TestOnRanks(short_evolution, is_the_same_on_a_half_plane_as_in_an_octant, 1, 2) {
    double plane[3], octant[3];
    evolve("mesh.symmetry=axisymmetric", plane);
    evolve("mesh.symmetry=octant", octant);
    for (int i = 0; i < 3; i++) {
        assert_at_least(fabs(octant[i]), 1e-3);
        assert_relative(plane[i], octant[i], 0.01);
    }
}
