#include "base/error.h"
#include "base/warnings.h"
#include "driver/idle_keys.h"
#include "driver/problem.h"
#include "support/support.h"

static const char binary[] =
    "[data]\nconvention = flat\n[puncture1]\nmass = 0.6\nposition = 1 0 0\n"
    "[puncture2]\nmass = 0.4\nposition = -1.5 0 0\n[time]\nend = 0\n";

static void assert_refused(const char *override, const char *cause) {
    Parameters *parameters = parameters_parse(binary, "test.par", 1, (char *const *)&override);
    problem_destroy(problem_create(parameters));
    cr_assert_not(parameters_accepted(parameters), "%s", override);
    assert_close(error_code(), EXIT_BAD_INPUT, 0);
    assert_contains(error_message(), cause);
    error_clear();
    parameters_destroy(parameters);
}

Test(problem, impossible_grids_are_refused_with_their_cause) {
    assert_refused("mesh.block_cells=9", "must be even");
    assert_refused("mesh.symmetry=octant", "break the mirror symmetry in x");
    assert_refused("mesh.symmetry=half-turn", "half turn");

    assert_refused("mesh.order=7", "6 or 8");
    assert_refused("mesh.killing=y", "vary along y");
    assert_refused("mesh.half_width=50", "beyond Scri");
    assert_refused("mesh.root_blocks=200", "at most");
    assert_refused("beyond_scri.omega_on=-3", "must be below");
}

Test(problem, the_lightest_hole_gets_its_width_at_any_scri_radius) {
    Random random = {5};
    for (int trial = 0; trial < 20; trial++) {
        double radius = random_between(&random, 20, 500);
        const char *override = test_text("data.scri_radius=%.17g", radius);
        Parameters *parameters = parameters_parse(binary, "test.par", 1, (char *const *)&override);
        Problem *problem = problem_create(parameters);
        cr_assert(parameters_accepted(parameters));
        double halvings =
            log2(problem->domain.root_width / (0.8 * problem->data->punctures[1].horizon_mass));
        assert_close(halvings, round(halvings), 1e-12);
        assert_between(-problem->domain.lower[0], 1.85 * radius * (1 - 1e-9), 2.5 * radius);
        problem_destroy(problem);
        parameters_destroy(parameters);
    }
}

// The cells for each mass of a light hole of [binary], and those along a block.
static void assert_mesh(const char *keys, double resolution, int block_cells) {
    Parameters *parameters = parameters_parse(
        test_text("[binary]\nseparation = 8\nmass_ratio = 3\ntotal_mass = 7\n%s", keys), "a.par", 0,
        NULL);
    Problem *problem = problem_create(parameters);
    cr_assert(parameters_accepted(parameters), "%s", error_message());
    const double halvings = log2(domain_spacing(&problem->domain, 0) * resolution / (7.0 / 4));
    assert_close(halvings, round(halvings), 1e-9, "%s", keys);
    assert_close(problem->domain.block_cells, block_cells, 0, "%s", keys);
    problem_destroy(problem);
    parameters_destroy(parameters);
}

Test(problem, the_resolution_gives_the_cells_for_each_horizon_mass) {
    assert_mesh("", 10, 8);
    assert_mesh("[mesh]\nresolution = 13", 13, 8);
    assert_mesh("[mesh]\nresolution = 12\nblock_cells = 12", 12, 12);
    assert_mesh("[mesh]\nresolution = 14\nhole_width = 1", 14, 14);
    assert_mesh("[mesh]\nblock_cells = 12", 15, 12);
    // Kerr's r+ is 0.9 of Schwarzschild's at this spin.
    assert_mesh("spin2 = 0 0 0.6", 10 / 0.9, 8);
}

static int idle_key_count(const char *text) {
    char *width = "mesh.hole_width=2";
    Parameters *parameters = parameters_parse(text, "test.par", 1, &width);
    Setup setup = {.problem = problem_create(parameters)};
    warnings_clear();
    warn_of_idle_keys(parameters, &setup);
    warnings_share(MPI_COMM_SELF);
    setup_release(&setup);
    parameters_destroy(parameters);
    return warnings_count();
}

MPI_SUITE(idle_keys);

Test(idle_keys, the_width_of_holes_is_idle_where_there_can_be_none) {
    cr_assert_eq(idle_key_count(binary), 0);
    cr_assert_eq(idle_key_count("[data]\nkind = a3\n[time]\nend = 0\n"), 1);
    assert_contains(warnings_text(0), "mesh.hole_width has no effect");
}
