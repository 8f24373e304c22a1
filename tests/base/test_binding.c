// Where the threads of ranks may run, under what launchers and sites ask for.
#include "base/threads.h"
#include "support/support.h"

#include <omp.h>
#include <stdlib.h>
#include <string.h>

static const char *const endless =
    "[data]\nscri_radius = 8\n[mesh]\nsymmetry = octant\nblock_cells = 8\n[time]\nend = 5000\n";

static const char *cores_of(const char *process) {
    const char *line =
        process_run((Launch){.program = "grep",
                             .arguments =
                                 WORDS("Cpus_allowed_list", test_text("/proc/%s/status", process))})
            .output;
    assert_contains(line, "Cpus_allowed_list");
    return line;
}

static Launch under_mpirun(const char *const *arguments, const char *const *environment) {
    if (omp_get_num_procs() < 2)
        cr_skip_test("needs two cores");
    setenv("OMPI_ALLOW_RUN_AS_ROOT", "1", 1);
    setenv("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1", 1);
    return (Launch){.program = MPIEXEC, .arguments = arguments, .environment = environment};
}

Test(binding, ranks_that_share_cores_are_not_pinned_to_the_first) {
    scratch_write("flat.par", endless);
    Process *run =
        process_start(under_mpirun(WORDS("-n", "2", "--oversubscribe", "--bind-to", "none",
                                         test_text(BINARY_DIR "/nullforest"), "run", "flat.par"),
                                   WORDS("OMP_PROC_BIND=true")));
    cr_assert(process_await_file(run, scratch_path("runs/flat/summary.json")));
    const char *first_rank = strchr(contents_of(scratch_path("runs/flat/.lock"), NULL), ' ');
    const char *cores = cores_of(test_text("%ld", strtol(first_rank, NULL, 10)));
    process_kill(run);
    process_wait(run);
    cr_assert_str_eq(cores, cores_of("self"));
}

Test(binding, a_rank_that_is_bound_to_too_few_cores_says_so) {
    const char *const bindings[] = {"hwthread", "none"};
    for (int b = 0; b < 2; b++) {
        const Outcome outcome =
            process_run(under_mpirun(WORDS("-n", "1", "--bind-to", bindings[b],
                                           test_text(BINARY_DIR "/nullforest"), "--version"),
                                     WORDS("OMP_NUM_THREADS=2")));
        assert_exit(outcome, 0);
        cr_assert_eq(strstr(outcome.errors, "bound this rank to 1 core") != NULL, b == 0);
    }
}
