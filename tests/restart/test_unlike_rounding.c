// Nodes of one job may round differently, in BLAS and in the mathematical library. The ranks must
// stay in step all the same.
#include "restart/moving_holes.h"

#include <sys/stat.h>

static void assert_agrees_with_one_rank(const char *text, double tolerance) {
    assert_exit(process_run(file_launch("run.par", text, 1, "alike", WORDS(NULL))), 0);
    Launch launch = file_launch("run.par", text, 2, "unlike", WORDS(NULL));
    launch.program = scratch_write("unlike.sh", "#!/bin/sh\n"
                                                "[ \"$OMPI_COMM_WORLD_RANK$PMI_RANK\" = 1 ] && "
                                                "export OPENBLAS_CORETYPE=Nehalem\n"
                                                "exec " BINARY_DIR "/nullforest \"$@\"\n");
    chmod(launch.program, 0755);
    launch.environment = WORDS(PRELOAD("unlike_rounding"));
    assert_exit(process_run(launch), 0);
    assert_same_results(scratch_path("unlike"), scratch_path("alike"),
                        (Agreement){tolerance, tolerance, WORDS("cost", "provenance.json")});
}

Test(unlike, moving_holes_with_horizons_and_a_sphere_at_scri) {
    assert_agrees_with_one_rank("[data]\nconvention = hyperboloidal\nscri_radius = 10\nmax_l = 8\n"
                                "[puncture1]\nmass = 0.9\nposition = 0 0 1.3\nmomentum = 0 0 -0.2\n"
                                "[puncture2]\nmass = 0.9\nposition = 0 0 -1.3\nmomentum = 0 0 0.2\n"
                                "[mesh]\nsymmetry = octant\nblock_cells = 8\nroot_blocks = 1\n"
                                "hole_width = 2.5\n[time]\nend = 0.5\ninterval = 0.25\n",
                                1e-9);
    cr_assert_not_null(json_find(summary_read(scratch_path("unlike")), "horizons.0"));
    cr_assert_str_neq(contents_of(result_path("unlike", "constraints.asc"), NULL),
                      contents_of(result_path("alike", "constraints.asc"), NULL));
}

Test(unlike, an_exact_solution_with_a_plane_at_scri) {
    assert_agrees_with_one_rank("[data]\nkind = a3\n[a3]\nwiggle = 0.1\n"
                                "[mesh]\nkilling = y\nblock_cells = 8\n"
                                "[time]\nend = 0.1\ninterval = 0.03\n",
                                1e-9);
}
