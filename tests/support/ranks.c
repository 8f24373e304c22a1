#include "support/ranks.h"

#include "base/ranks.h"
#include "support/process.h"
#include "support/scratch.h"

#include <mpi.h>
#include <stdlib.h>
#include <string.h>

static const char *session_directory;

const char *private_directory(void) {
    char path[] = "/tmp/nullforest-test-XXXXXX";
    assert_that(mkdtemp(path) != NULL);
    return test_text("%s", path);
}

void set_mpi_environment(const char *directory) {
    setenv("OMPI_ALLOW_RUN_AS_ROOT", "1", 1);
    setenv("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1", 1);
    setenv("OMPI_MCA_rmaps_base_oversubscribe", "1", 1);
    setenv("OMPI_MCA_hwloc_base_binding_policy", "none", 1);
    setenv("OMPI_MCA_mpi_yield_when_idle", "1", 1);
    setenv("OMPI_MCA_odls_base_sigkill_timeout", "0", 1);
    setenv("OMPI_MCA_pml", "ob1", 1);
    setenv("OMPI_MCA_btl", "self,vader", 1);
    setenv("OMPI_MCA_btl_vader_single_copy_mechanism", "none", 1);
    setenv("OMPI_MCA_btl_vader_backing_directory", directory, 1);
    setenv("OMPI_MCA_orte_tmpdir_base", directory, 1);
}

void mpi_setup(void) {
    session_directory = private_directory();
    set_mpi_environment(session_directory);
    ranks_start();
}

void mpi_teardown(void) {
    MPI_Finalize();
    remove_tree(session_directory);
}

bool is_launched_rank(void) {
    return getenv("NULLFOREST_TEST") != NULL;
}

const char *test_program(void) {
    return test_keep(realpath("/proc/self/exe", NULL));
}

void enter_if_launched(const char *test, void (*body)(void)) {
    const char *wanted = getenv("NULLFOREST_TEST");
    if (!wanted || strcmp(wanted, test) != 0)
        return;
    ranks_start();
    body();
    MPI_Finalize();
    exit(0);
}

void launch_on_ranks(const char *test, const int *rank_counts) {
    for (const int *ranks = rank_counts; *ranks; ranks++) {
        Outcome outcome = process_run((Launch){
            .program = test_program(),
            .ranks = *ranks,
            .environment = WORDS(test_text("NULLFOREST_TEST=%s", test),
                                 test_text("NULLFOREST_TEST_SCRATCH=%s", scratch_directory())),
        });
        assert_that(outcome.exit_code == 0, "On %d ranks:\n%s%s", *ranks, outcome.output,
                    outcome.errors);
    }
}
