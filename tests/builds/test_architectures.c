// Builds for other processors, which NULLFOREST_OTHER_BUILDS lists, give this build's results.
#include "support/support.h"

#include <stdlib.h>
#include <string.h>

static void assert_all_builds_agree(const char *text) {
    const char *listed = getenv("NULLFOREST_OTHER_BUILDS");
    assert_that(listed && *listed, "Run this through `utils/test architectures`.");
    const char *file = scratch_write("run.par", text);
    assert_exit(RUN_NULLFOREST(1, "run", file, "output.directory=native"), 0);

    char *programs = test_keep(strdup(listed)), *rest = NULL;
    int count = 0;
    for (char *program = strtok_r(programs, ":", &rest); program;
         program = strtok_r(NULL, ":", &rest)) {
        const char *directory = scratch_path(test_text("other%d", ++count));
        const char *override = test_text("output.directory=%s", directory);
        assert_exit(
            process_run((Launch){.program = program, .arguments = WORDS("run", file, override)}),
            0);
        assert_same_results(scratch_path("native"), directory,
                            (Agreement){1e-11, 1e-9, WORDS("cost", "provenance.json")});
    }
}

Test(architectures, damped) {
    assert_all_builds_agree("[data]\nconvention = hyperboloidal\nscri_radius = 10\nmax_l = 12\n"
                            "[puncture1]\nmass = 1\nspin = 0 0 0.3\n"
                            "[mesh]\nsymmetry = half-turn\nblock_cells = 10\nhole_width = 2\n"
                            "[time]\nend = 0.5\ninterval = 0.25\n");
}

Test(architectures, friedrich) {
    assert_all_builds_agree("[data]\nkind = a3\n[mesh]\nkilling = y\nblock_cells = 10\n"
                            "[time]\nend = 0.1\ninterval = 0.05\n");
}
